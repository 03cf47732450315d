"""Find the parts of a recording that are worth decoding."""

from collections.abc import Iterator

import numpy as np

from asrlab._arrays import Seconds
from asrlab.audio import Audio
from asrlab.features import energy, find_endpoints
from asrlab.features.frames import FRAME_LENGTH, FRAME_STEP

MARGIN: Seconds = 0.25  # Weak sounds at the edge of a word can be below the threshold.
SHORTEST_SEGMENT: Seconds = 6.0
LONGEST_SEGMENT: Seconds = 16.0
PAUSE_FRAMES = 30


def around_speech(audio: Audio) -> tuple[Seconds, Audio] | None:
    """The speech with a margin, and when that starts. It is None if there is no speech."""
    span = find_endpoints(audio).span if audio.duration >= 2 * FRAME_LENGTH else None
    if span is None:
        return None
    start = max(0.0, round(span[0] - MARGIN, 2))
    return start, audio.cut(start, span[1] + MARGIN)


def segments_of_speech(audio: Audio) -> Iterator[tuple[Seconds, Audio]]:
    """A long recording is cut where it is quietest, so that time and memory grow only in step."""
    start = 0.0
    while start < audio.duration:
        end = audio.duration
        if end - start > LONGEST_SEGMENT:
            window = audio.cut(start + SHORTEST_SEGMENT, start + LONGEST_SEGMENT)
            loudness = np.convolve(10 ** (energy(window) / 10), np.hanning(PAUSE_FRAMES), "valid")
            end = (
                start + SHORTEST_SEGMENT + (int(loudness.argmin()) + PAUSE_FRAMES // 2) * FRAME_STEP
            )
        if found := around_speech(audio.cut(start, end)):
            yield start + found[0], found[1]
        start = end
