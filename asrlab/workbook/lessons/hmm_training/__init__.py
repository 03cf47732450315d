"""Chapter 12: Training an HMM."""
