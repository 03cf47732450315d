"""Fit a mixture to points by expectation and maximization (chapter 11)."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, as_frames, require_count
from asrlab.errors import AsrlabError
from asrlab.matching import kmeans
from asrlab.models.em_loop import Stop, Training, floor_notes, run_em
from asrlab.models.gaussians import FLOOR, LEAST_COUNT, Gaussians, Points, pooled, variance_floors
from asrlab.models.mixture import Mixture, share_out

MOST_ROUNDS = 100
TOLERANCE = 1e-4  # of log-likelihood, for each point


def fit_gaussian(points: ArrayLike, *, covariance: str = "full", floor: float = FLOOR) -> Mixture:
    """Find the likeliest single Gaussian for some points (chapter 11).

    Args:
        points: The points, with the shape `(points, dimensions)`. A flat list has one number for
            each point.
        covariance: "full" for a whole matrix, or "diagonal" for the variances alone. With one
            Gaussian, "tied" gives the same numbers as "full".
        floor: No variance falls below this share of the variance of the points.

    Returns:
        The Gaussian, as a mixture of one.

    Examples:
        >>> fitted = fit_gaussian([1, 5], covariance="diagonal").gaussians
        >>> fitted.means.tolist(), fitted.covariances.tolist()
        ([[3.0]], [[4.0]])
    """
    points = as_frames(points, "list of points")
    floors = variance_floors(points, floor)
    gaussian = pooled(points, 1, covariance, floors)
    return Mixture([1], gaussian)


def fit_mixture(
    points: ArrayLike,
    count: int,
    *,
    covariance: str = "full",
    hard: bool = False,
    start: Mixture | ArrayLike | None = None,
    seed: int = 0,
    floor: float = FLOOR,
    rounds: int = MOST_ROUNDS,
    tolerance: float = TOLERANCE,
) -> Training[Mixture]:
    """Fit a mixture of Gaussians to some points, by EM (chapter 11).

    Args:
        points: The points, with the shape `(points, dimensions)`. A flat list has one number for
            each point.
        count: How many Gaussians to fit.
        covariance: "full" for a matrix each, "diagonal" for variances alone, or "tied" for one
            matrix that they all share.
        hard: Whether to give each point wholly to its best Gaussian, and score it by that one
            alone.
        start: The first means, with the shape `(count, dimensions)`, or a first mixture, which
            keeps its own kind of covariance. Without it, k-means finds the start.
        seed: A number that fixes the random choices of k-means.
        floor: No variance falls below this share of the variance of all the points.
        rounds: The most iterations.
        tolerance: The training stops once an iteration gains no more log-likelihood than this for
            each point.

    Returns:
        The record of the training. Its `model` is the fitted `Mixture`.

    Examples:
        >>> fit_mixture([0, 2, 10, 12], 2, start=[0, 12]).model.gaussians.means.round(2).tolist()
        [[1.0], [11.0]]
    """
    data = as_frames(points, "list of points")
    require_count(count, "number of Gaussians")
    floors = variance_floors(data, floor)
    prepared = Points(data)
    if start is None:
        first = _start_by_kmeans(data, count, covariance, seed, floors)
    else:
        first = _given_start(data, count, covariance, start, floors)

    def e_step(mixture: Mixture) -> tuple[float, Floats]:
        terms = mixture.log_terms(prepared)
        log_p, gamma = share_out(terms, hard)
        return float(log_p.sum()), gamma

    def m_step(mixture: Mixture, gamma: Floats) -> Mixture:
        return mixture.refit(prepared, gamma, floors)

    result = run_em(first, e_step, m_step, Stop(rounds, tolerance, len(data)))
    return replace(result, notes=_notes(result.model, len(data), floors))


def fit_weights(points: ArrayLike, codebook: Gaussians) -> Training[Mixture]:
    """Fit the weights of a mixture by EM, and leave its Gaussians as they are (chapter 11).

    Args:
        points: The points, with the shape `(points, dimensions)`.
        codebook: The Gaussians, which many mixtures may share.

    Returns:
        The record of the training, which starts from equal weights. Its `model` is the fitted
        `Mixture`.

    Examples:
        Three of the four points lie at the first Gaussian.

        >>> from asrlab.models import Gaussians
        >>> codebook = Gaussians([0, 10], [1, 1])
        >>> fit_weights([-1, 0, 1, 10], codebook).model.weights.round(2).tolist()
        [0.75, 0.25]
    """
    if not isinstance(codebook, Gaussians):
        raise AsrlabError("The codebook is not a set of Gaussians. Give a mixture's .gaussians.")
    data = codebook.accept(points)

    def e_step(mixture: Mixture) -> tuple[float, Floats]:
        log_p, gamma = share_out(mixture.log_terms(data))
        return float(log_p.sum()), gamma

    def m_step(_: Mixture, gamma: Floats) -> Mixture:
        return Mixture(gamma.mean(axis=0), codebook)

    first = _equally_weighted(codebook)
    return run_em(first, e_step, m_step, Stop(MOST_ROUNDS, TOLERANCE, len(data)))


def _equally_weighted(gaussians: Gaussians) -> Mixture:
    weights = np.full(len(gaussians), 1 / len(gaussians))
    return Mixture(weights, gaussians)


def _start_by_kmeans(
    points: Floats, count: int, covariance: str, seed: int, floors: Floats
) -> Mixture:
    """Each Gaussian is fitted to one of the groups that k-means finds."""
    different_points = len(np.unique(points, axis=0))
    groups = min(count, different_points)
    scaled = points / np.sqrt(floors)  # Features in different units would not count alike.
    nearest = kmeans(scaled, groups, seed=seed).labels
    gamma = np.eye(count)[nearest]  # 1 for a point's own group, and 0 for the others
    blank = _equally_weighted(pooled(points, count, covariance, floors))
    return blank.refit(Points(points), gamma, floors)


def _given_start(
    points: Floats, count: int, covariance: str, start: Mixture | ArrayLike, floors: Floats
) -> Mixture:
    means = start.gaussians.means if isinstance(start, Mixture) else as_frames(start, "start")
    if means.shape != (count, points.shape[1]):
        raise AsrlabError(f"The start must be {count} means of {points.shape[1]} numbers each.")
    if isinstance(start, Mixture):
        return start
    # Each starts upright, and covers its share of the points' spread.
    variances = np.maximum(points.var(axis=0) / count, floors)
    kind = pooled(points, count, covariance, floors)
    spread = variances if kind.diagonal else np.diag(variances)
    gaussians = Gaussians(means, [spread] * count, tied=kind.tied)
    return _equally_weighted(gaussians)


def _notes(mixture: Mixture, points: int, floors: Floats) -> tuple[str, ...]:
    notes = floor_notes(mixture.gaussians.at_floor(floors))
    has_points = mixture.weights * points > LEAST_COUNT
    idle = np.count_nonzero(~has_points)
    if idle > 0:
        notes += (f"No points were left for {idle} of the {len(mixture.weights)} Gaussians.",)
    return notes
