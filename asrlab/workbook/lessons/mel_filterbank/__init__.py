"""Chapter 02: The mel filterbank."""
