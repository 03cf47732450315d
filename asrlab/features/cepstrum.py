"""Mel-frequency cepstral coefficients (chapter 03)."""

from functools import lru_cache

import numpy as np

from asrlab._arrays import Decibels, Floats, Hertz, Seconds, require_count, require_number
from asrlab.audio import Audio, require_audio
from asrlab.errors import AsrlabError
from asrlab.features import frames as framing
from asrlab.features.mel import mel_filterbank


def mfcc(
    audio: Audio,
    *,
    coefficients: int = 13,
    filters: int = 26,
    frame_length: Seconds = framing.FRAME_LENGTH,
    frame_step: Seconds = framing.FRAME_STEP,
    low: Hertz = 0.0,
    high: Hertz | None = None,
    preemphasis: float = 0.97,
    lifter: float = 22,
    dynamic_range: Decibels | None = None,
) -> Floats:
    """The shape of each frame's spectrum in a few numbers, as `(frames, coefficients)`.

    Coefficient 0 follows loudness, and the others do not. `high` defaults to half the sampling
    rate. `dynamic_range` hides whatever is that many decibels below the strongest filter output
    of the recording, so that all quiet backgrounds look alike.

    >>> tone = Audio(np.sin(np.arange(8000)), 8000)
    >>> mfcc(tone).shape
    (98, 13)
    """
    require_audio(audio)
    samples = framing.preemphasize(audio.samples, preemphasis)
    frames = framing.split(samples, audio.rate, frame_length, frame_step)
    top = audio.rate / 2 if high is None else high
    bank = mel_filterbank(audio.rate, framing.fft_size(frames.shape[1]), filters, low, top)
    powers = np.concatenate([framing.power_spectra(part) @ bank for part in framing.blocks(frames)])
    if dynamic_range is not None:
        require_number(dynamic_range, "dynamic range in dB")
        powers += powers.max() * 10 ** (-dynamic_range / 10)
    log_powers = np.log(np.maximum(powers, framing.POWER_FLOOR))
    return np.asarray(log_powers @ _liftered_cosines(filters, coefficients, lifter))


@lru_cache(maxsize=32)
def _liftered_cosines(filters: int, coefficients: int, lifter: float) -> Floats:
    """The orthonormal DCT and the sine lifter in one `(filters, coefficients)` matrix."""
    require_count(coefficients, "number of coefficients")
    require_number(lifter, "lifter")
    if coefficients > filters:
        raise AsrlabError(
            f"{filters} filters cannot give {coefficients} coefficients. Use more filters."
        )
    n = np.arange(coefficients)
    cosines = np.cos(np.pi * np.outer(np.arange(filters) + 0.5, n) / filters)
    cosines *= np.sqrt(np.where(n == 0, 1, 2) / filters)
    if lifter:
        cosines *= 1 + lifter / 2 * np.sin(np.pi * n / lifter)
    return np.asarray(cosines)
