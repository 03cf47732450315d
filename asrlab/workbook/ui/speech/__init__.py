"""Choose, record, keep and play speech."""
