"""The machinery of the workbook: widgets, lessons, projects, sites and marking.

A student never needs to open it. docs/architecture.md is its map.
"""
