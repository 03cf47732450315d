"""What is done to features across time: their slopes, and their mean (chapter 03)."""

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, as_frames, choose, require_count

METHODS = {
    "regression": lambda reach: range(1, reach + 1),
    "difference": lambda reach: range(reach, reach + 1),
}


def deltas(frames: ArrayLike, *, reach: int = 2, method: str = "regression") -> Floats:
    """The change per frame of each feature, seen over `reach` frames on either side.

    "regression" fits a line to all those frames, and "difference" uses only the outermost two.
    The first and the last frame are repeated beyond the ends.

    >>> deltas([0, 2, 4, 6, 8])[2]
    array([2.])
    """
    frames = as_frames(frames, "sequence of features")
    require_count(reach, "reach of the deltas")
    offsets = choose(METHODS, method, "delta method")(reach)
    padded, count = np.pad(frames, ((reach, reach), (0, 0)), mode="edge"), len(frames)
    rises = sum(k * (padded[reach + k :][:count] - padded[reach - k :][:count]) for k in offsets)
    return np.asarray(rises / (2 * sum(k * k for k in offsets)))


def subtract_mean(frames: ArrayLike) -> Floats:
    """Take each feature's mean over the recording away from it."""
    frames = as_frames(frames, "sequence of features")
    return np.asarray(frames - frames.mean(axis=0))
