"""What is done to features across time: their slopes, and their mean (chapter 03)."""

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, as_frames, choose, require_count

METHODS = dict.fromkeys(["regression", "difference"])


def deltas(frames: ArrayLike, *, reach: int = 2, method: str = "regression") -> Floats:
    """How fast each feature changes from frame to frame (chapter 03).

    The first and the last frame are repeated beyond the ends.

    Args:
        frames: The features, with the shape `(frames, dimensions)`. A flat list has one number a
            frame.
        reach: How many frames to look at on either side.
        method: "regression" fits a line to all those frames, and "difference" uses only the
            outermost two.

    Returns:
        The change per frame, with the shape `(frames, dimensions)`.

    Examples:
        This feature rises by 2 a frame. The slopes are lower near the ends, where frames repeat.

        >>> deltas([0, 2, 4, 6, 8]).ravel().tolist()
        [1.0, 1.6, 2.0, 1.6, 1.0]
    """
    frames = as_frames(frames, "sequence of features")
    require_count(reach, "reach of the deltas")
    choose(METHODS, method, "delta method")
    nearest = 1 if method == "regression" else reach
    offsets = range(nearest, reach + 1)
    count = len(frames)
    padded = np.pad(frames, ((reach, reach), (0, 0)), mode="edge")
    rises = np.zeros(frames.shape)
    for k in offsets:
        later = padded[reach + k : reach + k + count]
        earlier = padded[reach - k : reach - k + count]
        rises += k * (later - earlier)
    divisor = 2 * sum(k * k for k in offsets)
    return rises / divisor


def subtract_mean(frames: ArrayLike) -> Floats:
    """Take each feature's mean over the recording away from it (chapter 03).

    A microphone adds about the same numbers to the cepstra of every frame, and this removes them.

    Args:
        frames: The features, with the shape `(frames, dimensions)`.

    Returns:
        New features of the same shape, in which each column has a mean of 0.

    Examples:
        >>> subtract_mean([[1, 10], [3, 30]]).tolist()
        [[-1.0, -10.0], [1.0, 10.0]]
    """
    frames = as_frames(frames, "sequence of features")
    return np.asarray(frames - frames.mean(axis=0))
