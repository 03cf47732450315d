"""Curves, points and pictures on axes."""
