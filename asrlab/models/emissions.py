"""What the states of an HMM emit: symbols, or points from mixtures (chapters 10 and 12)."""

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
        right_shape = table.shape[1:] == (self.count,) and len(table) > 0
        if not right_shape or not (table < np.inf).all():
            raise AsrlabError(
                f"The log-likelihoods have shape {table.shape}, or hold NaN. "
                f"Give one or more rows of {self.count} numbers."
            )
        return table


@dataclass(frozen=True, eq=False, init=False)
class Discrete:
    """The emissions of an HMM whose states emit symbols, such as letters (chapter 10).

    The arguments are also its attributes.

    Args:
        symbols: The different symbols. A string stands for its characters.
        table: `table[j, k]` is the probability that density j emits `symbols[k]`. Its shape is
            `(densities, symbols)`, and each row must add up to 1. Unless states are tied, row 0
            is for state 1.

    Examples:
        >>> sounds = Discrete("HV", [[0.9, 0.1], [0.2, 0.8]])
        >>> sounds.symbols, sounds.table.shape
        (('H', 'V'), (2, 2))
    """

    symbols: tuple[Any, ...]
    table: Floats

    def __init__(self, symbols: Sequence[Any], table: ArrayLike) -> None:
        rows = np.atleast_2d(as_floats(table, "table of emissions"))
        row_numbers = range(1, len(rows) + 1)
        shares = as_shares(rows, "emissions", row_numbers)
        all_different = len(set(symbols)) == len(symbols)
        if not all_different or len(symbols) != shares.shape[1]:
            raise AsrlabError(
                f"The emissions have {shares.shape[1]} columns. Give as many different symbols."
            )
        # The class is frozen, so its fields cannot be set with `=`.
        vars(self).update(symbols=tuple(symbols), table=shares)

    def __len__(self) -> int:
        return len(self.table)

    def accept(self, observations: Any) -> NDArray[Any]:
        """Internal: the observations, checked."""
        listed = list(observations) if np.iterable(observations) else []
        if not listed:
            raise AsrlabError("The list of observations is empty. Give at least one symbol.")
        for symbol in listed:
            if np.ndim(symbol) > 0 or symbol not in self.symbols:
                known = ", ".join(map(str, self.symbols))
                raise AsrlabError(f"The model cannot emit “{symbol}”. Its symbols are {known}.")
        return np.array(listed, object)

    def _columns(self, observations: Any) -> list[int]:
        return [self.symbols.index(symbol) for symbol in self.accept(observations)]

    def scores(self, observations: Any) -> Floats:
        """Find the log probability of each observed symbol under each density.

        Args:
            observations: A sequence of symbols, with one for each frame.

        Returns:
            Natural logs, with the shape `(frames, densities)`.

        Examples:
            >>> import numpy as np
            >>> np.exp(Discrete("HV", [[0.9, 0.1]]).scores("HHV")).round(1).tolist()
            [[0.9], [0.9], [0.1]]
        """
        columns = self._columns(observations)
        return log_of(self.table.T[columns])

    def draw_from(self, chosen: Integers, random: np.random.Generator) -> NDArray[Any]:
        """Internal: a random observation from each chosen density."""
        columns = [draw(self.table[j], random) for j in chosen]
        return np.array([self.symbols[k] for k in columns], object)

    def refit(self, observations: Any, shares: Floats, _floors: Floats) -> "Discrete":
        """Internal: the likeliest model for these shares of the observations."""
        columns = self._columns(observations)
        emitted = np.eye(len(self.symbols))[columns]  # 1 for a frame's symbol, and 0 for the others
        counts = shares.T @ emitted
        return Discrete(self.symbols, _as_rows_of_shares(counts, self.table))


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Mixtures:
    """The emissions of an HMM whose states each emit from a mixture of Gaussians (chapter 12).

    Args:
        mixtures: A `Mixture` for each density. They must agree in their dimensions and in their
            kind of covariance. Those made from the same `Gaussians` share them as a codebook.

    Attributes:
        gaussians: The Gaussians of all the mixtures, in one set.
        members: `members[j, m]` is the index in `gaussians` of member m of density j. Its shape is
            `(densities, members of the largest mixture)`.
        weights: `weights[j, m]` is the weight of that member. A smaller mixture's row is filled up
            with 0.

    Examples:
        >>> from asrlab.models import Gaussians, Mixture
        >>> codebook = Gaussians([0, 10], [1, 1])
        >>> shared = Mixtures([Mixture([0.9, 0.1], codebook), Mixture([0.2, 0.8], codebook)])
        >>> shared.members.tolist()
        [[0, 1], [0, 1]]
    """

    gaussians: Gaussians
    members: Integers
    weights: Floats

    def __init__(self, mixtures: Sequence[Mixture]) -> None:
        if not mixtures or not all(isinstance(one, Mixture) for one in mixtures):
            raise AsrlabError("These are not mixtures. Give a list with a Mixture for each state.")
        sets = list(dict.fromkeys(one.gaussians for one in mixtures))  # each only once
        gaussians, firsts = _joined(sets)
        most_members = max(len(one) for one in sets)
        weights = np.zeros((len(mixtures), most_members))
        members = np.zeros(weights.shape, np.int64)
        for j, mixture in enumerate(mixtures):
            size = len(mixture.weights)
            # A short row is filled up with its last member, at weight 0.
            places = np.minimum(np.arange(most_members), size - 1)
            members[j] = firsts[mixture.gaussians] + places
            weights[j, :size] = mixture.weights
        vars(self).update(gaussians=gaussians, members=members, weights=weights)

    def __len__(self) -> int:
        return len(self.weights)

    def __repr__(self) -> str:
        return f"Mixtures({len(self)} of {self.gaussians!r})"

    def __getitem__(self, j: int) -> Mixture:
        used = self.weights[j] > 0
        members = self.members[j, used]
        return Mixture(self.weights[j, used], self.gaussians[members])

    def accept(self, observations: ArrayLike) -> Floats:
        """Internal: the observations, checked."""
        return self.gaussians.accept(observations)

    @cached_property
    def _log_weights(self) -> Floats:
        return log_of(self.weights)

    def log_terms(self, points: Points) -> Floats:
        """Internal: the log of each weighted Gaussian, as `(densities, members, frames)`."""
        by_gaussian = self.gaussians.scores(points).T
        return by_gaussian[self.members] + self._log_weights[:, :, None]

    def scores(self, observations: ArrayLike | Points) -> Floats:
        """Find the log density of each frame under each mixture.

        Args:
            observations: The frames, with the shape `(frames, dimensions)`.

        Returns:
            Natural logs, with the shape `(frames, densities)`.

        Examples:
            >>> from asrlab.models import Gaussians, Mixture
            >>> low = Mixture([1], Gaussians([0], [1]))
            >>> high = Mixture([1], Gaussians([2], [1]))
            >>> Mixtures([low, high]).scores([0]).round(2).tolist()
            [[-0.92, -2.92]]
        """
        if isinstance(observations, Points):
            terms = self.log_terms(observations)
            return log_sum(terms, axis=1).T
        points = self.accept(observations)
        cuts = range(BLOCK_FRAMES, len(points), BLOCK_FRAMES)
        blocks = np.split(points, cuts)
        return np.concatenate([self.scores(Points(block)) for block in blocks])

    def draw_from(self, chosen: Integers, random: np.random.Generator) -> Floats:
        """Internal: a random observation from each chosen density."""
        members = []
        for j in chosen:
            place = draw(self.weights[j], random)
            members.append(self.members[j, place])
        return self.gaussians.draw_from(np.array(members), random)

    def refit(self, points: Points, shares: Floats, floors: Floats) -> "Mixtures":
        """Internal: each density passes its share of a frame on to its Gaussians."""
        # `within` and `parts` are indexed by density, frame and member.
        _, within = share_out(self.log_terms(points).swapaxes(1, 2))
        parts = within * shares.T[:, :, None]

        # A Gaussian of a codebook collects from every density that uses it.
        by_gaussian = np.zeros((len(self.gaussians), len(shares)))
        for (j, place), gaussian in np.ndenumerate(self.members):
            by_gaussian[gaussian] += parts[j, :, place]
        gaussians = self.gaussians.refit(points, by_gaussian.T, floors)

        counts = parts.sum(axis=1)
        weights = _as_rows_of_shares(counts, self.weights)
        return from_tables(gaussians, self.members, weights)


