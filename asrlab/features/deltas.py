"""How fast the features change (chapter 03)."""

import numpy as np

from asrlab._arrays import Floats


def deltas(frames: Floats, reach: int = 2) -> Floats:
    """The slope of a line fitted to each frame and `reach` neighbours on either side."""
    padded = np.pad(frames, ((reach, reach), (0, 0)), mode="edge")
    offsets = range(-reach, reach + 1)
    weighted = sum(k * padded[reach + k : reach + k + len(frames)] for k in offsets)
    return np.asarray(weighted / sum(k * k for k in offsets))
