"""Distances between single frames (chapters 05 and 07)."""

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, as_frames, choose, require_grid_fits
from asrlab.errors import AsrlabError

EUCLIDEAN = 0
SQUARED = 1
CITYBLOCK = 2
METRICS = {"euclidean": EUCLIDEAN, "sqeuclidean": SQUARED, "cityblock": CITYBLOCK}
# The differences between this many pairs of frames are held at a time.
PAIRS_AT_ONCE = 8192


def as_pair(
    test: ArrayLike, reference: ArrayLike, *, check_finite: bool = True
) -> tuple[Floats, Floats]:
    test = as_frames(test, "test sequence", check_finite=check_finite)
    reference = as_frames(reference, "reference sequence", check_finite=check_finite)
    if test.shape[1] != reference.shape[1]:
        raise AsrlabError(
            f"A test frame has {test.shape[1]} dimensions and a reference frame has "
            f"{reference.shape[1]}. Use the same features for both, as (frames, dimensions)."
        )
    return test, reference


def overflow_error() -> AsrlabError:
    return AsrlabError("The distances are too large for floating point. Scale the frames down.")


def local_distances(test: ArrayLike, reference: ArrayLike, metric: str = "euclidean") -> Floats:
    """The distance from every test frame to every reference frame (chapter 07).

    Args:
        test: Frames with the shape `(frames, dimensions)`. A flat list has one number a frame.
        reference: The frames to compare them with, which have as many dimensions.
        metric: How two frames are compared: "euclidean", "sqeuclidean" or "cityblock".

    Returns:
        A grid with the shape `(test frames, reference frames)`, in which `[t, r]` is the distance
        from test frame t to reference frame r.

    Examples:
        >>> local_distances([1, 5], [1, 2, 4]).tolist()
        [[0.0, 1.0, 3.0], [4.0, 3.0, 1.0]]
    """
    kind = choose(METRICS, metric, "metric")
    test, reference = as_pair(test, reference)
    require_grid_fits(len(test), len(reference), "Use shorter sequences, or dtw_distance.")
    local = np.empty((len(test), len(reference)))
    block = max(1, PAIRS_AT_ONCE // len(reference))
    for t in range(0, len(test), block):
        gaps = test[t : t + block, None] - reference  # [test frame, reference frame, dimension]
        if kind == CITYBLOCK:
            local[t : t + block] = np.abs(gaps).sum(axis=2)
        else:
            local[t : t + block] = np.einsum("trk,trk->tr", gaps, gaps)  # the sum of squares
    if local.max() == np.inf:
        raise overflow_error()
    if kind == EUCLIDEAN:
        np.sqrt(local, out=local)
    return local
