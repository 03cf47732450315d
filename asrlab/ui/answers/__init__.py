"""Judge and diagnose answers."""
