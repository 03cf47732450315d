"""Chapter 01: How speech is made."""

LISTINGS = {"synthesize": ["features.synthesis:source_filter"]}
