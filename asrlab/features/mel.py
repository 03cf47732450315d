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

MEL_KNEE: Hertz = 700  # The scale is nearly linear below this, and logarithmic above it.
MEL_FACTOR = 2595  # This makes 1000 Hz come out as 1000 mel.
TINY = 1e-9  # A width or a weight below this counts as none.


def hertz_to_mel(frequency: ArrayLike) -> Floats:
    """A frequency on the mel scale: 2595 log10(1 + frequency / 700) (chapter 02).

    Args:
        frequency: A frequency in hertz, or an array of them.

    Returns:
        Mels, in an array of the same shape.

    Examples:
        >>> hertz_to_mel([0, 1000, 4000]).round().tolist()
        [0.0, 1000.0, 2146.0]
    """
    hertz = np.asarray(frequency)
    return np.asarray(MEL_FACTOR * np.log10(1 + hertz / MEL_KNEE))


def mel_to_hertz(mel: ArrayLike) -> Floats:
    """The frequency of a place on the mel scale. This undoes `hertz_to_mel` (chapter 02).

    Args:
        mel: A number of mels, or an array of them.

    Returns:
        Hertz, in an array of the same shape.

    Examples:
        Equal steps in mel are ever larger steps in hertz.

        >>> mel_to_hertz([0, 1000, 2000]).round().tolist()
        [0.0, 1000.0, 3429.0]
    """
    exponent = np.asarray(mel) / MEL_FACTOR
    return np.asarray(MEL_KNEE * (10**exponent - 1))


def _even_in_mel(low: Hertz, high: Hertz, count: int) -> Floats:
    mels = np.linspace(hertz_to_mel(low), hertz_to_mel(high), count)
    return mel_to_hertz(mels)


# From the lowest and the highest frequency, and a count, to that many evenly spaced frequencies.
SCALES: dict[str, Callable[[Hertz, Hertz, int], Floats]] = {
    "mel": _even_in_mel,
    "linear": np.linspace,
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
    if high is None:
        high = rate / 2
    require_count(filters, f"number of {scale} filters")
    require_band(low, high)
    if high > rate / 2:
        raise AsrlabError(
            f"The top edge of {high:g} Hz is above half the sampling rate, where there is no "
            f"sound, so filters would be empty. Lower it to {rate / 2:g} Hz or less."
        )
    space_evenly = choose(SCALES, scale, "frequency scale")
    return space_evenly(low, high, filters + 2)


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
    """The weight of each FFT bin in each triangular filter (chapter 02).

    Multiply power spectra by it, as `power @ bank`, to get the power in each band.

    Args:
        rate: The sampling rate, in hertz.
        fft_size: The number of points in the FFT, which gives `fft_size // 2 + 1` bins.
        filters: The number of triangles.
        low: Where the first triangle starts, in hertz.
        high: Where the last triangle ends, in hertz. The default is half the sampling rate.
        scale: The scale on which the triangles are evenly spaced: "mel" or "linear".
        snap: How the triangles' corners are moved onto bins: "none", "nearest" or "floor".

    Returns:
        A read-only array of weights from 0 to 1, with the shape `(bins, filters)`.

    Examples:
        These are the bins at which the first five triangles have their peaks.

        >>> filterbank(8000, 256, 22, snap="nearest").argmax(axis=0)[:5].tolist()
        [2, 4, 6, 9, 11]
    """
    require_count(rate, "sampling rate")
    require_count(fft_size, "FFT size", 2)
    frequencies = corner_frequencies(rate, filters, low, high, scale)
    places_in_bins = frequencies * fft_size / rate
    snapped = choose(SNAPS, snap, "way to snap corners")
    corners = snapped(places_in_bins, fft_size)
    weights = triangles(corners, bins=fft_size // 2 + 1)
    empty = np.count_nonzero(weights.sum(axis=0) < TINY)
    if empty > 0:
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
    left = corners[:-2]
    centre = corners[1:-1]
    right = corners[2:]
    k = np.arange(bins)[:, None]  # a column, so that every bin meets every triangle
    rising = (k - left) / np.maximum(centre - left, TINY)  # TINY avoids a division by 0.
    falling = (right - k) / np.maximum(right - centre, TINY)
    height = np.where(k < centre, rising, falling)
    return np.asarray(np.maximum(0, height))  # Outside its corners, a triangle is 0.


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