def _joined(sets: Sequence[Gaussians]) -> tuple[Gaussians, dict[Gaussians, int]]:
    """All the Gaussians in one set, and the index there at which each of `sets` starts."""
    kinds = {(one.covariances.shape[1:], one.tied) for one in sets}
    if len(kinds) > 1:
        raise AsrlabError("The mixtures differ in dimensions or kind of covariance. Use one.")
    firsts = {}
    count = 0
    for one in sets:
        firsts[one] = count
        count += len(one)
    means = np.concatenate([one.means for one in sets])
    covariances = np.concatenate([one.covariances for one in sets])
    return Gaussians(means, covariances, tied=sets[0].tied), firsts


def from_tables(gaussians: Gaussians, members: Integers, weights: Floats) -> Mixtures:
    """`Mixtures` with just these attributes, made without its constructor."""
    mixtures = object.__new__(Mixtures)
    vars(mixtures).update(gaussians=gaussians, members=members, weights=weights)
    return mixtures


def only(mixtures: Mixtures, chosen: Integers) -> Mixtures:
    """A few of the densities, which are quicker to score than all of them."""
    used, renumbered = np.unique(mixtures.members[chosen], return_inverse=True)
    return from_tables(mixtures.gaussians[used], renumbered, mixtures.weights[chosen])


def _as_rows_of_shares(counts: Floats, unchanged: Floats) -> Floats:
    """Each row divided by its total. A row with no counts is taken from `unchanged`."""
    totals = counts.sum(axis=1, keepdims=True)
    seen = totals > LEAST_COUNT
    return np.asarray(np.divide(counts, totals, out=unchanged.copy(), where=seen))


def as_mixtures(emissions: Emissions) -> list[Mixture]:
    """Each density as a `Mixture` of its own."""
    if isinstance(emissions, Mixtures):
        return [emissions[j] for j in range(len(emissions))]
    if isinstance(emissions, Gaussians):
        return [Mixture([1], emissions[j]) for j in range(len(emissions))]
    raise AsrlabError("These emissions have no Gaussians. Use Gaussians or Mixtures.")
