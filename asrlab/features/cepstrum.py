"""The cepstrum of a frame, and mel-frequency cepstral coefficients (chapter 03)."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import (
    Decibels,
    Floats,
    Hertz,
    Seconds,
    as_signal,
    require_count,
    require_number,
)
from asrlab.audio.sound import Audio, require_audio
from asrlab.errors import AsrlabError
from asrlab.features import frames as framing
from asrlab.features.mel import band_powers


def real_cepstrum(frame: ArrayLike) -> Floats:
    """The inverse FFT of the log power spectrum. Entry q has a quefrency of q samples.

    Several frames can be given as rows.
    """
    return cepstrum_of(as_signal(frame, "frame"))


def cepstrum_of(frame: Floats) -> Floats:
    power = np.maximum(framing.power_spectra(frame), framing.POWER_FLOOR)  # |X[k]|², above 0
    return np.fft.irfft(np.log(power))


def split_cepstrum(cepstrum: ArrayLike, edge: int) -> tuple[Floats, Floats]:
    """The log power spectra of the quefrencies below `edge`, and of the rest."""
    require_count(edge, "edge of the lifter")
    return lifter_apart(as_signal(cepstrum, "cepstrum"), edge)


def lifter_apart(c: Floats, edge: int) -> tuple[Floats, Floats]:
    q = np.arange(c.shape[-1])
    low = np.minimum(q, len(q) - q) < edge  # The second half of a cepstrum mirrors the first.
    envelope = np.fft.rfft(c * low).real
    excitation = np.fft.rfft(c * ~low).real
    return envelope, excitation


def mfcc(
    audio: Audio,
    *,
    coefficients: int = 13,
    filters: int = 26,
    frame_length: Seconds = framing.FRAME_LENGTH,
    frame_step: Seconds = framing.FRAME_STEP,
    low: Hertz = 0.0,
    high: Hertz | None = None,
    preemphasis: float = framing.PREEMPHASIS,
    window: str = "hamming",
    lifter: float = 22,
    dynamic_range: Decibels | None = None,
    scale: str = "mel",
    snap: str = "none",
) -> Floats:
    """The shape of each frame's spectrum in a few numbers, as `(frames, coefficients)`.

    Coefficient 0 follows loudness, and the others do not. `high` defaults to half the sampling
    rate. `dynamic_range` hides whatever is that many decibels below the strongest filter output
    of the recording, so that all quiet backgrounds look alike. `scale="linear"` gives LFCCs.

    >>> tone = Audio(np.sin(np.arange(8000)), 8000)
    >>> mfcc(tone).shape
    (98, 13)
    """
    require_audio(audio)
    frames = framing.windowed_blocks(audio, frame_length, frame_step, preemphasis, window)
    bands = band_powers(
        frames,
        audio.rate,
        filters,
        low=low,
        high=high,
        scale=scale,
        snap=snap,
        dynamic_range=dynamic_range,
    )
    return cepstra_of_bands(bands, cosines(filters, coefficients, lifter))


def cepstra_of_bands(B: Floats, dct: Floats) -> Floats:
    """c[n] = Σ log B[m] × cosine n at band m, for a row of mel bands B in each frame."""
    log_B = np.log(B, out=B)  # The logs overwrite B, which saves memory on a long recording.
    return np.asarray(log_B @ dct)


def dct_matrix(M: int, coefficients: int) -> Floats:
    """A column for each cosine n, with its height at each of the M bands."""
    m, n = np.arange(M)[:, None], np.arange(coefficients)
    unit_length = np.sqrt(np.where(n == 0, 1, 2) / M)
    return np.asarray(unit_length * np.cos(np.pi * n * (m + 0.5) / M))


def sine_lifter(coefficients: int, lifter: float) -> Floats:
    """A weight for each coefficient, which evens out their sizes. A lifter of 0 changes nothing."""
    require_number(lifter, "lifter")
    return np.asarray(1 + lifter / 2 * np.sin(np.pi * np.arange(coefficients) / (lifter or 1)))


@lru_cache(maxsize=64)
def cosines(filters: int, coefficients: int, lifter: float) -> Floats:
    """The orthonormal DCT and the lifter in one `(filters, coefficients)` matrix."""
    require_count(coefficients, "number of coefficients")
    if coefficients > filters:
        raise AsrlabError(
            f"{filters} filters cannot give {coefficients} coefficients. Use more filters."
        )
    return np.asarray(dct_matrix(filters, coefficients) * sine_lifter(coefficients, lifter))
