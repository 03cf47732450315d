"""Alignments chosen by hand or by a ruler, to compare with the best one (chapter 07)."""

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Integers, as_floats, require_count
from asrlab.errors import AsrlabError
from asrlab.matching.steps import StepPattern, as_pattern, cells_paid, reach
from asrlab.matching.warping import as_local


def linear_path(test_frames: int, reference_frames: int) -> Integers:
    """The cells `(t, r)` nearest to the straight line between the corners.

    >>> linear_path(5, 3).tolist()
    [[0, 0], [1, 1], [2, 1], [3, 2], [4, 2]]
    """
    require_count(test_frames, "number of test frames")
    require_count(reference_frames, "number of reference frames")
    last = np.array([test_frames - 1, reference_frames - 1])
    steps = max(last.max(), 1)
    return np.asarray((2 * np.outer(np.arange(last.max() + 1), last) + steps) // (2 * steps))


def path_cost(local: ArrayLike, path: ArrayLike, steps: str | StepPattern = "symmetric") -> float:
    """The cost of a path of cells `(t, r)` that starts at `(0, 0)`. It may end anywhere.

    >>> path_cost([[1, 9], [9, 3]], [(0, 0), (1, 1)])
    8.0
    """
    pattern, local, points = as_pattern(steps), as_local(local), as_floats(path, "path")
    if points.ndim != 2 or points.shape[1] != 2 or len(points) == 0 or points[0].any():
        raise AsrlabError("A path is a list of cells (t, r) that starts with (0, 0).")
    if not ((points >= 0) & (points < local.shape) & (points == points.round())).all():
        raise AsrlabError(f"The path has a cell that is not in the grid of {local.shape} cells.")
    cells = [(int(t), int(r)) for t, r in points]
    # A step may span several cells, so one path can sometimes be cut into steps in several ways.
    costs = np.full(len(cells), np.inf)
    costs[0] = pattern.first_weight * local[0, 0]
    for index, (t, r) in enumerate(cells):
        for step in pattern.steps:
            paid, start, (across, up) = cells_paid(step, t, r), index - len(step), reach(step)
            visited = [(t - across, r - up), *(cell[:2] for cell in paid)]
            if start >= 0 and cells[start : index + 1] == visited:
                cost = sum(weight * local[column, row] for column, row, weight in paid)
                costs[index] = min(costs[index], costs[start] + cost)
    if costs[-1] == np.inf:
        stuck = cells[np.flatnonzero(np.isfinite(costs))[-1]]
        raise AsrlabError(f"No {pattern.name} step follows the path on from cell {stuck}.")
    return float(costs[-1])
