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
    """A density that is `weights[k]` times Gaussian k, summed over k (chapter 11).

    The arguments are also its attributes. `fit_mixture` learns a mixture from points.

    Args:
        weights: The weight of each Gaussian, with the shape `(Gaussians,)`. They must add up to 1.
        gaussians: The means and the covariances.

    Examples:
        Two equal halves make one whole Gaussian, whose log density at its mean is -0.92.

        >>> from asrlab.models import Gaussians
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
        # The class is frozen, so its fields cannot be set with `=`.
        vars(self).update(weights=shares, gaussians=gaussians)

    def log_terms(self, points: ArrayLike | Points) -> Floats:
        """Internal: the log of each weighted Gaussian at each point, as `(points, Gaussians)`."""
        return self.gaussians.scores(points) + log_of(self.weights)

    def log_density(self, points: ArrayLike, *, best_only: bool = False) -> Floats:
        """Find the log density at each point.

        Args:
            points: The points, with the shape `(points, dimensions)`. A flat list is one point or,
                if the mixture has one dimension, a point for each number.
            best_only: Whether to keep only the largest weighted Gaussian, in place of their sum.

        Returns:
            Natural logs, with the shape `(points,)`.

        Examples:
            Halfway between the means, the best Gaussian alone has half the density: 0.69 less.

            >>> from asrlab.models import Gaussians
            >>> mixture = Mixture([0.5, 0.5], Gaussians([-1, 1], [1, 1]))
            >>> mixture.log_density([0]).round(2).tolist()
            [-1.42]
            >>> mixture.log_density([0], best_only=True).round(2).tolist()
            [-2.11]
        """
        terms = self.log_terms(points)
        if best_only:
            return np.asarray(terms.max(axis=1))
        return log_sum(terms)

    def log_likelihood(self, points: ArrayLike) -> float:
        """Score all the points together. Their order does not matter.

        Args:
            points: The points, as for `log_density`.

        Returns:
            The sum of their log densities, in natural logs.
        """
        return float(self.log_density(points).sum())

    def responsibilities(self, points: ArrayLike, *, hard: bool = False) -> Floats:
        """Find the posterior of each Gaussian at each point. This is the E step.

        Args:
            points: The points, as for `log_density`.
            hard: Whether the best Gaussian gets 1, and the others 0.

        Returns:
            Probabilities, with the shape `(points, Gaussians)`. Each row adds up to 1.

        Examples:
            >>> from asrlab.models import Gaussians
            >>> mixture = Mixture([0.5, 0.5], Gaussians([0, 10], [1, 1]))
            >>> mixture.responsibilities([0, 5, 10]).round(2).tolist()
            [[1.0, 0.0], [0.5, 0.5], [0.0, 1.0]]
        """
        _, gamma = share_out(self.log_terms(points), hard)
        return gamma

    def refit(self, points: Points, gamma: Floats, floors: Floats) -> "Mixture":
        """Internal: the M step, if Gaussian k has the responsibility `gamma[n, k]` for point n."""
        N_k = gamma.sum(axis=0)
        weights = N_k / N_k.sum()
        gaussians = self.gaussians.refit(points, gamma, floors)
        return Mixture(weights, gaussians)

    def sample(self, count: int, *, seed: int | np.random.Generator = 0) -> Floats:
        """Draw random points. Each comes from a Gaussian that is chosen by the weights.

        Args:
            count: How many points to draw.
            seed: A number that fixes the random choices, or a NumPy generator to draw them from.

        Returns:
            The points, with the shape `(count, dimensions)`.
        """
        require_count(count, "number of points")
        random = np.random.default_rng(seed)
        probabilities = self.weights / self.weights.sum()  # The weights may have been rounded.
        chosen = random.choice(len(self.weights), count, p=probabilities)
        return self.gaussians.draw_from(chosen, random)

    def split(self, count: int) -> "Mixture":
        """Cut the heaviest Gaussian into two, again and again, until there are `count`.

        The two halves share its weight and keep its covariance. Their means move 0.2 standard
        deviations to each side, in every dimension, so that training can pull them apart.

        Args:
            count: How many Gaussians the result has. It cannot be fewer than there are.

        Returns:
            A new mixture.

        Examples:
            >>> from asrlab.models import Gaussians
            >>> halves = Mixture([1], Gaussians([0], [100])).split(2)
            >>> halves.weights.tolist(), sorted(halves.gaussians.means.ravel().tolist())
            ([0.5, 0.5], [-2.0, 2.0])
        """
        require_count(count, "number of Gaussians", len(self.weights))
        weights = list(self.weights)
        means = list(self.gaussians.means)
        parents = list(range(len(weights)))  # the old Gaussian that each one comes from
        variances = self.gaussians.matrices.diagonal(axis1=1, axis2=2)
        deviations = np.sqrt(variances)
        while len(weights) < count:
            heaviest = int(np.argmax(weights))
            mean = means[heaviest]
            parent = parents[heaviest]
            # Other signs each time, so that the Gaussians do not all end up on one line.
            random = np.random.default_rng(len(weights))
            signs = random.choice([-1, 1], len(mean))
            nudge = SPLIT_DISTANCE * signs * deviations[parent]

            weights[heaviest] /= 2
            means[heaviest] = mean - nudge
            weights.append(weights[heaviest])
            means.append(mean + nudge)
            parents.append(parent)
        covariances = self.gaussians.covariances[parents]
        return Mixture(weights, Gaussians(means, covariances, tied=self.gaussians.tied))


def share_out(terms: Floats, hard: bool = False) -> tuple[Floats, Floats]:
    """The E step: log p(x) and γ, from `terms[n, k]`, which is log c_k + log N(x_n; μ_k, C_k)."""
    if hard:
        log_p = terms.max(axis=-1)
        best = terms.argmax(axis=-1)
        gamma = np.eye(terms.shape[-1])[best]  # 1 for the best Gaussian, and 0 for the others
    else:
        log_p = log_sum(terms)
        gamma = np.exp(terms - log_p[..., None])
    return log_p, gamma
