"""Chapter 09: Connected words."""

LISTINGS = {
    "connected_dtw": [
        "matching.connected:fill_template",
        "matching.connected:best_word_end",
        "matching.connected:backtrace",
    ]
}
