"""Chapter 04: Linear prediction."""

LISTINGS = {"levinson_durbin": ["features.lpc:next_order"]}
