"""A weighted sum of Gaussians (chapter 11)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, require_count
from asrlab.errors import AsrlabError
from asrlab.models.gaussians import Gaussians, Points
from asrlab.models.logs import as_shares, log_of, log_sum

SPLIT_DISTANCE = 0.2  # standard deviations, to each side


@dataclass(frozen=True, eq=False, init=False)
class Mixture:
    """A density that is `weights[k]` times Gaussian k, summed over k.

    >>> round(Mixture([0.5, 0.5], Gaussians([0, 0], [1, 1])).log_likelihood([0]), 2)
    -0.92
    """

    weights: Floats
    gaussians: Gaussians

    def __init__(self, weights: ArrayLike, gaussians: Gaussians) -> None:
        shares = as_shares(weights, "list of weights")
        if not isinstance(gaussians, Gaussians) or len(shares) != len(gaussians):
            raise AsrlabError(
                f"There are {len(shares)} weights for {gaussians!r}. "
                "Give Gaussians(means, covariances), and one weight for each."
            )
        vars(self).update(weights=shares, gaussians=gaussians)

    def log_terms(self, points: ArrayLike | Points) -> Floats:
        """Internal: the log of each weighted Gaussian at each point, as `(points, Gaussians)`."""
        return self.gaussians.scores(points) + log_of(self.weights)

    def log_density(self, points: ArrayLike, *, best_only: bool = False) -> Floats:
        """One number a point. `best_only` keeps the largest term in place of the sum."""
        terms = self.log_terms(points)
        return np.asarray(terms.max(axis=1)) if best_only else log_sum(terms)

    def log_likelihood(self, points: ArrayLike) -> float:
        """The log density of all the points together, in any order."""
        return float(self.log_density(points).sum())

    def responsibilities(self, points: ArrayLike, *, hard: bool = False) -> Floats:
        """The posterior of each Gaussian at each point. If `hard`, the best one has 1."""
        return share_out(self.log_terms(points), hard)[1]

    def refit(self, points: Points, gamma: Floats, floors: Floats) -> "Mixture":
        """Internal: the M step, if Gaussian k has the responsibility `gamma[n, k]` for point n."""
        N_k = gamma.sum(axis=0)
        return Mixture(N_k / N_k.sum(), self.gaussians.refit(points, gamma, floors))

    def sample(self, count: int, *, seed: int | np.random.Generator = 0) -> Floats:
        require_count(count, "number of points")
        random = np.random.default_rng(seed)
        chosen = random.choice(len(self.weights), count, p=self.weights / self.weights.sum())
        return self.gaussians.draw_from(chosen, random)

    def split(self, count: int) -> "Mixture":
        """Cut the heaviest Gaussian into two that stand a little apart, until there are `count`."""
        require_count(count, "number of Gaussians", len(self.weights))
        weights, means = list(self.weights), list(self.gaussians.means)
        parents = list(range(len(weights)))
        deviations = np.sqrt(self.gaussians.matrices.diagonal(axis1=1, axis2=2))
        while len(weights) < count:
            k = int(np.argmax(weights))
            # Other signs each time, so that the Gaussians do not all end up on one line.
            signs = np.random.default_rng(len(weights)).choice([-1, 1], len(means[k]))
            nudge = SPLIT_DISTANCE * signs * deviations[parents[k]]
            weights[k] /= 2
            weights.append(weights[k])
            parents.append(parents[k])
            means.append(means[k] + nudge)
            means[k] = means[k] - nudge
        covariances = self.gaussians.covariances[parents]
        return Mixture(weights, Gaussians(means, covariances, tied=self.gaussians.tied))


def share_out(terms: Floats, hard: bool = False) -> tuple[Floats, Floats]:
    """The E step: log p(x) and γ, from `terms[n, k]`, which is log c_k + log N(x_n; μ_k, C_k)."""
    if hard:
        return terms.max(axis=-1), np.eye(terms.shape[-1])[terms.argmax(axis=-1)]
    log_p = log_sum(terms)
    return log_p, np.exp(terms - log_p[..., None])
