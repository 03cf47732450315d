"""The mel scale and its bank of triangular filters (chapter 02)."""

from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import (
    Decibels,
    Floats,
    Hertz,
    choose,
    require_band,
    require_count,
    require_number,
)
from asrlab.errors import AsrlabError
from asrlab.features.frames import POWER_FLOOR, fft_size, power_spectra


def hertz_to_mel(frequency: ArrayLike) -> Floats:
    """
    >>> round(float(hertz_to_mel(1000)))
    1000
    """
    return np.asarray(2595 * np.log10(1 + np.asarray(frequency) / 700))


def mel_to_hertz(mel: ArrayLike) -> Floats:
    return np.asarray(700 * (10 ** (np.asarray(mel) / 2595) - 1))


SCALES: dict[str, Callable[[Hertz, Hertz, int], Floats]] = {
    "mel": lambda low, high, n: mel_to_hertz(np.linspace(hertz_to_mel(low), hertz_to_mel(high), n)),
    "linear": lambda low, high, n: np.linspace(low, high, n),
}
# From a corner's place in bins, and the FFT's size, to the place that is used.
SNAPS: dict[str, Callable[[Floats, int], Floats]] = {
    "none": lambda bins, size: bins,
    "nearest": lambda bins, size: np.round(bins),
    "floor": lambda bins, size: np.floor(bins * (size + 1) / size),  # as in python_speech_features
}


def corner_frequencies(
    rate: int, filters: int, low: Hertz, high: Hertz | None, scale: str
) -> Floats:
    """Filter m rises from corner m to a peak at corner m + 1, and falls to corner m + 2."""
    high = rate / 2 if high is None else high
    require_count(filters, f"number of {scale} filters")
    require_band(low, high)
    if high > rate / 2:
        raise AsrlabError(
            f"The top edge of {high:g} Hz is above half the sampling rate, where there is no "
            f"sound, so filters would be empty. Lower it to {rate / 2:g} Hz or less."
        )
    return choose(SCALES, scale, "frequency scale")(low, high, filters + 2)


@lru_cache(maxsize=64)
def filterbank(
    rate: int,
    fft_size: int,
    filters: int = 26,
    *,
    low: Hertz = 0.0,
    high: Hertz | None = None,
    scale: str = "mel",
    snap: str = "none",
) -> Floats:
    """The weight of each FFT bin in each triangular filter, as a read-only `(bins, filters)`.

    The filters are evenly spaced on the "mel" or the "linear" scale. `snap` moves their corners
    onto bins: "none", "nearest" or "floor".

    >>> filterbank(8000, 256, 22, snap="nearest").argmax(axis=0)[:5].tolist()
    [2, 4, 6, 9, 11]
    """
    require_count(rate, "sampling rate")
    require_count(fft_size, "FFT size", 2)
    corners = corner_frequencies(rate, filters, low, high, scale) * fft_size / rate
    corners = choose(SNAPS, snap, "way to snap corners")(corners, fft_size)
    weights = triangles(corners, fft_size // 2 + 1)
    if empty := np.count_nonzero(weights.sum(axis=0) < 1e-9):
        raise AsrlabError(
            f"{empty} of the {filters} {scale} filters are empty: they fall between FFT bins, "
            f"which are {rate / fft_size:g} Hz apart. Use fewer filters or longer frames."
        )
    weights.flags.writeable = False
    return weights


def triangles(corners: Floats, bins: int) -> Floats:
    """The height of triangle m at bin k. The corners are places among the bins, even in mel.

    Triangle m rises from corner m to a peak of 1 at corner m + 1, and falls to corner m + 2.
    """
    left, centre, right = corners[:-2], corners[1:-1], corners[2:]
    k = np.arange(bins)[:, None]  # a column, so that every bin meets every triangle
    rising = (k - left) / np.maximum(centre - left, 1e-9)
    falling = (right - k) / np.maximum(right - centre, 1e-9)
    return np.asarray(np.maximum(0, np.where(k < centre, rising, falling)))


def band_powers(
    blocks: Iterable[Floats],
    rate: int,
    filters: int,
    *,
    low: Hertz = 0.0,
    high: Hertz | None = None,
    scale: str = "mel",
    snap: str = "none",
    dynamic_range: Decibels | None = None,
) -> Floats:
    """The output of each filter for each windowed frame, as `(frames, filters)`."""
    parts = []
    for block in blocks:
        size = fft_size(block.shape[1])
        bank = filterbank(rate, size, filters, low=low, high=high, scale=scale, snap=snap)
        parts.append(power_spectra(block) @ bank)
    powers = parts[0] if len(parts) == 1 else np.concatenate(parts)
    if dynamic_range is not None:
        require_number(dynamic_range, "dynamic range in dB")
        faintest_share = 10 ** (-dynamic_range / 10)
        powers += powers.max() * faintest_share  # This drowns whatever is much fainter.
    return np.maximum(powers, POWER_FLOOR, out=powers)
