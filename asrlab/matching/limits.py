"""Windows and beams: ways to leave out cells that the best path is unlikely to use (chapter 07)."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from asrlab._support.arrays import Flags, Floats, Integers, require_count, require_number
from asrlab._support.jit import helper
from asrlab.errors import AsrlabError

ROUNDING = 1e-9  # A cell on the edge of a window stays inside, even after a rounding error.


@dataclass(frozen=True)
class Band:
    """Sakoe and Chiba's band: a window of the cells near the diagonal (chapter 07).

    Args:
        width: The cells with |t - r| <= `width` are kept. It must be at least the difference
            between the two sequences' lengths.

    Examples:
        >>> from asrlab.matching import dtw
        >>> dtw([1, 2, 3, 4], [1, 2, 3, 4], window=Band(1)).cells_filled
        10
    """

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
    """Itakura's window: the cells that a limited slope can join to both corners (chapter 07).

    Args:
        slope: The cells that lie between `slope` and 1 / `slope`, as seen from both corners, are
            kept. It is 1 or more.

    Examples:
        >>> from asrlab.matching import dtw
        >>> result = dtw([1, 2, 3, 4], [1, 2, 3, 4], window=Parallelogram(2))
        >>> result.inside.sum(axis=1).tolist()
        [1, 2, 2, 1]
    """

    slope: float = 2.0

    def __post_init__(self) -> None:
        require_number(self.slope, "slope of the parallelogram", 1)

    def edges(self, columns: int, rows: int) -> tuple[Floats, Floats]:
        """Internal: the lowest and the highest row of each column."""
        longer_side = max(columns, rows) - 1
        shorter_side = min(columns, rows) - 1
        if longer_side > self.slope * shorter_side:
            raise AsrlabError(
                f"A parallelogram of slope {self.slope:g} cannot join the corners of sequences "
                f"with {columns} and {rows} frames. Raise the slope, or use no window."
            )
        t = np.arange(columns, dtype=float)
        columns_left = t[::-1]
        last_row = rows - 1
        # One line of each pair starts at the first corner, and the other ends at the last.
        lowest = np.maximum(t / self.slope, last_row - columns_left * self.slope)
        highest = np.minimum(t * self.slope, last_row - columns_left / self.slope)
        return lowest, highest


Window: TypeAlias = Band | Parallelogram


def row_ranges(window: Window | None, columns: int, rows: int) -> Integers:
    """Two numbers for each column: the first row inside the window, and the row after the last."""
    if window is None:
        return np.repeat([[0], [rows]], columns, axis=1)
    if not isinstance(window, Window):
        raise AsrlabError(f"The window is {window!r}. Give Band(width) or Parallelogram(slope).")
    low, high = window.edges(columns, rows)
    first_rows = np.ceil(low - ROUNDING)
    end_rows = np.floor(high + ROUNDING) + 1
    ranges = np.clip([first_rows, end_rows], 0, rows)
    return np.asarray(ranges, dtype=np.int64)


@dataclass(frozen=True, kw_only=True)
class Beam:
    """A rule that keeps only the best cells of each column (chapter 07).

    A later step cannot build on a cell that was pruned, so the best path can be lost. The last
    column is not pruned.

    Args:
        threshold: Keep the cells whose cost is at most this far above the column's best.
        count: Keep at most this many cells.

    Examples:
        >>> from asrlab.matching import dtw
        >>> result = dtw([1, 2, 3, 4], [1, 2, 3, 4], beam=Beam(count=2))
        >>> result.alive.sum(axis=1).tolist()
        [2, 2, 2, 3]
    """

    threshold: float | None = None
    count: int | None = None

    def __post_init__(self) -> None:
        if self.threshold is not None:
            require_number(self.threshold, "beam threshold")
        if self.count is not None:
            require_count(self.count, "beam count")


class BeamLimits(NamedTuple):
    """A `Beam` as two plain numbers, which a compiled loop can take."""

    threshold: float
    most: int


def beam_limits(beam: Beam | None, rows: int) -> BeamLimits:
    if beam is None:
        return BeamLimits(np.inf, rows)
    if not isinstance(beam, Beam):
        raise AsrlabError(f"The beam is {beam!r}. Give Beam(threshold=...) or Beam(count=...).")
    threshold = np.inf if beam.threshold is None else float(beam.threshold)
    most = rows if beam.count is None else beam.count
    return BeamLimits(threshold, int(most))


@helper
def prune(column: Floats, alive: Flags, threshold: float, count: int) -> None:
    """Mark the cells of a finished column that fall outside the beam."""
    highest_kept = column.min() + threshold
    alive[column > highest_kept] = False
    if count < len(column):
        best_first = np.argsort(column, kind="mergesort")  # Of equal cells, the lower stays first.
        alive[best_first[count:]] = False
