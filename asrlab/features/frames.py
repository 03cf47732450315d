"""Cut sound into short overlapping frames, and take their spectra (chapter 02)."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import as_strided

from asrlab._arrays import Floats, Seconds, require_number
from asrlab.audio import Audio, require_audio
from asrlab.errors import AsrlabError

FRAME_LENGTH: Seconds = 0.025
FRAME_STEP: Seconds = 0.010
# Far below the noise of any recording. It keeps the logarithm of silence finite.
POWER_FLOOR = 1e-20
# Frames handled at a time, so that the spectra of a long recording never exist all at once.
BLOCK = 2048


def split(samples: Floats, rate: int, length: Seconds, step: Seconds) -> Floats:
    """A read-only `(frames, samples)` view. Only whole frames are kept."""
    require_number(length, "frame length in seconds", 2 / rate)
    require_number(step, "frame step in seconds", 1 / rate)
    size, hop = round(length * rate), round(step * rate)
    if len(samples) < size:
        raise AsrlabError(
            f"The audio lasts {1000 * len(samples) / rate:.1f} ms, which is shorter than one "
            f"frame ({1000 * length:g} ms). Use a longer recording or shorter frames."
        )
    count = 1 + (len(samples) - size) // hop
    stride = samples.strides[0]
    return as_strided(samples, (count, size), (hop * stride, stride), writeable=False)


def blocks(frames: Floats) -> Iterator[Floats]:
    return (frames[first : first + BLOCK] for first in range(0, len(frames), BLOCK))


def preemphasize(samples: Floats, coefficient: float) -> Floats:
    """y[n] = x[n] - coefficient * x[n - 1], after the mean is taken away."""
    require_number(coefficient, "pre-emphasis")
    result = samples - (samples.mean() if len(samples) else 0.0)
    result[1:] -= coefficient * result[:-1]
    return result


def fft_size(frame_size: int) -> int:
    """The smallest power of two that holds a whole frame."""
    return 1 << (frame_size - 1).bit_length()


_hamming = lru_cache(maxsize=16)(np.hamming)


def power_spectra(frames: Floats) -> Floats:
    size = frames.shape[1]
    spectra = np.fft.rfft(frames * _hamming(size), fft_size(size))
    return np.asarray(spectra.real**2 + spectra.imag**2)


def spectrogram(
    audio: Audio,
    *,
    frame_length: Seconds = FRAME_LENGTH,
    frame_step: Seconds = FRAME_STEP,
    preemphasis: float = 0.97,
) -> Floats:
    """Power in decibels, as `(frames, bins)`. The bins run evenly from 0 Hz to half the rate."""
    require_audio(audio)
    frames = split(preemphasize(audio.samples, preemphasis), audio.rate, frame_length, frame_step)
    return np.concatenate(
        [10 * np.log10(np.maximum(power_spectra(block), POWER_FLOOR)) for block in blocks(frames)]
    )
