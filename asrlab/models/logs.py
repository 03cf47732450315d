"""Arithmetic on the logarithms of probabilities, which do not underflow (chapter 10)."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, as_floats
from asrlab._support.jit import helper
from asrlab.errors import AsrlabError

# A probability this far below another, in logs, is lost in the rounding of their sum.
NEGLIGIBLE = 37.0
SUM_TOLERANCE = 1e-6


@helper
def log_add(x: float, y: float) -> float:
    """Add two probabilities without leaving their logarithms (chapter 10).

    Args:
        x: The natural log of one probability. Minus infinity stands for a probability of 0.
        y: The natural log of the other.

    Returns:
        log(exp(x) + exp(y)). It is right even where exp(x) and exp(y) are too small to hold.

    Examples:
        Doubling a probability adds log 2 = 0.693 to its logarithm.

        >>> round(log_add(-1000, -1000), 3)
        -999.307
    """
    high = max(x, y)
    low = min(x, y)
    if low <= high - NEGLIGIBLE:
        return high
    return high + math.log(1 + math.exp(low - high))


def log_sum(logs: Floats, axis: int = -1) -> Floats:
    """`log_add` along an axis."""
    high = logs.max(axis=axis, keepdims=True)
    high[np.isinf(high)] = 0  # Infinity less infinity would be NaN.
    relative_total = np.exp(logs - high).sum(axis=axis)
    return np.asarray(log_of(relative_total) + high.squeeze(axis))


def log_of(probabilities: ArrayLike) -> Floats:
    """The log of 0 is minus infinity, with no warning."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(probabilities))


def as_shares(values: ArrayLike, name: str, rows: Sequence[object] | None = None) -> Floats:
    """A copy of probabilities that add up to 1, or of a table whose named `rows` each do."""
    shares = as_floats(values, name).copy()
    shape_of_rows = () if rows is None else (len(rows),)
    if shares.size == 0 or shares.shape[:-1] != shape_of_rows:
        wanted = "a list" if rows is None else f"a table of {len(rows)} rows"
        raise AsrlabError(f"The {name} has shape {shares.shape}. Give {wanted} of probabilities.")
    for index, row in enumerate(np.atleast_2d(shares)):
        place = f"The {name}" if rows is None else f"Row {rows[index]} of the {name}"
        if not (row >= 0).all():
            raise AsrlabError(f"{place} holds {row.min():g}. Give probabilities, from 0 to 1.")
        require_sum_of_one(row.sum(), place)
    return shares


def require_sum_of_one(total: float, place: str) -> None:
    if not abs(total - 1) <= SUM_TOLERANCE:
        raise AsrlabError(f"{place} adds up to {total:.7g}. Make it add up to 1.")


def draw(probabilities: Floats, random: np.random.Generator) -> int:
    """An index, at random. This is several times as fast as `random.choice`."""
    edges = list(accumulate(probabilities.tolist()))
    point = random.random() * edges[-1]
    return bisect_right(edges, point)
