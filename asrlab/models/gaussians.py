"""Gaussian densities, and their fit to points that they share (chapter 11)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, Integers, as_floats, as_frames, choose, require_number
from asrlab.errors import AsrlabError

COVARIANCES = dict.fromkeys(["full", "diagonal", "tied"])
FLOOR = 0.001  # of the variance of all the training points
LEAST_FLOOR = 1e-10  # Below this, rounding errors would decide the scores.
LEAST_COUNT = 1e-8  # A Gaussian with less of the points than this is left as it is.


@dataclass(frozen=True, eq=False)
class Points:
    """Checked points. Training wraps them once, so that every iteration uses the same `powers`."""

    values: Floats

    @property
    def origin(self) -> Floats:
        """Measuring from one of the points keeps rounding errors small."""
        return np.asarray(self.values[0])

    @cached_property
    def powers(self) -> Floats:
        """A column for each point x, which holds 1, x and x²."""
        count, size = self.values.shape
        powers = np.ones((1 + 2 * size, count))
        np.subtract(self.values.T, self.origin[:, None], out=powers[1 : 1 + size])
        np.square(powers[1 : 1 + size], out=powers[1 + size :])
        return powers


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Gaussians:
    """Several Gaussians: `means[k]` and `covariances[k]`, which is a matrix or its diagonal.

    If they are `tied`, training gives them all one covariance.

    >>> Gaussians([0, 5], [1, 4]).scores([0]).round(2).tolist()
    [[-0.92, -4.74]]
    """

    means: Floats
    covariances: Floats
    tied: bool

    def __init__(self, means: ArrayLike, covariances: ArrayLike, *, tied: bool = False) -> None:
        centres = as_frames(means, "list of means").copy()
        spreads = _as_covariances(covariances, *centres.shape)
        vars(self).update(means=centres, covariances=spreads, tied=tied)

    def __len__(self) -> int:
        return len(self.means)

    def __repr__(self) -> str:
        kind = "tied " * self.tied + ("diagonal" if self.diagonal else "full")
        return f"Gaussians({len(self)} in {self.means.shape[1]} dimensions, {kind})"

    def __getitem__(self, chosen: int | Integers) -> "Gaussians":
        chosen = np.atleast_1d(chosen)
        return Gaussians(self.means[chosen], self.covariances[chosen], tied=self.tied)

    @property
    def diagonal(self) -> bool:
        return self.covariances.ndim == 2

    @property
    def matrices(self) -> Floats:
        """The covariances as matrices, even if they are diagonal."""
        if self.diagonal:
            return self.covariances[:, :, None] * np.eye(self.means.shape[1])
        return self.covariances

    def accept(self, observations: ArrayLike) -> Floats:
        """Internal: the observations as `(frames, dimensions)`. One point may be given flat."""
        points, size = as_frames(observations, "list of observations"), self.means.shape[1]
        if np.ndim(observations) == 1 and len(points) == size:
            return points.T
        if points.shape[1] != size:
            raise AsrlabError(
                f"The observations have {points.shape[1]} dimensions, and the model has {size}. "
                "Use the features that it was trained on."
            )
        return points

    def scores(self, observations: ArrayLike | Points) -> Floats:
        """The log density of each point under each Gaussian, as `(points, Gaussians)`."""
        points = (
            observations if isinstance(observations, Points) else Points(self.accept(observations))
        )
        return self._diagonal_scores(points) if self.diagonal else self._full_scores(points.values)

    def _full_scores(self, points: Floats) -> Floats:
        squares = [
            np.square((points - mean) @ whitener.T).sum(axis=1)
            for mean, whitener in zip(self.means, self._whiteners, strict=True)
        ]
        return np.asarray(self._log_peaks - 0.5 * np.column_stack(squares))

    def _diagonal_scores(self, points: Points) -> Floats:
        # With the square multiplied out, all points meet all Gaussians in one matrix product.
        means, precisions = self.means - points.origin, 1 / self.covariances
        constants = self._log_peaks - 0.5 * (means**2 * precisions).sum(axis=1)
        factors = np.column_stack([constants, means * precisions, -0.5 * precisions])
        return (factors @ points.powers).T

    @cached_property
    def _roots(self) -> Floats:
        return np.asarray(np.linalg.cholesky(self.covariances))

    @cached_property
    def _whiteners(self) -> Floats:
        return np.asarray(np.linalg.inv(self._roots))

    @cached_property
    def _log_peaks(self) -> Floats:
        if self.diagonal:
            return np.asarray(-0.5 * np.log(2 * np.pi * self.covariances).sum(axis=1))
        return np.asarray(-0.5 * np.linalg.slogdet(2 * np.pi * self.covariances)[1])

    def draw_from(self, chosen: Integers, random: np.random.Generator) -> Floats:
        """Internal: one random point from each of the chosen Gaussians."""
        noise = random.standard_normal(self.means[chosen].shape)
        if self.diagonal:
            return np.asarray(self.means[chosen] + np.sqrt(self.covariances[chosen]) * noise)
        return np.asarray(self.means[chosen] + (self._roots[chosen] @ noise[..., None])[..., 0])

    def refit(self, points: Points, shares: Floats, floors: Floats) -> "Gaussians":
        """Internal: the likeliest Gaussians, if `shares[n, k]` of point n belongs to Gaussian k.

        No variance falls below `floors`, which has one number for each dimension.
        """
        counts = shares.sum(axis=0)
        seen = counts > LEAST_COUNT
        means, covariances = self.means.copy(), self.covariances.copy()
        if not seen.any():
            return self
        estimate = _diagonal_moments if self.diagonal else full_moments
        means[seen], spreads = estimate(points, shares if seen.all() else shares[:, seen])
        if self.tied:
            covariances[:] = _floored(np.average(spreads, 0, counts[seen])[None], floors)
        else:
            covariances[seen] = _floored(spreads, floors)
        return Gaussians(means, covariances, tied=self.tied)

    def at_floor(self, floors: Floats) -> int:
        """Internal: how many of the Gaussians the floor holds up."""
        least = np.linalg.eigvalsh(self.matrices / np.sqrt(np.outer(floors, floors)))[:, 0]
        return int(np.isclose(least, 1, rtol=1e-4).sum())


def _diagonal_moments(points: Points, shares: Floats) -> tuple[Floats, Floats]:
    sums = np.ascontiguousarray(shares.T) @ points.powers.T
    means, squares = np.hsplit(sums[:, 1:] / sums[:, :1], 2)
    return points.origin + means, squares - means**2


def full_moments(points: Points, gamma: Floats) -> tuple[Floats, Floats]:
    """The M step's mean μ and covariance C of each Gaussian."""
    x, parts = points.values, (gamma / gamma.sum(axis=0)).T  # parts[k, n] is γ_nk / N_k.
    mu = parts @ x
    C = [(parts[k] * (x - mu[k]).T) @ (x - mu[k]) for k in range(len(mu))]
    return mu, np.array(C)


