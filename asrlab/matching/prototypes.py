"""Classify a vector by its nearest prototype (chapter 05)."""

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
    """Prototype n stands at `centres[n]` for the class `labels[n]`, with `covariances[n]`."""

    labels: NDArray[np.generic]
    centres: Floats = field(repr=False)
    covariances: Floats | None = field(repr=False)
    p: float = field(repr=False)

    def distances(self, points: ArrayLike) -> Floats:
        """From one point, or each of many, to every prototype."""
        points = as_floats(points, "list of points")
        spreads = [None] * len(self.centres) if self.covariances is None else list(self.covariances)
        pairs = zip(self.centres, spreads, strict=True)
        return np.stack([distance(points, c, p=self.p, covariance=s) for c, s in pairs], axis=-1)

    def classify(self, points: ArrayLike) -> NDArray[np.generic]:
        return np.asarray(self.labels[self.distances(points).argmin(axis=-1)])


def fit_prototypes(
    points: ArrayLike,
    labels: ArrayLike,
    *,
    per_class: int = 1,
    covariance: str = "none",
    p: float = 2,
    seed: int = 0,
) -> Prototypes:
    """Find `per_class` prototypes for each class by k-means.

    `covariance` is "none" for a plain Lp distance, or says where the spread of the points round
    their prototype is measured: for each "cluster", each "class", or all together ("global", and
    "diagonal" for its variances alone).

    >>> fit_prototypes([[0], [2], [10]], ["low", "low", "high"]).classify([[3], [8]]).tolist()
    ['low', 'high']
    """
    points, labels = as_frames(points, "list of points"), np.asarray(labels)
    choose(SPREADS, covariance, "kind of covariance")
    if labels.shape != points.shape[:1]:
        raise AsrlabError(
            f"There are {len(points)} points, but {labels.size} labels. Give one each."
        )
    names, clusters = [], []
    for name in dict.fromkeys(labels.tolist()):
        own = points[labels == name]
        groups = kmeans(own, per_class, seed=seed).labels
        for group in np.unique(groups):
            names.append(name)
            clusters.append(own[groups == group])
    centres = np.array([cluster.mean(axis=0) for cluster in clusters])
    if covariance == "none":
        return Prototypes(np.array(names), centres, None, p)
    offsets = [cluster - centre for cluster, centre in zip(clusters, centres, strict=True)]
    pools = {"cluster": range(len(names)), "class": names}.get(covariance, [0] * len(names))
    variances = points.var(axis=0)
    floor = np.diag(VARIANCE_FLOOR * np.where(variances > 0, variances, 1))
    covariances = []
    for pool in pools:
        pooled = np.concatenate(
            [one for one, its in zip(offsets, pools, strict=True) if its == pool]
        )
        spread = pooled.T @ pooled / len(pooled) + floor
        covariances.append(np.diag(spread.diagonal()) if covariance == "diagonal" else spread)
    return Prototypes(np.array(names), centres, np.array(covariances), p)
