"""Type aliases, and the checks that turn a caller's values into clean ones."""

import math
from collections.abc import Mapping
from itertools import pairwise
from numbers import Integral, Real
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from asrlab.errors import AsrlabError

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Seconds: TypeAlias = float
Hertz: TypeAlias = float
Decibels: TypeAlias = float

# Three grids of this size take about a gigabyte.
MAX_GRID_CELLS = 40_000_000

Option = TypeVar("Option")


def as_floats(values: ArrayLike, name: str) -> Floats:
    try:
        array = np.asarray(values)
        if array.dtype.kind in "biufO":
            return np.asarray(array, dtype=np.float64, order="C")
    except (TypeError, ValueError):
        pass
    raise AsrlabError(
        f"The {name} is not an array of real numbers. Give numbers, in rows of equal length."
    )


def as_frames(values: ArrayLike, name: str, *, check_finite: bool = True) -> Floats:
    """A `(frames, dimensions)` array. A flat sequence has one number a frame."""
    frames = as_floats(values, name)
    if frames.ndim == 1:
        frames = frames[:, None]
    if frames.ndim != 2:
        raise AsrlabError(
            f"The {name} has shape {frames.shape}. Give an array of (frames, dimensions)."
        )
    if frames.size == 0:
        raise AsrlabError(f"The {name} is empty. Give at least one frame.")
    if check_finite and not np.isfinite(frames).all():
        first = np.flatnonzero(~np.isfinite(frames).all(axis=1))[0]
        raise AsrlabError(
            f"The {name} holds NaN or infinity, first at index {first}. Remove or replace it."
        )
    return frames


def as_signal(values: ArrayLike, name: str) -> Floats:
    """Two or more finite numbers in a row, or several such rows."""
    signal = as_floats(values, name)
    if signal.ndim == 0 or signal.shape[-1] < 2 or not np.isfinite(signal).all():
        raise AsrlabError(
            f"The {name} is too short, or holds NaN. Give two or more finite numbers."
        )
    return signal


def require_grid_fits(columns: int, rows: int, remedy: str) -> None:
    if columns * rows > MAX_GRID_CELLS:
        raise AsrlabError(
            f"A grid of {columns:,} by {rows:,} cells is too large to hold "
            f"(the limit is {MAX_GRID_CELLS:,} cells). {remedy}"
        )


def require_number(value: object, name: str, least: float = 0) -> None:
    if not (
        isinstance(value, (float, int, Real)) and math.isfinite(value) and float(value) >= least
    ):
        bound = f", {least:g} or more" if math.isfinite(least) else ""
        raise AsrlabError(f"The {name} is {value!r}. Give a finite number{bound}.")


def require_band(low: Hertz, high: Hertz) -> None:
    require_number(low, "low edge in Hz")
    require_number(high, "top edge in Hz")
    if low >= high:
        raise AsrlabError(f"The low edge ({low:g} Hz) must be below the top edge ({high:g} Hz).")


def require_count(value: object, name: str, least: int = 1) -> None:
    if not (isinstance(value, (int, Integral)) and int(value) >= least):
        raise AsrlabError(f"The {name} is {value!r}. Give a whole number, {least} or more.")


def choose(options: Mapping[str, Option], key: object, name: str) -> Option:
    if not isinstance(key, str) or key not in options:
        raise AsrlabError(f"There is no {name} {key!r}. Choose from: {', '.join(options)}.")
    return options[key]


def runs(values: np.ndarray) -> list[tuple[int, int]]:
    """The first index of each run of equal values, and the index after it."""
    changes = np.flatnonzero(values[1:] != values[:-1]) + 1
    return list(pairwise([0, *changes.tolist(), len(values)]))


def thinned(points: Floats, most: int) -> Floats:
    """Evenly chosen points, few enough to draw."""
    return points[:: 1 + len(points) // (most + 1)]