def _floored(spreads: Floats, floors: Floats) -> Floats:
    if spreads.ndim == 2:
        return np.maximum(spreads, floors)
    # An ellipse can be thin in any direction, so the floor is put under each of its own axes.
    scale = np.sqrt(np.outer(floors, floors))
    lengths, axes = np.linalg.eigh(spreads / scale)
    return np.asarray(scale * ((axes * np.maximum(lengths, 1)[:, None]) @ axes.swapaxes(1, 2)))


def contours(gaussians: Gaussians) -> Floats:
    """For each Gaussian in a plane, points round the ellipse at Mahalanobis distance 2."""
    if gaussians.means.shape[1] != 2:
        raise AsrlabError("An ellipse needs a plane. Give Gaussians of two dimensions.")
    angles = np.linspace(0, 2 * np.pi, 73)
    circle = 2 * np.array([np.cos(angles), np.sin(angles)])
    rings = gaussians.means[:, :, None] + np.linalg.cholesky(gaussians.matrices) @ circle
    return np.asarray(rings.swapaxes(1, 2))


def variance_floors(points: Floats, floor: float) -> Floats:
    """A share of each feature's variance. A constant feature is taken to have variance 1."""
    require_number(floor, "variance floor")
    varies = (points != points[0]).any(axis=0)
    return np.asarray(max(floor, LEAST_FLOOR) * np.where(varies, points.var(axis=0), 1))


def pooled(points: Floats, count: int, covariance: str, floors: Floats) -> Gaussians:
    """`count` copies of the one Gaussian that fits all the points."""
    choose(COVARIANCES, covariance, "kind of covariance")
    unit = floors if covariance == "diagonal" else np.diag(floors)
    blank = Gaussians(points[:1], unit[None], tied=covariance == "tied")
    return blank.refit(Points(points), np.ones((len(points), 1)), floors)[np.zeros(count, np.int64)]


def _as_covariances(values: ArrayLike, count: int, size: int) -> Floats:
    spreads = as_floats(values, "list of covariances").copy()
    if spreads.ndim == 1:
        spreads = spreads[:, None]
    if spreads.shape not in ((count, size), (count, size, size)):
        raise AsrlabError(
            f"The covariances have shape {spreads.shape}, but there are {count} means of {size} "
            f"dimensions. Give variances as {(count, size)}, or matrices as {(count, size, size)}."
        )
    valid = np.isfinite(spreads).reshape(count, -1).all(axis=1)
    if spreads.ndim == 2:
        valid &= (spreads > 0).all(axis=1)
    elif valid.all():
        valid = np.array([_is_covariance(matrix) for matrix in spreads])
    if not valid.all():
        raise AsrlabError(
            f"The covariance at index {valid.argmin()} describes no ellipse. Give positive "
            "variances, in a symmetric matrix with correlations between -1 and 1."
        )
    return spreads


def _is_covariance(matrix: Floats) -> bool:
    try:
        np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        return False
    scale = np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))
    return bool((np.abs(matrix - matrix.T) <= 1e-8 * scale).all())
