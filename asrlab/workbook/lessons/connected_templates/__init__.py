"""Chapter 09: Connected words."""
