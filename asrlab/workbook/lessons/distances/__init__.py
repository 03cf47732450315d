"""Chapter 05: Distances and prototypes."""
