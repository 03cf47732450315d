"""Whisper's input: the log mel bands of chapter 02, with the settings that it was trained on."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from asrlab._support.arrays import Floats, Seconds
from asrlab.audio import Audio
from asrlab.features.mel import triangles
from asrlab.models.network import Numbers

RATE, FRAME, STEP, BANDS = 16000, 400, 160, 80
WINDOW: Seconds = 30.0


@cache
def _filters(bands: int) -> Floats:
    """Slaney's mel scale is linear up to 1000 Hz, which is 15 mel. His filters have equal areas."""
    ratio = 6.4 ** (1 / 27)
    mels = np.linspace(0, 15 + np.log(RATE / 2000) / np.log(ratio), bands + 2)
    corners = np.where(mels < 15, mels * 1000 / 15, 1000 * ratio ** (mels - 15))
    heights = 2 / (corners[2:] - corners[:-2])
    return np.asarray(triangles(corners * FRAME / RATE, FRAME // 2 + 1) * heights)


def whisper_bands(audio: Audio, *, padded: bool = True, bands: int = BANDS) -> Numbers:
    """Bands every 10 ms, from about -1 to 1. Silence is added to make up 30 s, if `padded`."""
    samples = audio.resample(RATE).samples
    size = round(WINDOW * RATE) if padded else max(len(samples), FRAME)
    samples = np.pad(np.pad(samples, (0, size - len(samples))), FRAME // 2, "reflect")
    frames = sliding_window_view(samples, FRAME)[::STEP][:-1]
    powers = abs(np.fft.rfft(frames * np.hanning(FRAME + 1)[:-1])) ** 2
    logs = np.log10(np.maximum(powers @ _filters(bands), 1e-10))
    return np.asarray((np.maximum(logs, logs.max() - 8) + 4) / 4, np.float32)
