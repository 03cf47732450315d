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
AT_FLOOR_TOLERANCE = 1e-4
SYMMETRY_TOLERANCE = 1e-8  # of a correlation
CONTOUR_DISTANCE = 2  # standard deviations
CONTOUR_POINTS = 73  # one for every 5 degrees, and the first one again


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
        x = powers[1 : 1 + size]
        x_squared = powers[1 + size :]
        # Those two are views, so these results land in `powers`.
        np.subtract(self.values.T, self.origin[:, None], out=x)
        np.square(x, out=x_squared)
        return powers


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Gaussians:
    """Several Gaussian densities, each with a mean and a covariance (chapters 10 and 11).

    They can be the parts of a `Mixture`, or the emissions of an `Hmm`. The arguments are also the
    attributes, in which a flat list has become a column.

    Args:
        means: The mean of each Gaussian, with the shape `(Gaussians, dimensions)`. A flat list has
            one number for each Gaussian, in one dimension.
        covariances: A matrix for each Gaussian, as `(Gaussians, dimensions, dimensions)`, or only
            the variances on its diagonal, in the shape of `means`.
        tied: Whether training gives them all one covariance.

    Examples:
        >>> Gaussians([0, 5], [1, 4])
        Gaussians(2 in 1 dimensions, diagonal)
        >>> Gaussians([[0, 0]], [[[2, 1], [1, 2]]])
        Gaussians(1 in 2 dimensions, full)
    """

    means: Floats
    covariances: Floats
    tied: bool

    def __init__(self, means: ArrayLike, covariances: ArrayLike, *, tied: bool = False) -> None:
        centres = as_frames(means, "list of means").copy()
        count, size = centres.shape
        spreads = _as_covariances(covariances, count, size)
        # The class is frozen, so its fields cannot be set with `=`.
        vars(self).update(means=centres, covariances=spreads, tied=tied)

    def __len__(self) -> int:
        return len(self.means)

    def __repr__(self) -> str:
        kind = "diagonal" if self.diagonal else "full"
        if self.tied:
            kind = f"tied {kind}"
        return f"Gaussians({len(self)} in {self.means.shape[1]} dimensions, {kind})"

    def __getitem__(self, chosen: int | Integers) -> "Gaussians":
        chosen = np.atleast_1d(chosen)
        return Gaussians(self.means[chosen], self.covariances[chosen], tied=self.tied)

    @property
    def diagonal(self) -> bool:
        """Whether `covariances` holds only variances, and not whole matrices."""
        return self.covariances.ndim == 2

    @property
    def matrices(self) -> Floats:
        """The covariances as `(Gaussians, dimensions, dimensions)`, even if they are diagonal."""
        if self.diagonal:
            return self.covariances[:, :, None] * np.eye(self.means.shape[1])
        return self.covariances

    def accept(self, observations: ArrayLike) -> Floats:
        """Internal: the observations as `(frames, dimensions)`. One point may be given flat."""
        points = as_frames(observations, "list of observations")
        size = self.means.shape[1]
        one_flat_point = np.ndim(observations) == 1 and len(points) == size
        if one_flat_point:
            return points.T
        if points.shape[1] != size:
            raise AsrlabError(
                f"The observations have {points.shape[1]} dimensions, and the model has {size}. "
                "Use the features that it was trained on."
            )
        return points

    def scores(self, observations: ArrayLike | Points) -> Floats:
        """Find the log density of each point under each Gaussian.

        Args:
            observations: The points, with the shape `(points, dimensions)`. A flat list is one
                point or, if the Gaussians have one dimension, a point for each number.

        Returns:
            Natural logs, with the shape `(points, Gaussians)`.

        Examples:
            At its mean, a Gaussian of variance 1 has the log density -log(2π) / 2 = -0.92.

            >>> Gaussians([0, 5], [1, 4]).scores([0]).round(2).tolist()
            [[-0.92, -4.74]]
        """
        if isinstance(observations, Points):
            points = observations
        else:
            points = Points(self.accept(observations))
        if self.diagonal:
            return self._diagonal_scores(points)
        return self._full_scores(points.values)

    def _full_scores(self, points: Floats) -> Floats:
        squared_distances = []  # Mahalanobis distances, from each mean
        for mean, whitener in zip(self.means, self._whiteners, strict=True):
            whitened = (points - mean) @ whitener.T
            squared_distances.append(np.square(whitened).sum(axis=1))
        return np.asarray(self._log_peaks - 0.5 * np.column_stack(squared_distances))

    def _diagonal_scores(self, points: Points) -> Floats:
        # With (x - μ)² multiplied out, all points meet all Gaussians in one matrix product.
        means = self.means - points.origin
        precisions = 1 / self.covariances
        constants = self._log_peaks - 0.5 * (means**2 * precisions).sum(axis=1)
        factors_of_x = means * precisions
        factors_of_x_squared = -0.5 * precisions
        factors = np.column_stack([constants, factors_of_x, factors_of_x_squared])
        return (factors @ points.powers).T

    @cached_property
    def _roots(self) -> Floats:
        """For each covariance C, a matrix L such that C = L Lᵀ. It turns a circle into C."""
        return np.asarray(np.linalg.cholesky(self.covariances))

    @cached_property
    def _whiteners(self) -> Floats:
        """For each Gaussian, the matrix that turns its ellipse into a circle of radius 1."""
        return np.asarray(np.linalg.inv(self._roots))

    @cached_property
    def _log_peaks(self) -> Floats:
        """The log density of each Gaussian at its own mean, which is -log det(2πC) / 2."""
        scaled = 2 * np.pi * self.covariances
        if self.diagonal:
            log_determinants = np.log(scaled).sum(axis=1)
        else:
            _, log_determinants = np.linalg.slogdet(scaled)
        return np.asarray(-0.5 * log_determinants)

    def draw_from(self, chosen: Integers, random: np.random.Generator) -> Floats:
        """Internal: one random point from each of the chosen Gaussians."""
        means = self.means[chosen]
        noise = random.standard_normal(means.shape)
        if self.diagonal:
            gaps = np.sqrt(self.covariances[chosen]) * noise
        else:
            columns = self._roots[chosen] @ noise[..., None]
            gaps = columns[..., 0]
        return np.asarray(means + gaps)

    def refit(self, points: Points, shares: Floats, floors: Floats) -> "Gaussians":
        """Internal: the likeliest Gaussians, if `shares[n, k]` of point n belongs to Gaussian k.

        No variance falls below `floors`, which has one number for each dimension.
        """
        counts = shares.sum(axis=0)
        seen = counts > LEAST_COUNT
        if not seen.any():
            return self
        if not seen.all():
            shares = shares[:, seen]
        moments = _diagonal_moments if self.diagonal else full_moments
        centres, spreads = moments(points, shares)

        means = self.means.copy()
        means[seen] = centres
        covariances = self.covariances.copy()
        if self.tied:
            common = np.average(spreads, axis=0, weights=counts[seen], keepdims=True)
            covariances[:] = _floored(common, floors)
        else:
            covariances[seen] = _floored(spreads, floors)
        return Gaussians(means, covariances, tied=self.tied)

    def at_floor(self, floors: Floats) -> int:
        """Internal: how many of the Gaussians the floor holds up."""
        variances = np.linalg.eigvalsh(self.matrices / _floor_units(floors))
        least = variances[:, 0]  # They are in rising order.
        held = np.isclose(least, 1, rtol=AT_FLOOR_TOLERANCE)
        return int(np.count_nonzero(held))


