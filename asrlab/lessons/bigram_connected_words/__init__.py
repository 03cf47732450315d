"""Chapter 13: Bigrams and connected words."""

LISTINGS = {"Decoder": ["decoding.tokens:follow_arcs", "decoding.tokens:end_words"]}
