"""Chapter 01: How speech is made."""
