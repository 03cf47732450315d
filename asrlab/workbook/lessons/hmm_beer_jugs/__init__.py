"""Chapter 10: Hidden Markov models."""
