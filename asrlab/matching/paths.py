"""Alignments chosen by hand or by a ruler, to compare with the best one (chapter 07)."""

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Integers, as_floats, require_count
from asrlab.errors import AsrlabError
from asrlab.matching.steps import StepPattern, as_pattern, cells_paid, reach
from asrlab.matching.warping import as_local


def linear_path(test_frames: int, reference_frames: int) -> Integers:
    """The path that stretches one sequence evenly onto the other (chapter 07).

    Args:
        test_frames: The number of frames in the test.
        reference_frames: The number of frames in the reference.

    Returns:
        The cells `(t, r)` nearest to the straight line between the corners, counted from 0. There
        is one for each frame of the longer sequence.

    Examples:
        >>> linear_path(5, 3).tolist()
        [[0, 0], [1, 1], [2, 1], [3, 2], [4, 2]]
    """
    require_count(test_frames, "number of test frames")
    require_count(reference_frames, "number of reference frames")
    last_cell = np.array([test_frames - 1, reference_frames - 1])
    cell_count = last_cell.max() + 1
    steps = max(cell_count - 1, 1)
    # Cell n is n × last_cell / steps. Whole numbers round that exactly, with a half going up.
    numerators = np.outer(np.arange(cell_count), last_cell)
    return np.asarray((2 * numerators + steps) // (2 * steps))


def path_cost(local: ArrayLike, path: ArrayLike, steps: str | StepPattern = "symmetric") -> float:
    """The cost of a path of your own, to compare with the best one (chapter 07).

    Args:
        local: The local distances, with the shape `(test frames, reference frames)`.
        path: The cells `(t, r)`, starting with `(0, 0)`. It may end anywhere.
        steps: A name from `STEP_PATTERNS`, or a `StepPattern`. The path must be made of its steps.

    Returns:
        The weighted sum of the local distances along the path. It is not divided by a length.

    Examples:
        The first cell and the diagonal step each have a weight of 2.

        >>> path_cost([[1, 9], [9, 3]], [(0, 0), (1, 1)])
        8.0
    """
    pattern = as_pattern(steps)
    local = as_local(local)
    cells = _as_cells(path, local.shape)
    # A step may span several cells, so one path can sometimes be cut into steps in several ways.
    costs = np.full(len(cells), np.inf)
    costs[0] = pattern.first_weight * local[0, 0]
    for index, (t, r) in enumerate(cells):
        for step in pattern.steps:
            start = index - len(step)
            across, up = reach(step)
            paid = cells_paid(step, t, r)
            visited = [(t - across, r - up)]
            visited += [(column, row) for column, row, _ in paid]
            if start >= 0 and cells[start : index + 1] == visited:
                cost = sum(weight * local[column, row] for column, row, weight in paid)
                costs[index] = min(costs[index], costs[start] + cost)
    if costs[-1] == np.inf:
        reached = np.flatnonzero(np.isfinite(costs))
        stuck = cells[reached[-1]]
        raise AsrlabError(f"No {pattern.name} step follows the path on from cell {stuck}.")
    return float(costs[-1])


def _as_cells(path: ArrayLike, shape: tuple[int, ...]) -> list[tuple[int, int]]:
    points = as_floats(path, "path")
    has_pairs = points.shape[1:] == (2,) and len(points) > 0
    if not has_pairs or points[0].tolist() != [0, 0]:
        raise AsrlabError("A path is a list of cells (t, r) that starts with (0, 0).")
    is_inside = (points >= 0) & (points < shape)
    is_whole = points == points.round()
    if not (is_inside & is_whole).all():
        raise AsrlabError(f"The path has a cell that is not in the grid of {shape} cells.")
    return [(int(t), int(r)) for t, r in points]
