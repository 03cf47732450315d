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
    """The distance between two vectors: (Σ weights |x - y| ** p) ** (1 / p) (chapter 05).

    Args:
        x: A vector, or several as rows.
        y: Another vector, or several. Rows are paired as NumPy broadcasts them.
        p: 1 gives the city-block distance, 2 the Euclidean, and infinity the largest difference.
            Any number from 1 up is allowed.
        weights: A weight of 0 or more for each dimension.
        covariance: A `(dimensions, dimensions)` matrix, which makes it the Mahalanobis distance.
            It goes with p = 2 and no weights.

    Returns:
        One distance for each pair of vectors. For a single pair, the array has no axes.

    Examples:
        >>> import math
        >>> [float(distance([0, 0], [3, 4], p=p)) for p in (1, 2, math.inf)]
        [7.0, 5.0, 4.0]
        >>> float(distance([0, 0], [6, 0], covariance=[[4, 0], [0, 1]]))
        3.0
    """
    x = np.atleast_1d(as_floats(x, "first vector"))
    y = np.atleast_1d(as_floats(y, "second vector"))
    if p != math.inf:
        require_number(p, "power p", 1)
    if not _can_be_paired(x, y):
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
        weights = _as_weights(weights, gaps.shape[-1])
        # The p-th root of a weight. For an infinite p, that is 1 unless the weight is 0.
        roots = np.where(weights > 0, 1.0, 0.0) if p == math.inf else weights ** (1 / p)
        gaps = gaps * roots
    return lp_norm(gaps, p)


def lp_norm(gap: Floats, p: float) -> Floats:
    """(Σ |gap| ** p) ** (1 / p), where gap is x - μ, already multiplied by any weights."""
    largest = np.abs(gap).max(axis=-1, keepdims=True)
    unit = np.where(largest > 0, largest, 1)
    shares = gap / unit  # These cannot overflow, however large p is.
    length_in_units = np.linalg.norm(shares, p, axis=-1)
    return np.asarray(largest[..., 0] * length_in_units)


def mahalanobis(gap: Floats, C: Floats) -> Floats:
    """The Euclidean length of the gap, once it has been whitened."""
    root = np.linalg.cholesky(C)  # root @ root.T is C, so its inverse undoes the cloud's shape.
    whitened = gap @ np.linalg.inv(root).T
    return lp_norm(whitened, 2)


def _can_be_paired(x: Floats, y: Floats) -> bool:
    """The vectors are equally long, and each other axis is equally long or has one entry."""
    if x.shape[-1] != y.shape[-1]:
        return False
    axes = zip(reversed(x.shape), reversed(y.shape), strict=False)
    return all(x_size == y_size or 1 in (x_size, y_size) for x_size, y_size in axes)


def _as_weights(weights: ArrayLike, dimensions: int) -> Floats:
    numbers = as_floats(weights, "list of weights")
    is_allowed = np.isfinite(numbers) & (numbers >= 0)
    if numbers.shape != (dimensions,) or not is_allowed.all():
        raise AsrlabError(f"Give {dimensions} weights, each finite and 0 or more.")
    return numbers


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
    """How much worse each reference predictor does on each test frame than its own (chapter 04).

    Give the result to `dtw_from_distances` to align two sequences of predictors.

    Args:
        test: The coefficients of stable predictors, with the shape `(frames, order)`. A flat list
            is one predictor.
        reference: More predictors, of the same order.
        symmetric: Whether to average the distances in the two directions.

    Returns:
        A grid with the shape `(test frames, reference frames)`. `[t, r]` is the natural log of
        the error of predictor r on frame t, divided by the error of that frame's own predictor.

    Examples:
        Predicting nothing leaves 1 / (1 - 0.5²) times the error here, whose log is 0.29.

        >>> itakura_distances([0.5], [[0.5], [0.0]]).round(2).tolist()
        [[0.0, 0.29]]
    """
    test = np.atleast_2d(as_floats(test, "list of coefficients"))
    reference = np.atleast_2d(as_floats(reference, "list of coefficients"))
    test, reference = as_pair(test, reference)
    require_grid_fits(len(test), len(reference), "Use shorter sequences.")
    # The squared error of a filter A on a frame is the sum of A[i] A[j] r[|i - j|].
    A = inverse_filter(reference)
    size = A.shape[1]
    products = []
    for lag in range(size):
        pairs = A[:, lag:] * A[:, : size - lag]
        products.append(pairs.sum(axis=1))
    r = _model_autocorrelation(test)
    times = np.where(np.arange(size) == 0, 1, 2)  # Each other lag comes as (i, j) and as (j, i).
    errors = (r * times) @ np.array(products)
    forward = np.log(np.maximum(errors, 1))  # Only rounding can bring an error below 1.
    if not symmetric:
        return np.asarray(forward)
    backward = itakura_distances(reference, test).T
    return np.asarray((forward + backward) / 2)


def _model_autocorrelation(coefficients: Floats) -> Floats:
    """The autocorrelation on which each predictor is the best one, with an error of 1."""
    _require_stable(coefficients)
    A = inverse_filter(coefficients)
    frames, size = A.shape
    lags = np.arange(size)
    # Equation i says that the sum of A[j] r[|i - j|] is 1 for i = 0, and 0 for every other i.
    equations = np.zeros((frames, size, size))
    for j in lags:
        equations[:, lags, np.abs(lags - j)] += A[:, j : j + 1]
    inverses = np.linalg.inv(equations)
    return np.asarray(inverses[:, :, 0])


def _require_stable(a: Floats) -> None:
    """Levinson-Durbin backwards gives each reflection coefficient k, which must be within ±1."""
    while a.size > 0:
        k = a[:, -1:]
        if (np.abs(k) >= 1).any():
            raise AsrlabError("A predictor is unstable. Give coefficients from linear_prediction.")
        rest = a[:, :-1]
        a = (rest + k * rest[:, ::-1]) / (1 - k**2)
