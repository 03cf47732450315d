"""Chapter 07: Dynamic time warping."""

LISTINGS = {"dtw": ["matching.warping:accumulate", "matching.warping:step_back"]}
