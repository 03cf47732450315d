"""Find the parts of a recording that are worth decoding."""

import math
from collections.abc import Iterator

import numpy as np

from asrlab._arrays import Floats, Seconds
from asrlab.audio import Audio, require_audio
from asrlab.errors import AsrlabError
from asrlab.features import energy
from asrlab.features.endpoints import band_levels, endpoints_of
from asrlab.features.frames import FRAME_LENGTH, FRAME_STEP

MARGIN: Seconds = 0.25  # Weak sounds at the edge of a word can be below the threshold.
SHORTEST_SEGMENT: Seconds = 6.0
LONGEST_SEGMENT: Seconds = 16.0
PAUSE_FRAMES = 30

Segment = tuple[Seconds, Audio]  # When it starts, and its sound.


def around_speech(audio: Audio, levels: Floats | None = None) -> Segment | None:
    """The speech with a margin, and when that starts. It is None if there is no speech.

    A caller that has the `band_levels` already can give them.
    """
    if audio.duration < 2 * FRAME_LENGTH:
        return None
    span = endpoints_of(band_levels(audio) if levels is None else levels, audio.rate).span
    if span is None:
        return None
    start = max(0.0, round(span[0] - MARGIN, 2))
    return start, audio.cut(start, span[1] + MARGIN)


class Segmenter:
    """Takes sound in pieces, and gives its speech in segments, at the sampling rate `rate`.

    A long recording is cut where it is quietest, so that time grows only in step and memory not
    at all. The cuts do not depend on the sizes of the pieces.
    """

    def __init__(self, rate: int, longest: Seconds = LONGEST_SEGMENT) -> None:
        self.rate, self._longest, self._own_rate = rate, longest, 0
        self._pieces: list[Floats] = []
        self._taken = self._cut_off = 0  # samples

    @property
    def start(self) -> Seconds:
        """When the sound that is still held began."""
        return self._cut_off / max(self._own_rate, 1)

    @property
    def end(self) -> Seconds:
        return self._taken / max(self._own_rate, 1)

    def push(self, audio: Audio) -> Iterator[Segment]:
        """The segments that this piece completes."""
        require_audio(audio)
        if self._own_rate not in (0, audio.rate):
            raise AsrlabError(
                f"This piece is at {audio.rate} Hz, and the ones before were at {self._own_rate} "
                "Hz. Keep to one sampling rate."
            )
        self._pieces.append(audio.samples)
        self._own_rate, self._taken = audio.rate, self._taken + len(audio.samples)
        while self._taken - self._cut_off > self._longest * audio.rate:
            start, window = self.start, self.held(SHORTEST_SEGMENT)
            loudness = np.convolve(10 ** (energy(window) / 10), np.hanning(PAUSE_FRAMES), "valid")
            end = SHORTEST_SEGMENT + (int(loudness.argmin()) + PAUSE_FRAMES // 2) * FRAME_STEP
            found, count = around_speech(self.held(0, end)), round(end * audio.rate)
            self._pieces, self._cut_off = [self._pieces[0][count:]], self._cut_off + count
            if found:
                yield start + found[0], found[1]

    def finish(self) -> Iterator[Segment]:
        if self._taken and (found := around_speech(self.held())):
            yield self.start + found[0], found[1]

    def held(self, start: Seconds = 0.0, end: Seconds = math.inf) -> Audio:
        """A part of the sound since the last cut."""
        if len(self._pieces) > 1:
            self._pieces = [np.concatenate(self._pieces)]
        first, after = (round(min(time, self._longest) * self._own_rate) for time in (start, end))
        return Audio(self._pieces[0][first:after], self._own_rate).resample(self.rate)
