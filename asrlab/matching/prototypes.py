"""Classify a vector by its nearest prototype (chapter 05)."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from asrlab._support.arrays import Floats, as_floats, as_frames, choose
from asrlab.errors import AsrlabError
from asrlab.matching.kmeans import kmeans
from asrlab.matching.metrics import distance

SPREADS = dict.fromkeys(["none", "diagonal", "global", "class", "cluster"])
# Of each feature's overall variance. It lets a cluster of one or two points be inverted.
VARIANCE_FLOOR = 1e-4


@dataclass(frozen=True, eq=False)
class Prototypes:
    """A classifier that picks the nearest prototype, as `fit_prototypes` gives it (chapter 05).

    Attributes:
        labels: The class for which each prototype stands, with the shape `(prototypes,)`.
        centres: Where each prototype is, with the shape `(prototypes, dimensions)`.
        covariances: The covariance of each prototype, with the shape
            `(prototypes, dimensions, dimensions)`. It is None for a plain Lp distance.

    Examples:
        >>> from asrlab.matching import fit_prototypes
        >>> model = fit_prototypes([[0], [2], [10]], ["low", "low", "high"])
        >>> model.labels.tolist(), model.centres.tolist()
        (['low', 'high'], [[1.0], [10.0]])
    """

    labels: NDArray[np.generic]
    centres: Floats = field(repr=False)
    covariances: Floats | None = field(repr=False)
    p: float = field(repr=False)

    def distances(self, points: ArrayLike) -> Floats:
        """The distance from one point, or from each of many, to every prototype.

        Args:
            points: One point, or several with the shape `(points, dimensions)`.

        Returns:
            Distances with the shape `(prototypes,)` for one point, or else `(points, prototypes)`.
        """
        points = as_floats(points, "list of points")
        columns = []
        for index, centre in enumerate(self.centres):
            covariance = None if self.covariances is None else self.covariances[index]
            columns.append(distance(points, centre, p=self.p, covariance=covariance))
        return np.stack(columns, axis=-1)

    def classify(self, points: ArrayLike) -> NDArray[np.generic]:
        """The class of the nearest prototype.

        Args:
            points: One point, or several with the shape `(points, dimensions)`.

        Returns:
            A label for each point. For one point, the array has no axes.

        Examples:
            >>> from asrlab.matching import fit_prototypes
            >>> model = fit_prototypes([[0, 0], [10, 10]], ["low", "high"])
            >>> print(model.classify([7, 6]))
            high
        """
        nearest = self.distances(points).argmin(axis=-1)
        return np.asarray(self.labels[nearest])


def fit_prototypes(
    points: ArrayLike,
    labels: ArrayLike,
    *,
    per_class: int = 1,
    covariance: str = "none",
    p: float = 2,
    seed: int = 0,
) -> Prototypes:
    """Find a few prototypes for each class, by k-means (chapter 05).

    Args:
        points: The training points, with the shape `(points, dimensions)`.
        labels: The class of each point.
        per_class: The number of prototypes for each class.
        covariance: "none" gives a plain Lp distance. The others give a Mahalanobis distance, and
            say where the spread of the points around their prototype is measured: for each
            "cluster", for each "class", or for all together ("global", and "diagonal" for its
            variances alone).
        p: The power of the Lp distance, as in `distance`. With a covariance it must be 2.
        seed: The seed of the random start of k-means.

    Returns:
        The prototypes, which can classify new points.

    Examples:
        >>> model = fit_prototypes([[0], [2], [10]], ["low", "low", "high"])
        >>> model.classify([[3], [8]]).tolist()
        ['low', 'high']
    """
    points = as_frames(points, "list of points")
    labels = np.asarray(labels)
    choose(SPREADS, covariance, "kind of covariance")
    if labels.shape != points.shape[:1]:
        raise AsrlabError(
            f"There are {len(points)} points, but {labels.size} labels. Give one each."
        )
    names = []
    clusters = []
    for name in dict.fromkeys(labels.tolist()):  # each class once, in the order of its first point
        own = points[labels == name]
        groups = kmeans(own, per_class, seed=seed).labels
        for group in np.unique(groups):
            names.append(name)
            clusters.append(own[groups == group])
    centres = np.array([cluster.mean(axis=0) for cluster in clusters])
    if covariance == "none":
        return Prototypes(np.array(names), centres, None, p)
    offsets = [cluster - centre for cluster, centre in zip(clusters, centres, strict=True)]
    covariances = _covariances(offsets, _pools(names, covariance), _floor(points))
    if covariance == "diagonal":
        covariances = [np.diag(matrix.diagonal()) for matrix in covariances]
    return Prototypes(np.array(names), centres, np.array(covariances), p)


def _pools(names: Sequence[Hashable], covariance: str) -> Sequence[Hashable]:
    """A tag for each cluster. The clusters with the same tag share one covariance."""
    if covariance == "cluster":
        return range(len(names))
    if covariance == "class":
        return names
    return ["all"] * len(names)


def _floor(points: Floats) -> Floats:
    """What is added to every covariance. A constant feature is taken to have a variance of 1."""
    variances = points.var(axis=0)
    variances = np.where(variances > 0, variances, 1)
    return np.diag(VARIANCE_FLOOR * variances)


def _covariances(offsets: list[Floats], pools: Sequence[Hashable], floor: Floats) -> list[Floats]:
    """A matrix for each cluster. `offsets` has each cluster's points, less their centre."""
    covariances = []
    for own_pool in pools:
        members = [offsets[index] for index, pool in enumerate(pools) if pool == own_pool]
        pooled = np.concatenate(members)
        spread = pooled.T @ pooled / len(pooled)
        covariances.append(spread + floor)
    return covariances
