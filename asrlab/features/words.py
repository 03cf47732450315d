"""The features that the template recognizers compare (chapters 07 to 09).

The settings were chosen on FSDD's training takes.
"""

import numpy as np

from asrlab._arrays import Floats
from asrlab.audio import Audio, require_audio
from asrlab.features.cepstrum import mfcc
from asrlab.features.deltas import deltas

# Every source has the telephone band, so a take from one can be matched with a take from another.
RATE = 8000
FILTERS = 20
# About 30 dB below the loudest frame. Every pause is then equally quiet, whatever the room.
QUIETEST = -31.0
LOUDNESS_WEIGHT = 0.5
DELTA_WEIGHT = 3.0


def word_features(audio: Audio) -> Floats:
    """26 numbers every 10 ms: loudness, 12 MFCCs, and how fast each of the 13 is changing.

    They do not depend on the sampling rate or the volume of the recording.

    >>> word_features(Audio(np.sin(np.arange(16000)), 16000)).shape
    (98, 26)
    """
    require_audio(audio)
    frames = mfcc(audio.resample(RATE), filters=FILTERS, low=100, high=3800, dynamic_range=65)
    frames[:, 0] = LOUDNESS_WEIGHT * np.maximum(frames[:, 0] - frames[:, 0].max(), QUIETEST)
    return np.hstack([frames, DELTA_WEIGHT * deltas(frames)])
