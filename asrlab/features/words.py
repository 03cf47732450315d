"""The features that the template recognizers compare by default (chapters 07 to 09)."""

from asrlab._support.arrays import Floats
from asrlab.audio import Audio
from asrlab.features.front_end import FrontEnd

# Every source has the telephone band, so a take from one can be matched with a take from another.
RATE = 8000
# Chosen on FSDD's training takes.
WORD_FRONT_END = FrontEnd(
    rate=RATE,
    filters=20,
    low=100,
    high=3800,
    dynamic_range=65,
    level="relative",
    deltas=1,
    delta_weight=3,
)


def word_features(audio: Audio) -> Floats:
    """26 numbers every 10 ms: loudness, 12 MFCCs, and how fast each of the 13 is changing.

    They do not depend on the sampling rate or the volume of the recording.
    """
    return WORD_FRONT_END(audio)
