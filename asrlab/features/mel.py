"""The mel scale and its bank of triangular filters (chapter 02)."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from asrlab._arrays import Floats, Hertz, require_count, require_number
from asrlab.errors import AsrlabError


def hertz_to_mel(frequency: ArrayLike) -> Floats:
    return np.asarray(2595 * np.log10(1 + np.asarray(frequency) / 700))


def mel_to_hertz(mel: ArrayLike) -> Floats:
    return np.asarray(700 * (10 ** (np.asarray(mel) / 2595) - 1))


@lru_cache(maxsize=32)
def mel_filterbank(rate: int, fft_size: int, filters: int, low: Hertz, high: Hertz) -> Floats:
    """The weight of each FFT bin in each filter, as `(bins, filters)`."""
    require_count(filters, "number of mel filters")
    require_number(low, "low edge in Hz")
    require_number(high, "top edge in Hz")
    if high > rate / 2:
        raise AsrlabError(
            f"The top edge of {high:g} Hz is above half the sampling rate, where there is no "
            f"sound, so filters would be empty. Lower it to {rate / 2:g} Hz or less."
        )
    if low >= high:
        raise AsrlabError(f"The low edge ({low:g} Hz) must be below the top edge ({high:g} Hz).")
    corners = mel_to_hertz(np.linspace(hertz_to_mel(low), hertz_to_mel(high), filters + 2))
    left, centre, right = corners[:-2], corners[1:-1], corners[2:]
    frequencies = np.fft.rfftfreq(fft_size, 1 / rate)[:, None]
    rising = (frequencies - left) / (centre - left)
    falling = (right - frequencies) / (right - centre)
    weights: Floats = np.maximum(0, np.minimum(rising, falling))
    if empty := np.count_nonzero(weights.sum(axis=0) == 0):
        raise AsrlabError(
            f"{empty} of the {filters} mel filters are empty: they fall between FFT bins, which "
            f"are {rate / fft_size:g} Hz apart. Use fewer filters or longer frames."
        )
    weights.flags.writeable = False
    return weights
