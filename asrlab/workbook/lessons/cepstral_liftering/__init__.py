"""Chapter 03: The cepstrum and MFCCs."""
