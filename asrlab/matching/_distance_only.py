"""The DTW distance alone, from a few columns of memory (chapter 07).

The recurrence is that of `warping.accumulate`, arranged for speed. Read that one first.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import MAX_GRID_CELLS, Floats, Integers, choose
from asrlab._support.jit import Loop, helper, stays_plain
from asrlab.errors import AsrlabError
from asrlab.matching.distances import CITYBLOCK, EUCLIDEAN, METRICS, as_pair, local_distances
from asrlab.matching.limits import Window, row_ranges
from asrlab.matching.steps import StepPattern, as_pattern, normalizer
from asrlab.matching.warping import no_path_error

NO_WINDOW = np.empty((2, 0), np.int64)
NEAREST = np.array([[[1, 1]], [[1, 0]], [[0, 1]]])
# A loop of fixed length is unrolled, and speech features come in thirteens.
GROUP = 13
# Vector instructions take this many rows at once, and rows left over are slow.
LANES = 8
# An index that cannot be negative needs no check, which lets a loop use vector instructions.
Row = np.uint64


def dtw_distance(
    test: ArrayLike,
    reference: ArrayLike,
    steps: str | StepPattern = "symmetric",
    metric: str = "euclidean",
    *,
    window: Window | None = None,
) -> float:
    """The DTW distance alone, without the grid or the path (chapter 07).

    It is `dtw(...).distance`, but faster, and its memory grows only with the sequences' length.

    Args:
        test: The frames to recognize, with the shape `(frames, dimensions)`. A flat list has one
            number a frame.
        reference: The frames to compare them with, which have as many dimensions.
        steps: A name from `STEP_PATTERNS`, or a `StepPattern`.
        metric: How two frames are compared: "euclidean", "sqeuclidean" or "cityblock".
        window: A `Band` or a `Parallelogram` in which the path must stay.

    Returns:
        The cost of the best path, per unit of weight.

    Examples:
        >>> dtw_distance([1, 1, 5, 2], [1, 5, 5, 3])
        0.25
    """
    pattern = as_pattern(steps)
    # The loop reports NaN itself, which is cheaper than a pass over both arrays beforehand.
    test, reference = as_pair(test, reference, check_finite=False)
    distance = distance_or_infinity(test, reference, pattern, metric, window)
    if math.isfinite(distance):
        return distance
    as_pair(test, reference)
    if len(test) * len(reference) > MAX_GRID_CELLS:
        raise AsrlabError(
            f"No path of {pattern.name} steps joins {len(test)} test frames to "
            f"{len(reference)} reference frames. Use symmetric steps, or a wider window."
        )
    raise no_path_error((len(test), len(reference)), pattern, window)


def distance_or_infinity(
    test: Floats, reference: Floats, pattern: StepPattern, metric: str, window: Window | None = None
) -> float:
    columns, rows = len(test), len(reference)
    ranges = NO_WINDOW if window is None else row_ranges(window, columns, rows)
    kind = choose(METRICS, metric, "metric")
    is_small = window is None and stays_plain(2 * columns * rows) and _survey(pattern.tables[0])[1]
    if is_small and np.isfinite(test).all() and np.isfinite(reference).all():
        return _uncompiled(local_distances(test, reference, metric), pattern)
    cost = last_total.sized((test.shape[1] + 2 * GROUP) * columns * rows)(
        test, reference, kind, *pattern.tables, pattern.first_weight, ranges
    )
    return float(cost) / normalizer(pattern, columns, rows)


def _uncompiled(local: Floats, pattern: StepPattern) -> float:
    """Without numba, most of the time would go on the local distances, so numpy finds those."""
    weights, total = pattern.tables[1], np.full((2, local.shape[1]), np.inf)
    total[0] = np.cumsum([pattern.first_weight * local[0, 0], *weights[2, 0] * local[0, 1:]])
    for t in range(1, len(local)):
        _fill_nearest(total, local[t], weights, t % 2, 0, local.shape[1])
    return float(total[(len(local) - 1) % 2, -1]) / normalizer(pattern, *local.shape)


@Loop
def last_total(
    test: Floats,
    reference: Floats,
    metric: int,
    moves: Integers,
    weights: Floats,
    first_weight: float,
    ranges: Integers,
) -> float:
    """D(T, R), or NaN if a frame is not finite."""
    T, R = len(test), len(reference)
    ring, nearest = _survey(moves)
    references, finite = _by_dimension(reference)
    frame, distances = np.zeros(len(references)), np.empty(R + LANES)
    # Column t lives at t & ring.
    total, local = np.full((ring + 1, R), np.inf), np.full((ring + 1, R), np.inf)
    for t in range(T):
        now, first, end = t & ring, 0, R
        if ranges.size:
            first, end = ranges[0, t], max(ranges[0, t], ranges[1, t])
            if t > ring:
                for r in range(ranges[0, t - ring - 1], ranges[1, t - ring - 1]):
                    total[now, r] = local[now, r] = np.inf
        for k in range(test.shape[1]):
            frame[k] = test[t, k]
            finite &= abs(frame[k]) < np.inf
        padded_end = end + (first - end) % LANES
        _measure(frame, references, metric, Row(first), Row(padded_end), distances)
        if nearest and t > 0:
            _fill_nearest(total, distances, weights, now, first, end)
            continue
        local[now, first:end] = distances[first:end]
        if t == 0:
            total[0, 0], first = first_weight * distances[0], 1
        _fill_any(total, local, moves, weights, t, first, end)
    return float(total[(T - 1) & ring, R - 1]) if finite else np.nan


@helper
def _survey(moves: Integers) -> tuple[int, bool]:
    """A mask (2 ** n - 1) that covers the longest step, and whether these are the usual three."""
    ring, nearest = 1, moves.shape == NEAREST.shape
    for step in range(len(moves)):
        across = 0
        for k in range(moves.shape[1]):
            across += moves[step, k, 0]
        while ring < across:
            ring = 2 * ring + 1
        for axis in range(2):
            nearest = nearest and moves[step, 0, axis] == NEAREST[step, 0, axis]
    return ring, nearest


@helper
def _by_dimension(frames: Floats) -> tuple[Floats, bool]:
    """Transpose, and pad with zeros to whole groups and lanes. Also: is it all finite?"""
    count, dimensions = frames.shape
    padded = np.zeros((dimensions + -dimensions % GROUP, count + LANES))
    finite = True
    for k in range(dimensions):
        for index in range(count):
            padded[k, index] = frames[index, k]
            finite &= abs(frames[index, k]) < np.inf
    return padded, finite


@helper
def _measure(
    frame: Floats, references: Floats, metric: int, first: Row, end: Row, distances: Floats
) -> None:
    for group in range(0, len(frame), GROUP):
        for r in range(first, end):
            distance = distances[r] if group else 0.0
            for k in range(GROUP):
                gap = frame[Row(group + k)] - references[Row(group + k), r]
                distance += abs(gap) if metric == CITYBLOCK else gap * gap
            distances[r] = distance
    if metric == EUCLIDEAN:
        for r in range(first, end):
            distances[r] = math.sqrt(distances[r])


@helper
def _fill_nearest(
    total: Floats, distances: Floats, weights: Floats, now: int, first: int, end: int
) -> None:
    """The usual three steps, with the neighbours kept in registers."""
    diagonal_weight, across_weight, up_weight = weights[0, 0], weights[1, 0], weights[2, 0]
    below, corner = np.inf, total[1 - now, first - 1] if first > 0 else np.inf
    for r in range(Row(first), Row(end)):
        beside, distance = total[1 - now, r], distances[r]
        diagonal, across = corner + diagonal_weight * distance, beside + across_weight * distance
        best, up = diagonal if diagonal < across else across, below + up_weight * distance
        total[now, r] = below = up if up < best else best
        corner = beside


@helper
def _fill_any(
    total: Floats, local: Floats, moves: Integers, weights: Floats, t: int, first: int, end: int
) -> None:
    ring = len(total) - 1
    for r in range(first, end):
        best = np.inf
        for step in range(len(moves)):
            t0, r0, cost = t, r, 0.0
            for k in range(moves.shape[1]):
                if t0 < moves[step, k, 0] or r0 < moves[step, k, 1]:
                    break
                if local[t0 & ring, r0] == np.inf:  # outside the window
                    break
                cost += weights[step, k] * local[t0 & ring, r0]
                t0, r0 = t0 - moves[step, k, 0], r0 - moves[step, k, 1]
            else:
                best = min(best, total[t0 & ring, r0] + cost)
        total[t & ring, r] = best
