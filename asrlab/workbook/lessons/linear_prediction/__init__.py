"""Chapter 04: Linear prediction."""
