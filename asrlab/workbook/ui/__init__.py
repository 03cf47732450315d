"""What every lesson is built from. It knows no chapter."""
