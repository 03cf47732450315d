"""Chapter 11: Gaussian mixtures and EM."""
