"""Perceptual linear prediction (chapter 04)."""

from dataclasses import dataclass

import numpy as np

from asrlab._support.arrays import Floats, require_count
from asrlab.errors import AsrlabError
from asrlab.features.lpc import Prediction, levinson_durbin

LOUDNESS_ROOT = 3  # Loudness grows as the cube root of power.
# The bends of the equal-loudness curve, as squares of angular frequencies.
LOW_BEND = 6.3e6  # about 400 Hz
MIDDLE_BEND = 56.8e6  # about 1200 Hz
HIGH_BEND = 0.38e9  # about 3100 Hz


@dataclass(frozen=True, eq=False)
class PlpStages:
    """The bands weighted for equal loudness, their cube roots, and the predictor of those."""

    weighted: Floats
    loudness: Floats
    prediction: Prediction


def equal_loudness(frequency: Floats) -> Floats:
    """The ear's sensitivity to power at each frequency, by Hermansky's formula (1990)."""
    omega_squared = (2 * np.pi * frequency) ** 2
    numerator = (omega_squared + MIDDLE_BEND) * omega_squared**2
    denominator = (omega_squared + LOW_BEND) ** 2 * (omega_squared + HIGH_BEND)
    return np.asarray(numerator / denominator)


def plp_stages(bands: Floats, centres: Floats, order: int) -> PlpStages:
    """From the powers of mel bands at the frequencies `centres` to a predictor."""
    require_count(order, "order")
    if order > len(centres):
        raise AsrlabError(
            f"{len(centres)} filters are too few for order {order}. Use more filters."
        )
    weighted = bands * equal_loudness(centres)
    loudness = np.cbrt(weighted)
    # The outermost bands stand in for the two ends of the spectrum, where there is no filter.
    spectrum = np.concatenate([loudness[..., :1], loudness, loudness[..., -1:]], axis=-1)
    # The inverse DFT of a power spectrum is the autocorrelation.
    autocorrelation = np.fft.irfft(spectrum)[..., : order + 1]
    return PlpStages(weighted, loudness, levinson_durbin(autocorrelation))
