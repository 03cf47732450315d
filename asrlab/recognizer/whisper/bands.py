"""Whisper's input: the log mel bands of chapter 02, with the settings that it was trained on."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from asrlab._support.arrays import Floats, Seconds
from asrlab.audio import Audio
from asrlab.features.mel import triangles
from asrlab.models.network import Numbers

RATE = 16000
FRAME = 400  # samples
STEP = 160  # samples
BANDS = 80
WINDOW: Seconds = 30.0

# Slaney's mel scale is linear up to a knee. Above it, each mel is a fixed ratio of frequencies.
KNEE_HERTZ = 1000
KNEE_MEL = 15
MEL_RATIO = 6.4 ** (1 / 27)

LEAST_POWER = 1e-10
LOG_RANGE = 8  # powers of ten below the strongest band, which is 80 dB


@cache
def _filters(bands: int) -> Floats:
    """Triangles on Slaney's mel scale, with equal areas."""
    top_hertz = RATE / 2
    top_mel = KNEE_MEL + np.log(top_hertz / KNEE_HERTZ) / np.log(MEL_RATIO)
    mels = np.linspace(0, top_mel, bands + 2)
    below_knee = mels * KNEE_HERTZ / KNEE_MEL
    above_knee = KNEE_HERTZ * MEL_RATIO ** (mels - KNEE_MEL)
    corners = np.where(mels < KNEE_MEL, below_knee, above_knee)
    widths = corners[2:] - corners[:-2]
    heights = 2 / widths
    corner_bins = corners * FRAME / RATE
    return np.asarray(triangles(corner_bins, FRAME // 2 + 1) * heights)


def whisper_bands(audio: Audio, *, padded: bool = True, bands: int = BANDS) -> Numbers:
    """Bands every 10 ms, from about -1 to 1. Silence is added to make up 30 s, if `padded`."""
    samples = audio.resample(RATE).samples
    size = round(WINDOW * RATE) if padded else max(len(samples), FRAME)
    samples = np.pad(samples, (0, size - len(samples)))

    # Each frame is centred on its time, so the sound is mirrored at its ends.
    samples = np.pad(samples, FRAME // 2, "reflect")
    frames = sliding_window_view(samples, FRAME)[::STEP]
    frames = frames[:-1]  # Whisper drops the last one, so that 30 s give 3000.

    periodic_hann = np.hanning(FRAME + 1)[:-1]
    powers = abs(np.fft.rfft(frames * periodic_hann)) ** 2
    band_powers = powers @ _filters(bands)
    logs = np.log10(np.maximum(band_powers, LEAST_POWER))
    logs = np.maximum(logs, logs.max() - LOG_RANGE)
    half_range = LOG_RANGE / 2
    return np.asarray((logs + half_range) / half_range, np.float32)