def full_moments(points: Points, gamma: Floats) -> tuple[Floats, Floats]:
    """The M step's mean μ and covariance C of each Gaussian."""
    x = points.values
    N = gamma.sum(axis=0)
    parts = (gamma / N).T  # parts[k, n] is γ_nk / N_k.
    mu = parts @ x
    C = []
    for k in range(len(mu)):
        gaps = x - mu[k]
        C.append((parts[k] * gaps.T) @ gaps)
    return mu, np.array(C)


def _diagonal_moments(points: Points, shares: Floats) -> tuple[Floats, Floats]:
    """The same for variances alone. A variance is the mean of x², less the square of the mean."""
    sums = np.ascontiguousarray(shares.T) @ points.powers.T  # of 1, x and x², for each Gaussian
    counts = sums[:, :1]
    averages = sums[:, 1:] / counts
    means, mean_squares = np.hsplit(averages, 2)
    variances = mean_squares - means**2
    return points.origin + means, variances


def _floor_units(floors: Floats) -> Floats:
    """A covariance matrix that is divided by this has the floor 1 in every direction."""
    return np.sqrt(np.outer(floors, floors))


def _floored(spreads: Floats, floors: Floats) -> Floats:
    diagonal = spreads.ndim == 2
    if diagonal:
        return np.maximum(spreads, floors)
    # An ellipse can be thin in any direction, so the floor is put under each of its own axes.
    units = _floor_units(floors)
    variances, axes = np.linalg.eigh(spreads / units)
    variances = np.maximum(variances, 1)
    stretched_axes = axes * variances[:, None]
    matrices = stretched_axes @ axes.swapaxes(1, 2)
    return np.asarray(units * matrices)


def contours(gaussians: Gaussians) -> Floats:
    """For each Gaussian in a plane, points round the ellipse at Mahalanobis distance 2."""
    if gaussians.means.shape[1] != 2:
        raise AsrlabError("An ellipse needs a plane. Give Gaussians of two dimensions.")
    angles = np.linspace(0, 2 * np.pi, CONTOUR_POINTS)
    circle = CONTOUR_DISTANCE * np.array([np.cos(angles), np.sin(angles)])
    ellipses = np.linalg.cholesky(gaussians.matrices) @ circle
    rings = gaussians.means[:, :, None] + ellipses
    return np.asarray(rings.swapaxes(1, 2))


def variance_floors(points: Floats, floor: float) -> Floats:
    """A share of each feature's variance. A constant feature is taken to have variance 1."""
    require_number(floor, "variance floor")
    varies = (points != points[0]).any(axis=0)
    variances = np.where(varies, points.var(axis=0), 1)
    return np.asarray(max(floor, LEAST_FLOOR) * variances)


def pooled(points: Floats, count: int, covariance: str, floors: Floats) -> Gaussians:
    """`count` copies of the one Gaussian that fits all the points."""
    choose(COVARIANCES, covariance, "kind of covariance")
    # Any Gaussian of the right kind will do, since it is fitted at once.
    spread = floors if covariance == "diagonal" else np.diag(floors)
    blank = Gaussians(points[:1], [spread], tied=covariance == "tied")
    whole_shares = np.ones((len(points), 1))
    fitted = blank.refit(Points(points), whole_shares, floors)
    always_the_first = np.zeros(count, np.int64)
    return fitted[always_the_first]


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
    variances = matrix.diagonal()
    scale = np.sqrt(np.outer(variances, variances))
    asymmetry = np.abs(matrix - matrix.T)
    return bool((asymmetry <= SYMMETRY_TOLERANCE * scale).all())
