"""Chapter 18: Attention and Whisper."""
