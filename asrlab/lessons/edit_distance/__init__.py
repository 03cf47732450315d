"""Chapter 06: Edit distance."""

LISTINGS = {"edit_distance": ["matching.edit:fill_edit_grid"]}
