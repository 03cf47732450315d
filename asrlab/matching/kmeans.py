"""k-means: find a few centres that stand for many points (chapter 05)."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, Integers, as_frames, require_count
from asrlab.errors import AsrlabError
from asrlab.matching.distances import local_distances


@dataclass(frozen=True, eq=False)
class KMeansResult:
    """The centres that `kmeans` found, and every iteration on the way (chapter 05).

    Attributes:
        converged: False if the iterations ran out before the centres stood still.
        history: `history[n]` has the centres to which iteration n assigned the points. Its shape
            is `(iterations, centres, dimensions)`.
        assignments: `assignments[n]` has the index of each point's centre in iteration n. Its
            shape is `(iterations, points)`.
        errors: `errors[n]` is the distortion in iteration n: the sum of the squared distances
            from the points to their centres.

    Examples:
        >>> from asrlab.matching import kmeans
        >>> result = kmeans([0, 2, 10, 12], 2, start=[0, 2])
        >>> result.errors.tolist(), result.labels.tolist()
        ([164.0, 24.0, 4.0], [0, 0, 1, 1])
    """

    converged: bool
    history: Floats = field(repr=False)
    assignments: Integers = field(repr=False)
    errors: Floats = field(repr=False)

    @property
    def centres(self) -> Floats:
        """The last centres, with the shape `(centres, dimensions)`."""
        return np.asarray(self.history[-1])

    @property
    def labels(self) -> Integers:
        """The index of each point's centre in the last iteration."""
        return np.asarray(self.assignments[-1])


def kmeans(
    points: ArrayLike,
    count: int,
    *,
    start: ArrayLike | None = None,
    seed: int = 0,
    rounds: int = 100,
) -> KMeansResult:
    """Group points around a few centres (chapter 05).

    A centre that wins no point stays where it is.

    Args:
        points: The points, with the shape `(points, dimensions)`. A flat list has one number a
            point.
        count: The number of centres.
        start: The first centres, with the shape `(count, dimensions)`. By default they are
            different points, chosen at random.
        seed: The seed of that random choice.
        rounds: The greatest number of iterations.

    Returns:
        The centres and each point's group, with the history of both.

    Examples:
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
    assignments = []
    errors = []
    converged = False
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
    distortion = squares.min(axis=1).sum()
    moved = centres.copy()
    for k in np.unique(nearest):
        moved[k] = points[nearest == k].mean(axis=0)  # the update step
    return nearest, distortion, moved


def _random_start(points: Floats, count: int, seed: int) -> Floats:
    distinct = np.unique(points, axis=0)
    if count > len(distinct):
        raise AsrlabError(
            f"{len(distinct)} different points cannot fill {count} groups. Ask for fewer groups."
        )
    shuffled = np.random.default_rng(seed).permutation(distinct)
    return np.asarray(shuffled[:count])
