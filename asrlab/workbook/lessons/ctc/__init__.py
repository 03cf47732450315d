"""Chapter 17: CTC."""
