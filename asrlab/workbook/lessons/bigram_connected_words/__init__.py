"""Chapter 13: Bigrams and connected words."""
