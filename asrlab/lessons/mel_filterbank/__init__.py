"""Chapter 02: The mel filterbank."""

LISTINGS = {
    "spectrogram": [
        "features.frames:windowed_frames",
        "features.frames:power_spectra",
        "features.frames:decibels",
    ],
    "filterbank": ["features.mel:triangles"],
}
