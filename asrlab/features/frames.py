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
SAMPLE_BYTES = 8  # the size of a float64
WINDOWS: dict[str, Callable[[int], Floats]] = {
    "rectangular": np.ones,
    "hann": np.hanning,
    "hamming": np.hamming,
}


def window(name: str, size: int) -> Floats:
    """The weights by which a frame is multiplied before its DFT (chapter 02).

    Args:
        name: The shape: "rectangular", "hann" or "hamming".
        size: The number of samples in a frame.

    Returns:
        A symmetric window, with the shape `(size,)`.

    Examples:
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
    size = round(length * rate)
    hop = round(step * rate)
    if samples < size:
        raise AsrlabError(
            f"The audio lasts {1000 * samples / rate:.1f} ms, which is shorter than one "
            f"frame ({1000 * length:g} ms). Use a longer recording or shorter frames."
        )
    count = 1 + (samples - size) // hop
    return count, size, hop


def true_step(step: Seconds, rate: int) -> Seconds:
    """Frames start on whole samples, which matters at rates such as 22,050 Hz."""
    return round(step * rate) / rate


def overlapping(samples: Floats, size: int, hop: int) -> Floats:
    """A row for each frame. The rows share the memory of `samples`, so nothing is copied."""
    count = 1 + (len(samples) - size) // hop
    strides = (hop * SAMPLE_BYTES, SAMPLE_BYTES)  # how far it is to the next row, and column
    return np.ndarray((count, size), np.float64, samples, 0, strides)


def split(samples: Floats, rate: int, length: Seconds, step: Seconds) -> Floats:
    """A `(frames, samples)` view, not to be written to."""
    _, size, hop = frame_sizes(len(samples), rate, length, step)
    return overlapping(samples, size, hop)


def blocks(frames: Floats) -> Iterator[Floats]:
    """The frames, `BLOCK` of them at a time."""
    for first in range(0, len(frames), BLOCK):
        yield frames[first : first + BLOCK]


def centred_blocks(frames: Floats) -> Iterator[Floats]:
    """Each frame without its own mean."""
    for block in blocks(frames):
        yield block - block.mean(axis=1, keepdims=True)


def windowed_blocks(
    audio: Audio, length: Seconds, step: Seconds, preemphasis: float, window: str
) -> Iterator[Floats]:
    """Take the mean away, pre-emphasize, cut into frames and apply the window, block by block."""
    require_audio(audio)
    require_number(preemphasis, "pre-emphasis")
    choose(WINDOWS, window, "window")
    samples = audio.samples
    count, size, hop = frame_sizes(len(samples), audio.rate, length, step)
    taper = _cached_window(window, size)
    mean = samples.sum() / len(samples)
    block_samples = (BLOCK - 1) * hop + size
    for first_frame in range(0, count, BLOCK):
        first = first_frame * hop
        before = 1 if first > 0 else 0  # Pre-emphasis needs the sample before the block.
        x = samples[first - before : first + block_samples] - mean
        x[1:] -= preemphasis * x[:-1]
        yield windowed_frames(x[before:], taper, hop)


def windowed_frames(x: Floats, w: Floats, hop: int) -> Floats:
    """A row for each frame: the samples of x from 0, hop, 2 hop ... on, times the window w."""
    frames = overlapping(x, len(w), hop)
    return frames * w


def cut_frames(
    audio: Audio,
    *,
    frame_length: Seconds = FRAME_LENGTH,
    frame_step: Seconds = FRAME_STEP,
    preemphasis: float = PREEMPHASIS,
    window: str = "hamming",
) -> Floats:
    """Cut a sound into pre-emphasized and windowed frames (chapters 02 and 03).

    The mean of the recording is taken away first. Only whole frames are kept.

    Args:
        audio: The sound. It must last for at least one frame.
        frame_length: The length of a frame, in seconds.
        frame_step: The time from the start of one frame to the start of the next, in seconds.
        preemphasis: The share of each sample that is taken from the next one, which strengthens
            the high frequencies. Give 0 for none.
        window: "rectangular", "hann" or "hamming".

    Returns:
        The frames, with the shape `(frames, samples)`.

    Examples:
        At 8000 Hz a frame has 200 samples, and the next one starts 80 samples later.

        >>> from asrlab.audio import Audio
        >>> cut_frames(Audio([0.0] * 360, 8000)).shape
        (3, 200)
    """
    frames = windowed_blocks(audio, frame_length, frame_step, preemphasis, window)
    return np.concatenate(list(frames))


def fft_size(frame_size: int) -> int:
    """The smallest power of two that holds a whole frame."""
    exponent = (frame_size - 1).bit_length()
    return 1 << exponent  # This is 2 ** exponent.


def power_spectra(windowed: Floats) -> Floats:
    """|X[k]|² for each frame, which is padded with zeros to a power of two."""
    N = fft_size(windowed.shape[-1])
    X = np.fft.rfft(windowed, N)
    return np.asarray(X.real**2 + X.imag**2)


def decibels(power: ArrayLike) -> Floats:
    """A power in decibels: 10 log10(power), which stays finite for a power of 0 (chapter 01).

    Args:
        power: A power, or an array of powers. Square an amplitude first.

    Returns:
        Decibels, in an array of the same shape. The lowest possible value is -200.

    Examples:
        >>> decibels([1, 2, 100, 0]).round().tolist()
        [0.0, 3.0, 20.0, -200.0]
    """
    return np.asarray(10 * np.log10(np.maximum(power, POWER_FLOOR)))


def spectrogram(
    audio: Audio,
    *,
    frame_length: Seconds = FRAME_LENGTH,
    frame_step: Seconds = FRAME_STEP,
    preemphasis: float = PREEMPHASIS,
    window: str = "hamming",
) -> Floats:
    """The power spectrum of each frame, in decibels (chapter 02).

    Each frame is padded with zeros to a power of two, which is the size of its FFT.

    Args:
        audio: The sound. It must last for at least one frame.
        frame_length: The length of a frame, in seconds.
        frame_step: The time from the start of one frame to the start of the next, in seconds.
        preemphasis: The share of each sample that is taken from the next one. Give 0 for none.
        window: "rectangular", "hann" or "hamming".

    Returns:
        Decibels, with the shape `(frames, bins)`. The bins run evenly from 0 Hz to half the
        sampling rate.

    Examples:
        The FFT here has 256 points, so a tone of 1000 Hz is in bin 256 × 1000 / 8000 = 32.

        >>> import numpy as np
        >>> from asrlab.audio import Audio
        >>> tone = Audio(np.sin(2 * np.pi * 1000 * np.arange(360) / 8000), 8000)
        >>> spectrogram(tone).argmax(axis=1).tolist()
        [32, 32, 32]
    """
    frames = windowed_blocks(audio, frame_length, frame_step, preemphasis, window)
    return np.concatenate([decibels(power_spectra(block)) for block in frames])
