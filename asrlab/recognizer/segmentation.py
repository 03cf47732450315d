"""Find the parts of a recording that are worth decoding."""

import math
from collections.abc import Iterator

import numpy as np

from asrlab._support.arrays import Floats, Seconds
from asrlab.audio.sound import Audio, require_audio
from asrlab.errors import AsrlabError
from asrlab.features import energy
from asrlab.features._voices import sound_of, voice_frames
from asrlab.features.endpoints import band_levels, endpoints_of
from asrlab.features.frames import FRAME_LENGTH, FRAME_STEP, true_step

MARGIN: Seconds = 0.25  # Weak sounds at the edge of a word can be below the threshold.
SHORTEST_SEGMENT: Seconds = 6.0
LONGEST_SEGMENT: Seconds = 16.0
PAUSE_FRAMES = 30

Segment = tuple[Seconds, Audio]  # When it starts, and its sound.


def speech_in(audio: Audio, levels: Floats, frames: slice) -> Segment | None:
    """The speech of one voice's frames, with a margin. `levels` are the whole's `band_levels`."""
    span = endpoints_of(levels[frames], audio.rate).span
    if span is None:
        return None
    speech_start, speech_end = span
    start = max(0.0, round(speech_start - MARGIN, 2))  # on a whole frame step of 10 ms
    speech = sound_of(audio, frames).cut(start, speech_end + MARGIN)
    offset = frames.start * true_step(FRAME_STEP, audio.rate)
    return offset + start, speech


def voice_segments(audio: Audio, offset: Seconds = 0.0) -> list[Segment]:
    """The speech of each part that has a level of its own. The sound starts at `offset`."""
    if audio.duration < 2 * FRAME_LENGTH:
        return []
    levels = band_levels(audio)
    segments = []
    for frames in voice_frames(audio, levels):
        found = speech_in(audio, levels, frames)
        if found is not None:
            start, speech = found
            segments.append((offset + start, speech))
    return segments


def around_speech(audio: Audio) -> Segment | None:
    """All the speech as one segment. It is None if there is no speech."""
    segments = voice_segments(audio)
    if not segments:
        return None
    start, _ = segments[0]
    last_start, last_speech = segments[-1]
    return start, audio.cut(start, last_start + last_speech.duration)


def quietest_time(audio: Audio) -> Seconds:
    """The best place for a cut: the middle of the quietest 0.3 s."""
    powers = 10 ** (energy(audio) / 10)  # from decibels
    loudness = np.convolve(powers, np.hanning(PAUSE_FRAMES), "valid")
    middle_frame = int(loudness.argmin()) + PAUSE_FRAMES // 2
    return middle_frame * FRAME_STEP


class Segmenter:
    """Takes sound in pieces, and gives its speech in segments, at the sampling rate `rate`.

    A long recording is cut where it is quietest, so that time grows only in step and memory not
    at all. It is also cut around a quieter voice. No cut depends on the sizes of the pieces.
    """

    def __init__(self, rate: int, longest: Seconds = LONGEST_SEGMENT) -> None:
        self.rate = rate
        self._longest = longest
        self._own_rate = 0  # that of the pieces, once there is one
        self._pieces: list[Floats] = []
        self._taken = 0  # samples, since the very start
        self._cut_off = 0  # those of them that are no longer held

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
        self._own_rate = audio.rate
        self._taken += len(audio.samples)
        while self._taken - self._cut_off > self._longest * audio.rate:
            yield from self._cut()

    def _cut(self) -> list[Segment]:
        """Let go of the sound up to its quietest moment, and give the speech in that."""
        end = SHORTEST_SEGMENT + quietest_time(self.held(SHORTEST_SEGMENT))
        segments = voice_segments(self.held(0, end), self.start)
        count = round(end * self._own_rate)
        (samples,) = self._pieces  # `held` has joined them.
        self._pieces = [samples[count:]]
        self._cut_off += count
        return segments

    def finish(self) -> Iterator[Segment]:
        if self._taken:
            yield from voice_segments(self.held(), self.start)

    def held(self, start: Seconds = 0.0, end: Seconds = math.inf) -> Audio:
        """A part of the sound since the last cut."""
        if len(self._pieces) > 1:
            self._pieces = [np.concatenate(self._pieces)]
        first = round(min(start, self._longest) * self._own_rate)
        after = round(min(end, self._longest) * self._own_rate)
        return Audio(self._pieces[0][first:after], self._own_rate).resample(self.rate)


def speech_segments(
    audio: Audio, rate: int, longest: Seconds = LONGEST_SEGMENT
) -> Iterator[Segment]:
    """The speech of a whole recording, in segments at the sampling rate `rate`."""
    segmenter = Segmenter(rate, longest)
    yield from segmenter.push(audio)
    yield from segmenter.finish()
