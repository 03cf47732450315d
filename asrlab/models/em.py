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
    """The likeliest single Gaussian, as a mixture of one.

    >>> fit_gaussian([1, 2, 6]).gaussians.means.tolist()
    [[3.0]]
    """
    points = as_frames(points, "list of points")
    return Mixture([1], pooled(points, 1, covariance, variance_floors(points, floor)))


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
    """Fit `count` Gaussians, whose `covariance` is "full", "diagonal" or "tied".

    `start` is a list of means, or a mixture, which keeps its own kind of covariance. Without it,
    k-means finds the start. `hard` EM gives each point wholly to its best Gaussian, and scores by
    that one alone. No variance falls below `floor` times that of all the points. `rounds` is the
    most iterations.

    >>> fit_mixture([0, 2, 10, 12], 2, start=[0, 12]).model.gaussians.means.round(2).tolist()
    [[1.0], [11.0]]
    """
    data = as_frames(points, "list of points")
    require_count(count, "number of Gaussians")
    floors, prepared = variance_floors(data, floor), Points(data)
    first = _first_mixture(data, count, covariance, start, seed, floors)

    def e_step(mixture: Mixture) -> tuple[float, Floats]:
        totals, shares = share_out(mixture.log_terms(prepared), hard)
        return float(totals.sum()), shares

    def m_step(mixture: Mixture, shares: Floats) -> Mixture:
        return mixture.refit(prepared, shares, floors)

    result = run_em(first, e_step, m_step, Stop(rounds, tolerance, len(data)))
    notes = floor_notes(result.model.gaussians.at_floor(floors))
    if idle := count - int((result.model.weights * len(data) > LEAST_COUNT).sum()):
        notes += (f"No points were left for {idle} of the {count} Gaussians.",)
    return replace(result, notes=notes)


def fit_weights(points: ArrayLike, codebook: Gaussians) -> Training[Mixture]:
    """Fit a mixture's weights alone. Its Gaussians are a `codebook` that many mixtures share."""
    if not isinstance(codebook, Gaussians):
        raise AsrlabError("The codebook is not a set of Gaussians. Give a mixture's .gaussians.")
    data = codebook.accept(points)
    return run_em(
        Mixture(np.full(len(codebook), 1 / len(codebook)), codebook),
        lambda mixture: (mixture.log_likelihood(data), mixture.responsibilities(data)),
        lambda _, shares: Mixture(shares.mean(axis=0), codebook),
        Stop(MOST_ROUNDS, TOLERANCE, len(data)),
    )


def _first_mixture(
    points: Floats,
    count: int,
    covariance: str,
    start: Mixture | ArrayLike | None,
    seed: int,
    floors: Floats,
) -> Mixture:
    if start is None:
        groups = min(count, len(np.unique(points, axis=0)))
        # Features in different units would otherwise not count alike.
        nearest = kmeans(points / np.sqrt(floors), groups, seed=seed).labels
        blank = Mixture(np.full(count, 1 / count), pooled(points, count, covariance, floors))
        return blank.refit(Points(points), np.eye(count)[nearest], floors)
    means = start.gaussians.means if isinstance(start, Mixture) else as_frames(start, "start")
    if means.shape != (count, points.shape[1]):
        raise AsrlabError(f"The start must be {count} means of {points.shape[1]} numbers each.")
    if isinstance(start, Mixture):
        return start
    # Each starts upright, and covers its share of the points' spread.
    variances = np.maximum(points.var(axis=0) / count, floors)
    shape = pooled(points, count, covariance, floors)
    spreads = [variances if shape.diagonal else np.diag(variances)] * count
    return Mixture(np.full(count, 1 / count), Gaussians(means, spreads, tied=shape.tied))
