"""Cut sound into short overlapping frames, and take their spectra (chapter 02)."""

from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, Seconds, choose, require_count, require_number
from asrlab.audio.sound import Audio, require_audio
from asrlab.errors import AsrlabError

FRAME_LENGTH: Seconds = 0.025
FRAME_STEP: Seconds = 0.010
PREEMPHASIS = 0.97
# Far below the noise of any recording. It keeps the logarithm of silence finite.
POWER_FLOOR = 1e-20
# Frames handled at a time, so that the spectra of a long recording never exist all at once.
# Blocks this small stay in the processor's cache.
BLOCK = 128
WINDOWS: dict[str, Callable[[int], Floats]] = {
    "rectangular": np.ones,
    "hann": np.hanning,
    "hamming": np.hamming,
}


def window(name: str, size: int) -> Floats:
    """The "rectangular", "hann" or "hamming" window.

    >>> window("hamming", 3).round(2).tolist()
    [0.08, 1.0, 0.08]
    """
    require_count(size, "size of the window")
    return choose(WINDOWS, name, "window")(size)


_cached_window = lru_cache(maxsize=16)(window)


def frame_sizes(samples: int, rate: int, length: Seconds, step: Seconds) -> tuple[int, int, int]:
    """The number of whole frames, and their size and step in samples."""
    require_number(length, "frame length in seconds", 2 / rate)
    require_number(step, "frame step in seconds", 1 / rate)
    size, hop = round(length * rate), round(step * rate)
    if samples < size:
        raise AsrlabError(
            f"The audio lasts {1000 * samples / rate:.1f} ms, which is shorter than one "
            f"frame ({1000 * length:g} ms). Use a longer recording or shorter frames."
        )
    return 1 + (samples - size) // hop, size, hop


def true_step(step: Seconds, rate: int) -> Seconds:
    """Frames start on whole samples, which matters at rates such as 22,050 Hz."""
    return round(step * rate) / rate


def overlapping(samples: Floats, size: int, hop: int) -> Floats:
    shape, strides = (1 + (len(samples) - size) // hop, size), (8 * hop, 8)
    return np.ndarray(shape, np.float64, samples, 0, strides)


def split(samples: Floats, rate: int, length: Seconds, step: Seconds) -> Floats:
    """A `(frames, samples)` view, not to be written to."""
    return overlapping(samples, *frame_sizes(len(samples), rate, length, step)[1:])


def blocks(frames: Floats) -> Iterator[Floats]:
    return (frames[first : first + BLOCK] for first in range(0, len(frames), BLOCK))


def centred_blocks(frames: Floats) -> Iterator[Floats]:
    """Each frame without its own mean."""
    return (block - block.mean(axis=1, keepdims=True) for block in blocks(frames))


def windowed_blocks(
    audio: Audio, length: Seconds, step: Seconds, preemphasis: float, window: str
) -> Iterator[Floats]:
    """Take the mean away, pre-emphasize, cut into frames and apply the window, block by block."""
    require_audio(audio)
    require_number(preemphasis, "pre-emphasis")
    choose(WINDOWS, window, "window")
    samples = audio.samples
    count, size, hop = frame_sizes(len(samples), audio.rate, length, step)
    taper, mean = _cached_window(window, size), samples.sum() / len(samples)
    for first in range(0, count * hop, BLOCK * hop):
        before = 1 if first else 0  # Pre-emphasis needs the sample before the block.
        x = samples[first - before : first + (BLOCK - 1) * hop + size] - mean
        x[1:] -= preemphasis * x[:-1]
        yield windowed_frames(x[before:], taper, hop)


def windowed_frames(x: Floats, w: Floats, hop: int) -> Floats:
    """A row for each frame: the samples of x from 0, hop, 2 hop ... on, times the window w."""
    return overlapping(x, len(w), hop) * w


def cut_frames(
    audio: Audio,
    *,
    frame_length: Seconds = FRAME_LENGTH,
    frame_step: Seconds = FRAME_STEP,
    preemphasis: float = PREEMPHASIS,
    window: str = "hamming",
) -> Floats:
    """The pre-emphasized and windowed frames, as `(frames, samples)`."""
    return np.concatenate(
        list(windowed_blocks(audio, frame_length, frame_step, preemphasis, window))
    )


def fft_size(frame_size: int) -> int:
    """The smallest power of two that holds a whole frame."""
    return 1 << (frame_size - 1).bit_length()


def power_spectra(windowed: Floats) -> Floats:
    """|X[k]|² for each frame, which is padded with zeros to a power of two."""
    X = np.fft.rfft(windowed, fft_size(windowed.shape[-1]))
    return np.asarray(X.real**2 + X.imag**2)


def decibels(power: ArrayLike) -> Floats:
    """10 log10(power), which stays finite for a power of 0."""
    return np.asarray(10 * np.log10(np.maximum(power, POWER_FLOOR)))


def spectrogram(
    audio: Audio,
    *,
    frame_length: Seconds = FRAME_LENGTH,
    frame_step: Seconds = FRAME_STEP,
    preemphasis: float = PREEMPHASIS,
    window: str = "hamming",
) -> Floats:
    """Power in decibels, as `(frames, bins)`. The bins run evenly from 0 Hz to half the rate."""
    frames = windowed_blocks(audio, frame_length, frame_step, preemphasis, window)
    return np.concatenate([decibels(power_spectra(block)) for block in frames])
