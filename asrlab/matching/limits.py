"""Windows and beams: ways to leave out cells that the best path is unlikely to use (chapter 07)."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from asrlab._support.arrays import Flags, Floats, Integers, require_count, require_number
from asrlab._support.jit import helper
from asrlab.errors import AsrlabError


@dataclass(frozen=True)
class Band:
    """Keep the cells with |t - r| <= `width` (Sakoe and Chiba's band)."""

    width: int

    def __post_init__(self) -> None:
        require_count(self.width, "band width", 0)

    def edges(self, columns: int, rows: int) -> tuple[Floats, Floats]:
        """Internal: the lowest and the highest row of each column."""
        if abs(columns - rows) > self.width:
            raise AsrlabError(
                f"A band of width {self.width} misses the last cell, because the sequences have "
                f"{columns} and {rows} frames. Widen it to {abs(columns - rows)} or more."
            )
        t = np.arange(columns, dtype=float)
        return t - self.width, t + self.width


@dataclass(frozen=True)
class Parallelogram:
    """Keep the cells that lie within `slope` and 1 / `slope` of both corners (Itakura's window)."""

    slope: float = 2.0

    def __post_init__(self) -> None:
        require_number(self.slope, "slope of the parallelogram", 1)

    def edges(self, columns: int, rows: int) -> tuple[Floats, Floats]:
        """Internal: the lowest and the highest row of each column."""
        if max(columns, rows) - 1 > self.slope * (min(columns, rows) - 1):
            raise AsrlabError(
                f"A parallelogram of slope {self.slope:g} cannot join the corners of sequences "
                f"with {columns} and {rows} frames. Raise the slope, or use no window."
            )
        t = np.arange(columns, dtype=float)
        left = t[::-1]
        return (
            np.maximum(t / self.slope, rows - 1 - left * self.slope),
            np.minimum(t * self.slope, rows - 1 - left / self.slope),
        )


Window: TypeAlias = Band | Parallelogram


def row_ranges(window: Window | None, columns: int, rows: int) -> Integers:
    """Two numbers for each column: the first row inside the window, and the row after the last."""
    if window is None:
        return np.repeat([[0], [rows]], columns, axis=1)
    if not isinstance(window, Window):
        raise AsrlabError(f"The window is {window!r}. Give Band(width) or Parallelogram(slope).")
    low, high = window.edges(columns, rows)
    rounding = 1e-9
    ranges = np.clip([np.ceil(low - rounding), np.floor(high + rounding) + 1], 0, rows)
    return np.asarray(ranges, dtype=np.int64)


@dataclass(frozen=True, kw_only=True)
class Beam:
    """In each column, keep the cells within `threshold` of the best, and at most `count`."""

    threshold: float | None = None
    count: int | None = None

    def __post_init__(self) -> None:
        if self.threshold is not None:
            require_number(self.threshold, "beam threshold")
        if self.count is not None:
            require_count(self.count, "beam count")


class BeamLimits(NamedTuple):
    threshold: float
    most: int


def beam_limits(beam: Beam | None, rows: int) -> BeamLimits:
    if beam is None:
        return BeamLimits(np.inf, rows)
    if not isinstance(beam, Beam):
        raise AsrlabError(f"The beam is {beam!r}. Give Beam(threshold=...) or Beam(count=...).")
    threshold = np.inf if beam.threshold is None else float(beam.threshold)
    return BeamLimits(threshold, int(beam.count or rows))


@helper
def prune(column: Floats, alive: Flags, threshold: float, count: int) -> None:
    """Mark the cells of a finished column that fall outside the beam."""
    alive[column > column.min() + threshold] = False
    if count < len(column):
        alive[np.argsort(column, kind="mergesort")[count:]] = False
