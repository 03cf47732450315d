"""Ways to measure the distance between two feature vectors (chapters 04 and 05)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, as_floats, as_frames, require_grid_fits, require_number
from asrlab.errors import AsrlabError
from asrlab.features.lpc import inverse_filter
from asrlab.matching.distances import as_pair


def distance(
    x: ArrayLike,
    y: ArrayLike,
    *,
    p: float = 2,
    weights: ArrayLike | None = None,
    covariance: ArrayLike | None = None,
) -> Floats:
    """(Σ weights |x - y| ** p) ** (1 / p), along the last axis. Rows are broadcast.

    p = 1 is the city-block distance, 2 the Euclidean, and infinity the largest difference.
    With a `covariance`, it is the Mahalanobis distance.

    >>> [float(distance([0, 0], [3, 4], p=p)) for p in (1, 2, np.inf)]
    [7.0, 5.0, 4.0]
    """
    x, y = np.atleast_1d(as_floats(x, "first vector"), as_floats(y, "second vector"))
    if p != math.inf:
        require_number(p, "power p", 1)
    if x.shape[-1] != y.shape[-1] or not all(
        1 in sizes or sizes[0] == sizes[1]
        for sizes in zip(x.shape[::-1], y.shape[::-1], strict=False)
    ):
        raise AsrlabError(
            f"Vectors of shapes {x.shape} and {y.shape} cannot be paired. Match them."
        )
    gaps = x - y
    if gaps.size == 0 or not np.isfinite(gaps).all():
        raise AsrlabError("A vector is empty, or holds NaN or infinity. Give finite numbers.")
    if covariance is not None:
        if p != 2 or weights is not None:
            raise AsrlabError("A covariance goes with p = 2 and no weights. Leave those out.")
        return mahalanobis(gaps, _as_covariance(covariance, gaps.shape[-1]))
    if weights is not None:
        weights = as_floats(weights, "list of weights")
        if weights.shape != gaps.shape[-1:] or not (np.isfinite(weights) & (weights >= 0)).all():
            raise AsrlabError(f"Give {gaps.shape[-1]} weights, each finite and 0 or more.")
        gaps = gaps * (weights > 0 if p == math.inf else weights ** (1 / p))
    return lp_norm(gaps, p)


def lp_norm(gap: Floats, p: float) -> Floats:
    """(Σ |gap| ** p) ** (1 / p), where gap is x - μ, already multiplied by any weights."""
    largest = np.abs(gap).max(axis=-1, keepdims=True)
    shares = gap / np.where(largest > 0, largest, 1)  # These cannot overflow, however large p is.
    return np.asarray(largest[..., 0] * np.linalg.norm(shares, p, axis=-1))


def mahalanobis(gap: Floats, C: Floats) -> Floats:
    """The Euclidean length of the gap, once it has been whitened."""
    root = np.linalg.cholesky(C)  # root @ root.T is C, so its inverse undoes the cloud's shape.
    return lp_norm(gap @ np.linalg.inv(root).T, 2)


def _as_covariance(covariance: ArrayLike, dimensions: int) -> Floats:
    matrix = as_frames(covariance, "covariance")
    if matrix.shape != (dimensions, dimensions) or not np.allclose(matrix, matrix.T):
        raise AsrlabError(
            f"The covariance must be a symmetric {dimensions} by {dimensions} matrix."
        )
    try:
        np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        raise AsrlabError(
            "The covariance has a direction with no spread, so it cannot be inverted. "
            "Estimate it from more points, or add a little to its diagonal."
        ) from None
    return matrix


def itakura_distances(test: ArrayLike, reference: ArrayLike, *, symmetric: bool = False) -> Floats:
    """`[t, r]`: the log of how much worse predictor r does on frame t than that frame's own.

    Both are `(frames, order)` predictor coefficients, or one flat list each. `symmetric`
    averages the two directions. Give the result to `dtw_from_distances`.
    """
    test, reference = as_pair(
        *(np.atleast_2d(as_floats(one, "list of coefficients")) for one in (test, reference))
    )
    require_grid_fits(len(test), len(reference), "Use shorter sequences.")
    A, lags = inverse_filter(reference), np.arange(test.shape[1] + 1)
    # The squared error of a filter A on a frame is the sum of A[i] A[j] r[|i - j|].
    products = [(A[:, lag:] * A[:, : len(lags) - lag]).sum(axis=1) for lag in lags]
    errors = (_model_autocorrelation(test) * np.where(lags, 2, 1)) @ np.array(products)
    forward = np.log(np.maximum(errors, 1))
    return np.asarray(
        (forward + itakura_distances(reference, test).T) / 2 if symmetric else forward
    )


def _model_autocorrelation(coefficients: Floats) -> Floats:
    """The autocorrelation on which each predictor is the best one, with an error of 1."""
    A, lags = inverse_filter(coefficients), np.arange(coefficients.shape[1] + 1)
    shorter = coefficients
    while shorter.size:  # Levinson-Durbin backwards gives the reflection coefficients.
        k, rest = shorter[:, -1:], shorter[:, :-1]
        if (np.abs(k) >= 1).any():
            raise AsrlabError("A predictor is unstable. Give coefficients from linear_prediction.")
        shorter = (rest + k * rest[:, ::-1]) / (1 - k**2)
    equations = np.zeros((len(A), len(lags), len(lags)))
    for j in lags:
        equations[:, lags, np.abs(lags - j)] += A[:, j : j + 1]
    return np.asarray(np.linalg.inv(equations)[:, :, 0])
