"""Chapter 06: Edit distance."""
