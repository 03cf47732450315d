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
    """The inverse FFT of the log power spectrum (chapter 03).

    Args:
        frame: The samples of a windowed frame. Several frames can be given as rows.

    Returns:
        The cepstrum of each frame, whose length is the frame's, rounded up to a power of two.
        Entry q has a quefrency of q samples. The second half mirrors the first.

    Examples:
        A click with an echo 5 samples later has a peak at quefrency 5.

        >>> frame = [1, 0, 0, 0, 0, 0.5] + [0] * 58
        >>> cepstrum = real_cepstrum(frame)
        >>> int(cepstrum[:32].argmax()), round(float(cepstrum[5]), 2)
        (5, 0.5)
    """
    return cepstrum_of(as_signal(frame, "frame"))


def cepstrum_of(frame: Floats) -> Floats:
    power = framing.power_spectra(frame)  # |X[k]|²
    power = np.maximum(power, framing.POWER_FLOOR)  # The log of 0 would be infinite.
    return np.fft.irfft(np.log(power))


def split_cepstrum(cepstrum: ArrayLike, edge: int) -> tuple[Floats, Floats]:
    """Lifter a cepstrum, to part the spectrum's envelope from its excitation (chapter 03).

    Args:
        cepstrum: What `real_cepstrum` gave, for one frame or for several as rows.
        edge: The lowest quefrency that belongs to the excitation, in samples.

    Returns:
        The envelope, from the quefrencies below `edge`, and the excitation, from the rest. Both
        are natural logs of power, with a value for each FFT bin. They add up to the frame's log
        power spectrum.

    Examples:
        An echo after 5 samples makes a ripple in the spectrum, and leaves the envelope flat.

        >>> from asrlab.features import real_cepstrum
        >>> cepstrum = real_cepstrum([1, 0, 0, 0, 0, 0.5] + [0] * 58)
        >>> envelope, excitation = split_cepstrum(cepstrum, 4)
        >>> round(float(abs(envelope).max()), 2), round(float(excitation.max()), 2)
        (0.0, 0.81)
    """
    require_count(edge, "edge of the lifter")
    return lifter_apart(as_signal(cepstrum, "cepstrum"), edge)


def lifter_apart(c: Floats, edge: int) -> tuple[Floats, Floats]:
    N = c.shape[-1]
    q = np.arange(N)
    quefrency = np.minimum(q, N - q)  # The second half of a cepstrum mirrors the first.
    is_low = quefrency < edge
    envelope = np.fft.rfft(np.where(is_low, c, 0)).real
    excitation = np.fft.rfft(np.where(is_low, 0, c)).real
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
    """The shape of each frame's spectrum in a few mel-frequency cepstral coefficients (chapter 03).

    They are the orthonormal DCT of the natural logs of the mel bands' powers. The mean of the
    recording is taken away first, and only whole frames are kept. A `FrontEnd` of the kind "mfcc"
    or "lfcc" calls this function.

    Args:
        audio: The sound. It must last for at least one frame.
        coefficients: How many coefficients to keep, from number 0 on. At most `filters`.
        filters: The number of triangular filters.
        frame_length: The length of a frame, in seconds.
        frame_step: The time from the start of one frame to the start of the next, in seconds.
        low: Where the first filter starts, in hertz.
        high: Where the last filter ends, in hertz. The default is half the sampling rate.
        preemphasis: The share of each sample that is taken from the next one. Give 0 for none.
        window: "rectangular", "hann" or "hamming".
        lifter: The L in the weight 1 + (L / 2) sin(π n / L) of coefficient n. The weights even
            out the coefficients' sizes. Give 0 for none.
        dynamic_range: If it is given, whatever is this many decibels below the strongest filter
            output of the recording is hidden, so that all quiet backgrounds look alike.
        scale: The spacing of the filters: "mel", or "linear" for LFCCs.
        snap: How the filters' corners are moved onto FFT bins: "none", "nearest" or "floor".

    Returns:
        An array with the shape `(frames, coefficients)`. Coefficient 0 follows loudness, and the
        others do not.

    Examples:
        >>> import numpy as np
        >>> from asrlab.audio import Audio
        >>> hiss = np.random.default_rng(0).normal(0, 0.1, 8000)
        >>> loud = mfcc(Audio(hiss, 8000))
        >>> loud.shape
        (98, 13)
        >>> quiet = mfcc(Audio(hiss / 10, 8000))
        >>> np.allclose(loud[:, 0], quiet[:, 0]), np.allclose(loud[:, 1:], quiet[:, 1:])
        (False, True)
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
    m = np.arange(M)[:, None]  # a column, so that every band meets every cosine
    n = np.arange(coefficients)
    heights = np.cos(np.pi * n * (m + 0.5) / M)
    scale = np.where(n == 0, np.sqrt(1 / M), np.sqrt(2 / M))  # It gives each a length of 1.
    return np.asarray(scale * heights)


def sine_lifter(coefficients: int, lifter: float) -> Floats:
    """A weight for each coefficient, which evens out their sizes. A lifter of 0 changes nothing."""
    require_number(lifter, "lifter")
    if lifter == 0:
        return np.ones(coefficients)
    n = np.arange(coefficients)
    return np.asarray(1 + lifter / 2 * np.sin(np.pi * n / lifter))


@lru_cache(maxsize=64)
def cosines(filters: int, coefficients: int, lifter: float) -> Floats:
    """The orthonormal DCT and the lifter in one `(filters, coefficients)` matrix."""
    require_count(coefficients, "number of coefficients")
    if coefficients > filters:
        raise AsrlabError(
            f"{filters} filters cannot give {coefficients} coefficients. Use more filters."
        )
    return np.asarray(dct_matrix(filters, coefficients) * sine_lifter(coefficients, lifter))
