"""Chapter 14: A dictation machine."""
