"""Chapter 16: Finite-state transducers."""
