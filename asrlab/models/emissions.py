"""What the states of an HMM emit: symbols, or points from Gaussians or mixtures."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from asrlab._support.arrays import Floats, Integers, as_floats
from asrlab.errors import AsrlabError
from asrlab.models.gaussians import LEAST_COUNT, Gaussians, Points
from asrlab.models.logs import as_shares, draw, log_of, log_sum
from asrlab.models.mixture import Mixture, share_out

BLOCK_FRAMES = 256  # This bounds the memory that scoring takes.


@runtime_checkable
class Emissions(Protocol):
    """Several densities. The searches need no more of them than this."""

    def __len__(self) -> int: ...

    def scores(self, observations: Any, /) -> Floats:
        """The log-likelihood of each frame under each density, as `(frames, densities)`."""
        ...


@dataclass(frozen=True)
class Scored:
    """For observations that are already rows of `count` log-likelihoods."""

    count: int

    def __len__(self) -> int:
        return self.count

    def scores(self, observations: ArrayLike) -> Floats:
        table = as_floats(observations, "table of log-likelihoods")
        if table.shape[1:] != (self.count,) or len(table) == 0 or not (table < np.inf).all():
            raise AsrlabError(
                f"The log-likelihoods have shape {table.shape}, or hold NaN. "
                f"Give one or more rows of {self.count} numbers."
            )
        return table


@dataclass(frozen=True, eq=False, init=False)
class Discrete:
    """`table[j, k]` is the probability that density j emits `symbols[k]`.

    >>> np.exp(Discrete("HV", [[0.9, 0.1]]).scores("HHV")).round(1).ravel().tolist()
    [0.9, 0.9, 0.1]
    """

    symbols: tuple[Any, ...]
    table: Floats

    def __init__(self, symbols: Sequence[Any], table: ArrayLike) -> None:
        rows = np.atleast_2d(as_floats(table, "table of emissions"))
        shares = as_shares(rows, "emissions", range(1, len(rows) + 1))
        if not len(set(symbols)) == len(symbols) == shares.shape[1]:
            raise AsrlabError(
                f"The emissions have {shares.shape[1]} columns. Give as many different symbols."
            )
        vars(self).update(symbols=tuple(symbols), table=shares)

    def __len__(self) -> int:
        return len(self.table)

    def accept(self, observations: Any) -> NDArray[Any]:
        """Internal: the observations, checked."""
        listed = list(observations) if np.iterable(observations) else []
        if not listed:
            raise AsrlabError("The list of observations is empty. Give at least one symbol.")
        for symbol in listed:
            if np.ndim(symbol) or symbol not in self.symbols:
                known = ", ".join(map(str, self.symbols))
                raise AsrlabError(f"The model cannot emit “{symbol}”. Its symbols are {known}.")
        return np.array(listed, object)

    def _columns(self, observations: Any) -> list[int]:
        return [self.symbols.index(symbol) for symbol in self.accept(observations)]

    def scores(self, observations: Any) -> Floats:
        return log_of(self.table.T[self._columns(observations)])

    def draw_from(self, chosen: Integers, random: np.random.Generator) -> NDArray[Any]:
        """Internal: a random observation from each chosen density."""
        return np.array([self.symbols[draw(self.table[j], random)] for j in chosen], object)

    def refit(self, observations: Any, shares: Floats, _floors: Floats) -> "Discrete":
        """Internal: the likeliest model for these shares of the observations."""
        counts = shares.T @ np.eye(len(self.symbols))[self._columns(observations)]
        return Discrete(self.symbols, _as_rows_of_shares(counts, self.table))


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Mixtures:
    """A mixture for each density. Those made from the same `Gaussians` share them as a codebook.

    Density j gives the weight `weights[j, m]` to Gaussian `members[j, m]` of `gaussians`.
    """

    gaussians: Gaussians
    members: Integers
    weights: Floats

    def __init__(self, mixtures: Sequence[Mixture]) -> None:
        if not mixtures or not all(isinstance(one, Mixture) for one in mixtures):
            raise AsrlabError("These are not mixtures. Give a list with a Mixture for each state.")
        sets = list(dict.fromkeys(one.gaussians for one in mixtures))
        if len({(one.covariances.shape[1:], one.tied) for one in sets}) > 1:
            raise AsrlabError("The mixtures differ in dimensions or kind of covariance. Use one.")
        firsts = dict(zip(sets, np.cumsum([0, *map(len, sets)]), strict=False))
        weights = np.zeros((len(mixtures), max(map(len, sets))))
        members = np.zeros(weights.shape, np.int64)
        for j, one in enumerate(mixtures):
            # A short row is filled up with its last member, at weight 0.
            last = len(one.weights) - 1
            members[j] = firsts[one.gaussians] + np.minimum(np.arange(weights.shape[1]), last)
            weights[j, : last + 1] = one.weights
        means = np.concatenate([one.means for one in sets])
        covariances = np.concatenate([one.covariances for one in sets])
        gaussians = Gaussians(means, covariances, tied=sets[0].tied)
        vars(self).update(gaussians=gaussians, members=members, weights=weights)

    def __len__(self) -> int:
        return len(self.weights)

    def __repr__(self) -> str:
        return f"Mixtures({len(self)} of {self.gaussians!r})"

    def __getitem__(self, j: int) -> Mixture:
        used = self.weights[j] > 0
        return Mixture(self.weights[j, used], self.gaussians[self.members[j, used]])

    def accept(self, observations: ArrayLike) -> Floats:
        """Internal: the observations, checked."""
        return self.gaussians.accept(observations)

    @cached_property
    def _log_weights(self) -> Floats:
        return log_of(self.weights)

    def log_terms(self, points: Points) -> Floats:
        """Internal: the log of each weighted Gaussian, as `(densities, members, frames)`."""
        return self.gaussians.scores(points).T[self.members] + self._log_weights[:, :, None]

    def scores(self, observations: ArrayLike | Points) -> Floats:
        if isinstance(observations, Points):
            return log_sum(self.log_terms(observations), 1).T
        points = self.accept(observations)
        blocks = np.split(points, range(BLOCK_FRAMES, len(points), BLOCK_FRAMES))
        return np.concatenate([self.scores(Points(block)) for block in blocks])

    def draw_from(self, chosen: Integers, random: np.random.Generator) -> Floats:
        """Internal: a random observation from each chosen density."""
        members = [self.members[j, draw(self.weights[j], random)] for j in chosen]
        return self.gaussians.draw_from(np.array(members), random)

    def refit(self, points: Points, shares: Floats, floors: Floats) -> "Mixtures":
        """Internal: each density passes its share of a frame on to its Gaussians."""
        within = share_out(self.log_terms(points).swapaxes(1, 2))[1]
        parts = within * shares.T[:, :, None]
        by_gaussian = np.zeros((len(self.gaussians), len(shares)))
        for (j, m), gaussian in np.ndenumerate(self.members):
            by_gaussian[gaussian] += parts[j, :, m]
        gaussians = self.gaussians.refit(points, by_gaussian.T, floors)
        weights = _as_rows_of_shares(parts.sum(axis=1), self.weights)
        return from_tables(gaussians, self.members, weights)


def from_tables(gaussians: Gaussians, members: Integers, weights: Floats) -> Mixtures:
    mixtures = object.__new__(Mixtures)
    vars(mixtures).update(gaussians=gaussians, members=members, weights=weights)
    return mixtures


def only(mixtures: Mixtures, chosen: Integers) -> Mixtures:
    """A few of the densities, which are quicker to score than all of them."""
    used, members = np.unique(mixtures.members[chosen], return_inverse=True)
    return from_tables(mixtures.gaussians[used], members, mixtures.weights[chosen])


def _as_rows_of_shares(counts: Floats, unchanged: Floats) -> Floats:
    totals = counts.sum(axis=1, keepdims=True)
    return np.asarray(np.divide(counts, totals, out=unchanged.copy(), where=totals > LEAST_COUNT))


def as_mixtures(emissions: Emissions) -> list[Mixture]:
    if isinstance(emissions, Mixtures):
        return [emissions[j] for j in range(len(emissions))]
    if isinstance(emissions, Gaussians):
        return [Mixture([1], emissions[j]) for j in range(len(emissions))]
    raise AsrlabError("These emissions have no Gaussians. Use Gaussians or Mixtures.")
