"""Two ways to score frames with a network (chapter 15). Each takes a whole utterance."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.models import Mixtures, Network


@dataclass(frozen=True, eq=False)
class Hybrid:
    """By Bayes' rule, a posterior over its prior is a likelihood, but for a constant."""

    network: Network
    log_priors: Floats

    def scores(self, frames: Floats) -> Floats:
        return self.network.log_posteriors(frames) - self.log_priors


@dataclass(frozen=True, eq=False)
class Tandem:
    """Mixtures score the frames with the network's log posteriors, projected, beside them."""

    network: Network
    projection: Floats
    mixtures: Mixtures

    def scores(self, frames: Floats) -> Floats:
        features = tandem_features(self.network, self.projection, frames)
        return self.mixtures.scores(features)


Scorer: TypeAlias = Mixtures | Hybrid | Tandem


def tandem_features(network: Network, projection: Floats, frames: Floats) -> Floats:
    projected = network.log_posteriors(frames) @ projection
    return np.hstack([frames, projected])


def main_directions(logs: Floats, count: int) -> Floats:
    """The uncorrelated directions along which log posteriors vary most, as columns.

    What all of a frame's logs have in common comes from the softmax, so it is left out.
    """
    size = logs.shape[1]
    centring = np.eye(size) - 1 / size  # It takes from each row its own mean.
    covariance = np.cov(logs @ centring, rowvar=False)
    _, smallest_first = np.linalg.eigh(covariance)
    largest_first = smallest_first[:, ::-1]
    kept = min(count, size - 1)  # Centring has left one direction with no variance.
    return np.asarray(centring @ largest_first[:, :kept])
