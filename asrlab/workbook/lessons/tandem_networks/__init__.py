"""Chapter 15: Neural networks."""
