"""k-means: find a few centres that stand for many points (chapter 05)."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, Integers, as_frames, require_count
from asrlab.errors import AsrlabError
from asrlab.matching.distances import local_distances


@dataclass(frozen=True, eq=False)
class KMeansResult:
    """In iteration n, the points were assigned to the centres `history[n]`, as `assignments[n]`.

    `errors[n]` is the distortion: the sum of their squared distances. `converged` is False if the
    iterations ran out.
    """

    converged: bool
    history: Floats = field(repr=False)
    assignments: Integers = field(repr=False)
    errors: Floats = field(repr=False)

    @property
    def centres(self) -> Floats:
        return np.asarray(self.history[-1])

    @property
    def labels(self) -> Integers:
        return np.asarray(self.assignments[-1])


def kmeans(
    points: ArrayLike,
    count: int,
    *,
    start: ArrayLike | None = None,
    seed: int = 0,
    rounds: int = 100,
) -> KMeansResult:
    """Group `(points, dimensions)` round `count` centres, from `start` or from random points.

    `rounds` is the most iterations. A centre that wins no point stays where it is.

    >>> kmeans([0, 2, 10, 12], 2, start=[0, 2]).centres.ravel().tolist()
    [1.0, 11.0]
    """
    points = as_frames(points, "list of points")
    require_count(count, "number of centres")
    require_count(rounds, "number of rounds")
    centres = _random_start(points, count, seed) if start is None else as_frames(start, "start")
    if centres.shape != (count, points.shape[1]):
        raise AsrlabError(f"The start must be {count} centres of {points.shape[1]} numbers each.")
    history: list[Floats] = []
    assignments, errors, converged = [], [], False
    while len(history) < rounds and not converged:
        history.append(centres)
        nearest, error, centres = assign_and_move(points, centres)
        assignments.append(nearest)
        errors.append(error)
        converged = np.array_equal(centres, history[-1])
    return KMeansResult(converged, np.array(history), np.array(assignments), np.array(errors))


def assign_and_move(points: Floats, centres: Floats) -> tuple[Integers, float, Floats]:
    """One iteration: each point's centre, the distortion, and the new centres."""
    squares = local_distances(points, centres, "sqeuclidean")  # a row for each point
    nearest = squares.argmin(axis=1)  # the assignment step
    moved = centres.copy()
    for k in np.unique(nearest):
        moved[k] = points[nearest == k].mean(axis=0)  # the update step
    return nearest, squares.min(axis=1).sum(), moved


def _random_start(points: Floats, count: int, seed: int) -> Floats:
    distinct = np.unique(points, axis=0)
    if count > len(distinct):
        raise AsrlabError(
            f"{len(distinct)} different points cannot fill {count} groups. Ask for fewer groups."
        )
    return np.asarray(np.random.default_rng(seed).permutation(distinct)[:count])
