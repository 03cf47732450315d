"""A hidden Markov model: a chain, and what its states emit (chapter 10)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from asrlab._support.arrays import Floats, Integers, require_grid_fits
from asrlab._support.jit import Loop
from asrlab.errors import AsrlabError
from asrlab.models import recursions
from asrlab.models.chain import MarkovChain
from asrlab.models.emissions import Discrete, Emissions, Mixtures, as_mixtures
from asrlab.models.gaussians import Gaussians

Grid = TypeVar("Grid")


class Sample(NamedTuple):
    states: Integers
    observations: NDArray[Any]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Hmm:
    """State j emits from density `tying[j - 1]` of `emissions`. By default each has its own.

    `emissions` are `Discrete`, `Gaussians` or `Mixtures`. Several models may share them.

    >>> coin = Hmm(MarkovChain.left_to_right(1), Discrete("HT", [[0.5, 0.5]]))
    >>> round(float(np.exp(coin.log_likelihood("HT"))), 4)
    0.0625
    """

    chain: MarkovChain
    emissions: Emissions
    tying: Integers

    def __init__(
        self, chain: MarkovChain, emissions: Emissions, tying: ArrayLike | None = None
    ) -> None:
        if not isinstance(chain, MarkovChain) or not isinstance(emissions, Emissions):
            raise AsrlabError(
                f"A {type(chain).__name__} and a {type(emissions).__name__} make no HMM. Give a "
                "MarkovChain, and then Discrete, Gaussians or Mixtures."
            )
        used = np.arange(len(emissions)) if tying is None else np.array(tying)
        fits = used.shape == (chain.states,) and used.dtype.kind in "iu"
        if not (fits and used.min() >= 0 and used.max() < len(emissions)):
            raise AsrlabError(
                f"The chain has {chain.states} states, and the emissions have {len(emissions)} "
                "densities. Give a density for each state, or a tying with each state's index."
            )
        vars(self).update(chain=chain, emissions=emissions, tying=used.astype(np.int64))

    def __repr__(self) -> str:
        kind = type(self.emissions).__name__
        return f"Hmm({self.chain.states} states, {len(self.chain.log_a)} arcs, {kind})"

    def scores(self, observations: Any) -> Floats:
        """log b for each frame and state, as `(frames, states)`."""
        return self.emissions.scores(observations).take(self.tying, axis=1)

    def log_likelihood(self, observations: Any) -> float:
        """Summed over all paths. It is minus infinity if no path can emit the observations."""
        return float(fill(recursions.sum_forward, self.chain, log_b_of(self, observations))[-1, -1])

    def path_log_likelihood(self, observations: Any, path: Sequence[int] | Integers) -> float:
        """Of taking this path, with a state for each frame, and emitting these observations."""
        log_b, moves = self.scores(observations), self.chain.log_probability(path)
        if len(path) != len(log_b):
            raise AsrlabError(
                f"The path has {len(path)} states for {len(log_b)} frames. Give one for each."
            )
        return moves + float(log_b[np.arange(len(path)), np.asarray(path) - 1].sum())

    def sample(self, *, seed: int | np.random.Generator = 0) -> Sample:
        """A random walk through the chain, and what it emitted."""
        random = np.random.default_rng(seed)
        states = self.chain.sample(seed=random)
        return Sample(states, learnable(self).draw_from(self.tying[states - 1], random))

    def split(self, count: int) -> "Hmm":
        """The same model with `count` Gaussians in each density, ready for more training."""
        mixtures = [mixture.split(count) for mixture in as_mixtures(self.emissions)]
        return Hmm(self.chain, Mixtures(mixtures), self.tying)


def require_hmm(model: object, name: str = "The model") -> None:
    if not isinstance(model, Hmm):
        raise AsrlabError(
            f"{name} is a {type(model).__name__}. Give an Hmm, such as the .model of a training."
        )


def learnable(hmm: Hmm) -> Discrete | Gaussians | Mixtures:
    require_hmm(hmm)
    if not isinstance(hmm.emissions, Discrete | Gaussians | Mixtures):
        raise AsrlabError("These emissions can only score. Use Discrete, Gaussians or Mixtures.")
    return hmm.emissions


def log_b_of(hmm: Hmm, observations: Any) -> Floats:
    """The scores in the shape of a trellis, with a border for the entry and the exit."""
    require_hmm(hmm)
    scores, states = hmm.emissions.scores(observations), hmm.chain.states
    require_grid_fits(len(scores), states, "Use a Decoder, which holds no grid.")
    return recursions.bordered.sized(len(scores) * states // 10)(scores.take(hmm.tying, axis=1))


def fill(
    loop: Loop[[Integers, Integers, Floats, Floats], Grid], chain: MarkovChain, log_b: Floats
) -> Grid:
    work = len(log_b) * len(chain.log_a)
    return loop.sized(work)(chain.sources, chain.targets, chain.log_a, log_b)
