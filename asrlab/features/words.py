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
    """The features that the template recognizers compare by default (chapters 07 and 08).

    They do not depend on the sampling rate or the volume of the recording.

    Args:
        audio: The sound. It must last for at least 25 ms.

    Returns:
        An array with the shape `(frames, 26)`, and a frame every 10 ms. A frame holds the
        loudness, 12 MFCCs, and how fast each of those 13 is changing.

    Examples:
        >>> from asrlab.features import synthesize
        >>> vowel = synthesize([730, 1090], duration=0.5).speech
        >>> word_features(vowel).shape
        (48, 26)
    """
    return WORD_FRONT_END(audio)
