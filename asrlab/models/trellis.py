"""Forward, backward and Viterbi, with their working (chapters 10 and 12)."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from asrlab._support.arrays import Floats, Integers
from asrlab.errors import AsrlabError
from asrlab.models import recursions
from asrlab.models.chain import MarkovChain
from asrlab.models.hmm import Hmm, fill, log_b_of


@dataclass(frozen=True, eq=False)
class Trellis:
    """`grid[t, j]` is the log of α, β or δ for frame t and state j, which both count from 1.

    Row and column 0 hold the entry, and the last ones the exit. `log_b` has the same shape.
    `names` may label the states.
    """

    kind: str
    log_likelihood: float
    chain: MarkovChain = field(repr=False)
    log_b: Floats = field(repr=False)
    grid: Floats = field(repr=False)
    names: tuple[str, ...] = field(default=(), repr=False, kw_only=True)


@dataclass(frozen=True, eq=False)
class ViterbiResult(Trellis):
    """`path` has a state for each frame. `best_arc[t, j]` is the arc that won that cell."""

    path: Integers
    best_arc: Integers = field(repr=False)


def forward(hmm: Hmm, observations: Any) -> Trellis:
    """Sum over all paths, from the entry on. If there is none, the result is minus infinity."""
    log_b = log_b_of(hmm, observations)
    alpha = fill(recursions.sum_forward, hmm.chain, log_b)
    return Trellis("forward", float(alpha[-1, -1]), hmm.chain, log_b, alpha)


def backward(hmm: Hmm, observations: Any) -> Trellis:
    """Sum over all paths, from the exit back."""
    log_b = log_b_of(hmm, observations)
    beta = fill(recursions.sum_backward, hmm.chain, log_b)
    beta[1:, 0] = beta[0, 1:] = -np.inf  # A path is at the entry before frame 1, and only then.
    return Trellis("backward", float(beta[0, 0]), hmm.chain, log_b, beta)


def viterbi(hmm: Hmm, observations: Any) -> ViterbiResult:
    """Find the likeliest path. Of tied arcs, the one from the lowest state wins.

    >>> from asrlab.models import Gaussians
    >>> rise = Hmm(MarkovChain.left_to_right(2), Gaussians([0, 10], [1, 1]))
    >>> viterbi(rise, [1, 0, 9]).path.tolist()
    [1, 1, 2]
    """
    log_b, chain = log_b_of(hmm, observations), hmm.chain
    delta, best_arc = fill(recursions.best_paths, chain, log_b)
    require_path(delta[-1, -1], chain, len(log_b) - 2)
    path = chain.targets[recursions.arcs_taken(chain.sources, best_arc)[:-1]]
    return ViterbiResult("viterbi", float(delta[-1, -1]), chain, log_b, delta, path, best_arc)


def occupancy(hmm: Hmm, observations: Any) -> Floats:
    """The probability of each state at each frame, given them all, as `(frames, states)`."""
    before, after = forward(hmm, observations), backward(hmm, observations)
    require_path(before.log_likelihood, hmm.chain, len(before.grid) - 2)
    return np.asarray(np.exp(before.grid + after.grid - before.log_likelihood)[1:-1, 1:-1])


def require_path(log_likelihood: float, chain: MarkovChain, frames: int) -> None:
    if log_likelihood > -np.inf:
        return
    if frames < chain.fewest_frames:
        raise AsrlabError(
            f"The shortest path through the model takes {chain.fewest_frames:g} frames, and the "
            f"observations have {frames}. Give more frames, or use skips or fewer states."
        )
    raise AsrlabError(
        "No path can emit these observations: each meets a probability of 0. "
        "Change the observations, or the zeros in the model."
    )
