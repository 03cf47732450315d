"""Fit a speaker's frames to a model by one linear map: fMLLR (chapter 14)."""

from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Floats, Integers
from asrlab.models.emissions import Mixtures
from asrlab.models.gaussians import Gaussians
from asrlab.models.logs import log_of
from asrlab.models.mixture import share_out

PRIOR_FRAMES = 300.0
SWEEPS = 8


class Transform(NamedTuple):
    matrix: Floats
    shift: Floats

    def __call__(self, frames: Floats) -> Floats:
        return frames @ self.matrix.T + self.shift


def fit_transform(
    frames: Floats, densities: Integers, model: Mixtures, prior_frames: float = PRIOR_FRAMES
) -> Transform:
    """The map under which frame t is likeliest in the diagonal mixture `densities[t]`.

    A map could win by squeezing all frames together, so each frame also scores log |det|.
    `prior_frames` frames that already fit the model keep a map from little speech near no change.
    """
    precisions, pulls = _targets(frames, densities, model)
    extended = np.column_stack([frames, np.ones(len(frames))])
    squares, products = _prior(model.gaussians, prior_frames)
    squares += [(extended.T * weights) @ extended for weights in precisions.T]
    products += pulls.T @ extended
    size, count = frames.shape[1], len(frames) + prior_frames
    rows, inverses = np.eye(size, size + 1), np.linalg.inv(squares)
    for i in list(range(size)) * SWEEPS:  # With the other rows held, the best row has a formula.
        cofactors = np.append(np.linalg.solve(rows[:, :-1], np.eye(size)[i]), 0)
        a, b = cofactors @ inverses[i] @ cofactors, cofactors @ inverses[i] @ products[i]
        step = (np.sqrt(b * b + 4 * a * count) - b) / (2 * a)
        rows[i] = (step * cofactors + products[i]) @ inverses[i]
    return Transform(rows[:, :-1], rows[:, -1])


def _targets(frames: Floats, densities: Integers, model: Mixtures) -> tuple[Floats, Floats]:
    """For each frame, 1 / variance and mean / variance, averaged over its Gaussians by share."""
    members = model.members[densities]
    means, precisions = model.gaussians.means[members], 1 / model.gaussians.covariances[members]
    logs = 0.5 * (np.log(precisions) - (frames[:, None] - means) ** 2 * precisions).sum(axis=2)
    shares = share_out(logs + log_of(model.weights[densities]))[1][:, :, None]
    return (shares * precisions).sum(axis=1), (shares * precisions * means).sum(axis=1)


def _prior(gaussians: Gaussians, count: float) -> tuple[Floats, Floats]:
    """The same sums as for real frames, for `count` frames that the Gaussians themselves emit."""
    weights = count / len(gaussians) / gaussians.covariances
    means = np.column_stack([gaussians.means, np.ones(len(gaussians))])
    spreads = np.pad(weights.T @ gaussians.covariances, ((0, 0), (0, 1)))
    squares = [(means.T * w) @ means + np.diag(s) for w, s in zip(weights.T, spreads, strict=True)]
    return np.array(squares), (weights * gaussians.means).T @ means
