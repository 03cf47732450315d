"""Chapter 07: Dynamic time warping."""
