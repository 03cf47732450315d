"""How far a network really looks, whatever it claims."""

import numpy as np


def measured_context(network, seed):
    """The frames before and after that a score depends on, found by changing one frame."""
    frames = np.random.default_rng(seed).normal(size=(30, 2))
    changed = frames + (np.arange(30) == 15)[:, None]
    moved = network.log_posteriors(changed) != network.log_posteriors(frames)
    reached = np.flatnonzero(moved.any(axis=1))
    return reached[-1] - 15, 15 - reached[0]
