"""Dynamic time warping, with the whole grid kept to look at (chapter 07)."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Flags, Floats, Integers, as_floats, as_frames, require_grid_fits
from asrlab._support.jit import Loop, helper
from asrlab.errors import AsrlabError
from asrlab.matching.distances import local_distances, overflow_error
from asrlab.matching.limits import Beam, BeamLimits, Window, beam_limits, prune, row_ranges
from asrlab.matching.steps import StepPattern, as_pattern, cells_paid, normalizer, reach

PASSES_PER_MOVE = 3  # Trying one move takes about as long as three passes of a simple loop.


class StepTable(NamedTuple):
    """Step s goes back by `moves[s, k]`, and pays `weights[s, k]` times d, for each k in turn."""

    moves: Integers
    weights: Floats
    first_weight: float


@dataclass(frozen=True, eq=False)
class DtwResult:
    """The best alignment and its working, as `dtw` gives them (chapter 07).

    Every grid has the shape `(test frames, reference frames)`, and is indexed `[t, r]` from 0.

    Attributes:
        cost: The cost of the best path, which is the last cell of `total`.
        distance: The cost per unit of weight. With symmetric steps it is the cost / (T + R).
        path: The cells `(t, r)` that the alignment pays for, with the shape `(cells, 2)`.
        local: The grid d of local distances.
        total: The grid D: the cost of the best path into each cell, or infinity.
        pointers: For each cell, the index in `steps.steps` of the step that won it, or -1.
        inside: For each cell, whether it is in the window.
        alive: For each cell, whether it was reached and not pruned.
        steps: The step pattern that was used.

    Examples:
        >>> from asrlab.matching import dtw
        >>> result = dtw([1, 2, 5], [1, 5])
        >>> result.total.tolist()
        [[0.0, 4.0], [1.0, 4.0], [5.0, 1.0]]
        >>> result.path.tolist()
        [[0, 0], [1, 0], [2, 1]]
    """

    cost: float
    distance: float
    path: Integers = field(repr=False)
    local: Floats = field(repr=False)
    total: Floats = field(repr=False)
    pointers: Integers = field(repr=False)
    inside: Flags = field(repr=False)
    alive: Flags = field(repr=False)
    steps: StepPattern = field(repr=False)

    @property
    def cells_filled(self) -> int:
        """How many cells of the grid a path has reached."""
        return int(np.isfinite(self.total).sum())


def dtw(
    test: ArrayLike,
    reference: ArrayLike,
    steps: str | StepPattern = "symmetric",
    metric: str = "euclidean",
    *,
    window: Window | None = None,
    beam: Beam | None = None,
) -> DtwResult:
    """Align two sequences at the least cost, by dynamic time warping (chapter 07).

    The first cell counts as a diagonal step. If the steps, the window or the beam leave no path,
    an `AsrlabError` says which of them is the cause.

    Args:
        test: The frames to recognize, with the shape `(frames, dimensions)`. A flat list has one
            number a frame.
        reference: The frames to compare them with, which have as many dimensions.
        steps: A name from `STEP_PATTERNS`, or a `StepPattern`.
        metric: How two frames are compared: "euclidean", "sqeuclidean" or "cityblock".
        window: A `Band` or a `Parallelogram` in which the path must stay.
        beam: A `Beam` that prunes each column but the last.

    Returns:
        The best path and its cost, with the grids that led to them.

    Examples:
        Only the last frames differ, by 1. A diagonal step pays that twice, and T + R is 8.

        >>> result = dtw([1, 1, 5, 2], [1, 5, 5, 3])
        >>> result.cost, result.distance
        (2.0, 0.25)
    """
    local = local_distances(test, reference, metric)
    return dtw_from_distances(local, steps, window=window, beam=beam)


def dtw_from_distances(
    local: ArrayLike,
    steps: str | StepPattern = "symmetric",
    *,
    window: Window | None = None,
    beam: Beam | None = None,
) -> DtwResult:
    """`dtw` for local distances of your own (chapter 07).

    Args:
        local: A grid with the shape `(test frames, reference frames)`, in which `[t, r]` is the
            distance from test frame t to reference frame r.
        steps: A name from `STEP_PATTERNS`, or a `StepPattern`.
        window: A `Band` or a `Parallelogram` in which the path must stay.
        beam: A `Beam` that prunes each column but the last.

    Returns:
        The best path and its cost, with the grids that led to them.

    Examples:
        >>> dtw_from_distances([[1, 9], [1, 9], [9, 1]]).path.tolist()
        [[0, 0], [1, 0], [2, 1]]
    """
    result = search(local, as_pattern(steps), window, beam)
    if len(result.path) == 0:
        raise no_path_error(result.local.shape, result.steps, window, beam)
    return result


def as_local(local: ArrayLike) -> Floats:
    name = "grid of local distances"
    if as_floats(local, name).ndim != 2:
        raise AsrlabError(f"The {name} needs two axes: (test frames, reference frames).")
    return as_frames(local, name)


def search(
    local: ArrayLike, pattern: StepPattern, window: Window | None, beam: Beam | None
) -> DtwResult:
    """Fill the grid. If the last cell is out of reach, the cost is infinite and the path empty."""
    local = as_local(local).copy()
    columns, rows = local.shape
    require_grid_fits(columns, rows, "Use shorter sequences.")
    first_rows, end_rows = row_ranges(window, columns, rows)
    r = np.arange(rows)
    inside = (first_rows[:, None] <= r) & (r < end_rows[:, None])
    moves, weights = pattern.tables
    steps = StepTable(moves, weights, pattern.first_weight)
    loop = accumulate.sized(PASSES_PER_MOVE * local.size * weights.size)
    total, pointers, alive = loop(local, inside, steps, beam_limits(beam, rows))
    cost = float(total[-1, -1])
    path = backtrace(pointers, pattern) if cost < np.inf else np.empty((0, 2), np.int64)
    distance = cost / normalizer(pattern, columns, rows)
    return DtwResult(cost, distance, path, local, total, pointers, inside, alive, pattern)


@Loop
def accumulate(
    d: Floats, inside: Flags, steps: StepTable, beam: BeamLimits
) -> tuple[Floats, Integers, Flags]:
    """`inside` marks the cells of the window, and `alive` those that a later step may build on."""
    T, R = d.shape
    D = np.full((T, R), np.inf)
    pointers = np.full((T, R), -1)
    alive = np.zeros((T, R), np.bool_)
    D[0, 0] = steps.first_weight * d[0, 0]
    for t in range(T):
        for r in range(R):
            for step in range(len(steps.moves)):
                t0, r0, cost = step_back(t, r, steps.moves[step], steps.weights[step], d, inside)
                is_allowed = cost < np.inf and alive[t0, r0]
                if is_allowed and D[t0, r0] + cost < D[t, r]:
                    D[t, r] = D[t0, r0] + cost
                    pointers[t, r] = step
            alive[t, r] = D[t, r] < np.inf
        if t < T - 1:
            prune(D[t], alive[t], beam.threshold, beam.most)
    return D, pointers, alive


@helper
def step_back(
    t: int, r: int, moves: Integers, weights: Floats, d: Floats, inside: Flags
) -> tuple[int, int, float]:
    """Where a step into (t, r) starts, and its cost. `moves[k]` is (across, up), last first."""
    cost = 0.0
    for k in range(len(moves)):
        across = moves[k, 0]
        up = moves[k, 1]
        if not inside[t, r] or t < across or r < up:
            return t, r, np.inf
        cost += weights[k] * d[t, r]
        t -= across
        r -= up
    return t, r, cost


def backtrace(pointers: Integers, pattern: StepPattern) -> Integers:
    """Follow the pointers back from the last cell, and give the path from the first."""
    T, R = pointers.shape
    t = T - 1
    r = R - 1
    cells = []
    while t > 0 or r > 0:
        step = pattern.steps[pointers[t, r]]
        for column, row, _ in reversed(cells_paid(step, t, r)):
            cells.append((column, row))
        across, up = reach(step)
        t -= across
        r -= up
    cells.append((0, 0))
    return np.array(cells[::-1])


def no_path_error(
    shape: tuple[int, ...], pattern: StepPattern, window: Window | None, beam: Beam | None = None
) -> AsrlabError:
    """Find which limit is at fault, by lifting them one at a time."""

    def has_path(window: Window | None) -> bool:
        return len(search(np.zeros(shape), pattern, window, None).path) > 0

    if has_path(window):
        if beam is None:
            return overflow_error()
        return AsrlabError("The beam pruned every path to the last cell. Widen the beam.")
    if window is not None and has_path(None):
        return AsrlabError(
            f"No path of {pattern.name} steps stays inside {window}. Widen the window."
        )
    return AsrlabError(
        f"The slopes of {pattern.name} steps cannot join {shape[0]} test frames to {shape[1]} "
        "reference frames. Use symmetric steps, which have no limit on slope."
    )
