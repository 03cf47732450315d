"""Chapter 08: A template recognizer."""
