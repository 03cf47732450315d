"""Learn an HMM from example sequences (chapter 12)."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from asrlab._support.arrays import Floats, Integers, as_frames, require_grid_fits
from asrlab.errors import AsrlabError, AsrlabWarning
from asrlab.models import recursions
from asrlab.models.chain import MarkovChain
from asrlab.models.em import TOLERANCE
from asrlab.models.em_loop import Stop, Training, floor_notes, run_em
from asrlab.models.emissions import Discrete, Mixtures
from asrlab.models.gaussians import FLOOR, LEAST_COUNT, Points, pooled, variance_floors
from asrlab.models.hmm import Hmm, learnable

LOG_GRAIN = 2.0**-32
STAY_RANGE = (0.1, 0.99)


class Counts(NamedTuple):
    """What an E step finds. A sequence that no path can emit has minus infinity as its total."""

    totals: Floats
    occupancy: Floats
    arcs: Floats


def flat_start(
    sequences: Iterable[ArrayLike],
    states: int,
    *,
    covariance: str = "diagonal",
    skip: float = 0,
    floor: float = FLOOR,
) -> Hmm:
    """A left-to-right model in which every state has the Gaussian of all the frames.

    A state stays for its share of the mean length. `skip` is the share of its exits that skip.
    """
    frames, edges = _end_to_end(sequences, lambda one: as_frames(one, "sequence"))
    return _flat(frames, edges, states, covariance, skip, floor)


def _flat(
    frames: Floats, edges: Integers, states: int, covariance: str, skip: float, floor: float
) -> Hmm:
    MarkovChain.left_to_right(states, stay=0, skip=skip)  # This checks the two numbers.
    stay = float(np.clip(1 - states / np.diff(edges).mean(), *STAY_RANGE))
    chain = MarkovChain.left_to_right(states, stay=stay, skip=skip * (1 - stay))
    return Hmm(chain, pooled(frames, states, covariance, variance_floors(frames, floor)))


def linear_start(
    sequences: Iterable[ArrayLike],
    states: int,
    *,
    covariance: str = "diagonal",
    skip: float = 0,
    floor: float = FLOOR,
) -> Hmm:
    """Like `flat_start`, but each sequence is cut into equal parts, and each state fits its own."""
    frames, edges = _end_to_end(sequences, lambda one: as_frames(one, "sequence"))
    flat = _flat(frames, edges, states, covariance, skip, floor)
    parts = np.concatenate([np.arange(length) * states // length for length in np.diff(edges)])
    shares, floors = np.eye(states)[parts], variance_floors(frames, floor)
    return Hmm(flat.chain, learnable(flat).refit(Points(frames), shares, floors))


def baum_welch(
    start: Hmm,
    sequences: Iterable[Any],
    *,
    rounds: int = 20,
    floor: float = FLOOR,
    tolerance: float = TOLERANCE,
) -> Training[Hmm]:
    """Train on all paths, each by its probability, for at most `rounds` iterations.

    It stops once an iteration gains under `tolerance` per frame. No variance falls below `floor`
    times that of all the frames. A sequence that the model cannot emit is skipped, with a warning.
    """
    return _train(start, sequences, False, rounds, floor, tolerance)


def viterbi_training(
    start: Hmm,
    sequences: Iterable[Any],
    *,
    rounds: int = 20,
    floor: float = FLOOR,
    tolerance: float = TOLERANCE,
) -> Training[Hmm]:
    """Like `baum_welch`, but each sequence is counted and scored on its best path alone."""
    return _train(start, sequences, True, rounds, floor, tolerance)


def count(chain: MarkovChain, scores: Floats, edges: Integers, hard: bool) -> Counts:
    """The E step, on the `(frames, states)` scores of sequences that start at `edges`."""
    loop = recursions.count_sequences.sized(3 * len(scores) * len(chain.log_a))
    return Counts(*loop(chain.sources, chain.targets, chain.log_a, scores, edges, hard))


def count_with_true_ties(chain: MarkovChain, scores: Floats, edges: Integers) -> Counts:
    """Count the best paths. After a flat start all paths tie, and rounding would choose, in its own
    way on each machine. Sums of these coarser logs are exact, so the first path wins everywhere.
    """
    log_a, scores = (np.round(logs / LOG_GRAIN) * LOG_GRAIN for logs in (chain.log_a, scores))
    return count(replace(chain, log_a=log_a), scores, edges, True)


def _train(
    start: Hmm, sequences: Iterable[Any], hard: bool, rounds: int, floor: float, tolerance: float
) -> Training[Hmm]:
    frames, edges = _end_to_end(sequences, learnable(start).accept)
    require_grid_fits(len(frames), start.chain.states, "Train on fewer frames.")
    discrete = isinstance(start.emissions, Discrete)
    floors = np.empty(0) if discrete else variance_floors(frames, floor)
    prepared: Any = frames if discrete else Points(frames)
    seen: list[Counts] = []

    def e_step(hmm: Hmm) -> tuple[float, Counts]:
        given = hmm.chain, hmm.scores(prepared), edges
        seen[:] = [count_with_true_ties(*given) if hard else count(*given, False)]
        usable = np.isfinite(seen[0].totals)
        if not usable.any():
            raise AsrlabError(f"The model can emit none of the sequences. {_why_not(start)}")
        return float(seen[0].totals[usable].sum()), seen[0]

    def m_step(hmm: Hmm, counts: Counts) -> Hmm:
        emissions = learnable(hmm).refit(prepared, _by_density(hmm, counts.occupancy), floors)
        return Hmm(hmm.chain.refit(counts.arcs), emissions, hmm.tying)

    result = run_em(start, e_step, m_step, Stop(rounds, tolerance, len(frames)))
    return replace(result, notes=_notes(result.model, seen[0], floors))


def _by_density(hmm: Hmm, occupancy: Floats) -> Floats:
    """Tied states pool their frames."""
    if np.array_equal(hmm.tying, np.arange(len(hmm.emissions))):
        return occupancy
    shares = np.zeros((len(hmm.emissions), len(occupancy)))
    for state, density in enumerate(hmm.tying):
        shares[density] += occupancy[:, state]
    return shares.T


def _why_not(hmm: Hmm) -> str:
    return f"A sequence needs {hmm.chain.fewest_frames:g} or more frames, and no impossible one."


def _notes(hmm: Hmm, counts: Counts, floors: Floats) -> tuple[str, ...]:
    notes, emissions = [], learnable(hmm)
    if skipped := np.flatnonzero(np.isinf(counts.totals)).tolist():
        notes.append(
            f"Skipped {len(skipped)} of {len(counts.totals)} sequences, the first at index "
            f"{skipped[0]}. {_why_not(hmm)}"
        )
        warnings.warn(notes[0], AsrlabWarning, stacklevel=4)
    if unvisited := (np.flatnonzero(counts.occupancy.sum(axis=0) <= LEAST_COUNT) + 1).tolist():
        notes.append(f"No frame was given to state {', '.join(map(str, unvisited))}.")
    if not isinstance(emissions, Discrete):
        gaussians = emissions.gaussians if isinstance(emissions, Mixtures) else emissions
        notes += floor_notes(gaussians.at_floor(floors))
    return tuple(notes)


def _end_to_end(
    sequences: Iterable[Any], accept: Callable[[Any], NDArray[Any]]
) -> tuple[NDArray[Any], Integers]:
    """All the frames, and the index at which each sequence starts, with the end last."""
    one_array = isinstance(sequences, np.ndarray) and sequences.ndim < 3
    if one_array or isinstance(sequences, str) or not np.iterable(sequences):
        raise AsrlabError("This is one sequence, or none. Give a list of them: [sequence].")
    parts = []
    for index, sequence in enumerate(sequences):
        try:
            parts.append(accept(sequence))
        except AsrlabError as error:
            raise AsrlabError(f"In the sequence at index {index}: {error}") from None
        if parts[-1].shape[1:] != parts[0].shape[1:]:
            raise AsrlabError(
                f"The sequence at index {index} has {parts[-1].shape[1]} dimensions, and the "
                f"first has {parts[0].shape[1]}. Use the same features for all."
            )
    if not parts:
        raise AsrlabError("There is nothing to train on. Give at least one sequence.")
    return np.concatenate(parts), np.cumsum([0, *map(len, parts)])
