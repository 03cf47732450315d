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

LOG_GRAIN = 2.0**-32  # Multiples of this add up with no rounding error.
# A first model's probability of staying in a state lies between these.
LEAST_STAY = 0.1
MOST_STAY = 0.99
WORK_PER_ARC = 3  # A `Loop` counts an E step as this many passes over each arc at each frame.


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
    """Make a first HMM in which every state has the Gaussian of all the frames (chapter 12).

    A state stays, on average, for its share of the mean length of the sequences. But its
    probability of staying is kept between 0.1 and 0.99.

    Args:
        sequences: The examples. Each has the shape `(frames, dimensions)`, or is a flat list with
            one number for each frame.
        states: How many states the model has, without the entry and the exit.
        covariance: "diagonal" for variances alone, "full" for a matrix in each state, or "tied"
            for one matrix that the states share.
        skip: The share of the moves out of a state that skip the next state, from 0 to below 1.
        floor: No variance falls below this share of the variance of all the frames.

    Returns:
        A left-to-right model with one Gaussian for each state.

    Examples:
        >>> flat_start([[0, 2, 10, 12]], 2).emissions.means.tolist()
        [[6.0], [6.0]]
    """
    frames, edges = _end_to_end(sequences, _as_sequence)
    return _flat(frames, edges, states, covariance, skip, floor)


def _flat(
    frames: Floats, edges: Integers, states: int, covariance: str, skip: float, floor: float
) -> Hmm:
    MarkovChain.left_to_right(states, stay=0, skip=skip)  # This checks the two numbers.
    mean_length = np.diff(edges).mean()
    leave = states / mean_length  # A state lasts for 1 / leave frames, on average.
    stay = float(np.clip(1 - leave, LEAST_STAY, MOST_STAY))
    chain = MarkovChain.left_to_right(states, stay=stay, skip=skip * (1 - stay))
    floors = variance_floors(frames, floor)
    return Hmm(chain, pooled(frames, states, covariance, floors))


def linear_start(
    sequences: Iterable[ArrayLike],
    states: int,
    *,
    covariance: str = "diagonal",
    skip: float = 0,
    floor: float = FLOOR,
) -> Hmm:
    """Make a first HMM by cutting each sequence into equal parts, one for each state (chapter 12).

    Each state's Gaussian is fitted to its own parts. The transitions are those of `flat_start`.

    Args:
        sequences: The examples. Each has the shape `(frames, dimensions)`, or is a flat list with
            one number for each frame.
        states: How many states the model has, without the entry and the exit.
        covariance: "diagonal" for variances alone, "full" for a matrix in each state, or "tied"
            for one matrix that the states share.
        skip: The share of the moves out of a state that skip the next state, from 0 to below 1.
        floor: No variance falls below this share of the variance of all the frames.

    Returns:
        A left-to-right model with one Gaussian for each state.

    Examples:
        >>> linear_start([[0, 2, 10, 12]], 2).emissions.means.tolist()
        [[1.0], [11.0]]
    """
    frames, edges = _end_to_end(sequences, _as_sequence)
    flat = _flat(frames, edges, states, covariance, skip, floor)
    lengths = np.diff(edges)
    parts = [np.arange(length) * states // length for length in lengths]
    state_of_frame = np.concatenate(parts)
    shares = np.eye(states)[state_of_frame]  # 1 for a frame's own state, and 0 for the others
    floors = variance_floors(frames, floor)
    emissions = learnable(flat).refit(Points(frames), shares, floors)
    return Hmm(flat.chain, emissions)


def baum_welch(
    start: Hmm,
    sequences: Iterable[Any],
    *,
    rounds: int = 20,
    floor: float = FLOOR,
    tolerance: float = TOLERANCE,
) -> Training[Hmm]:
    """Train an HMM on all its paths, each of which counts by its probability (chapter 12).

    A sequence that the model cannot emit is skipped, with an `AsrlabWarning`.

    Args:
        start: The model to start from, such as a `flat_start` or a `linear_start`.
        sequences: The examples. Each is a sequence of symbols if the emissions are `Discrete`, and
            otherwise has the shape `(frames, dimensions)`.
        rounds: The most iterations.
        floor: No variance falls below this share of the variance of all the frames.
        tolerance: The training stops once an iteration gains no more log-likelihood than this for
            each frame.

    Returns:
        The record of the training. Its `model` is the trained `Hmm`.

    Examples:
        The two states start alike, and the chain pulls them apart.

        >>> from asrlab.models import flat_start
        >>> sequences = [[0, 2, 10, 12], [1, 11]]
        >>> training = baum_welch(flat_start(sequences, 2), sequences)
        >>> training.model.emissions.means.round(2).tolist()
        [[1.0], [11.0]]
    """
    return _train(start, sequences, rounds, floor, tolerance, hard=False)


def viterbi_training(
    start: Hmm,
    sequences: Iterable[Any],
    *,
    rounds: int = 20,
    floor: float = FLOOR,
    tolerance: float = TOLERANCE,
) -> Training[Hmm]:
    """Train an HMM on the best path of each sequence alone (chapter 12).

    A sequence that the model cannot emit is skipped, with an `AsrlabWarning`.

    Args:
        start: The model to start from, such as a `flat_start` or a `linear_start`.
        sequences: The examples. Each is a sequence of symbols if the emissions are `Discrete`, and
            otherwise has the shape `(frames, dimensions)`.
        rounds: The most iterations.
        floor: No variance falls below this share of the variance of all the frames.
        tolerance: The training stops once an iteration gains no more log-likelihood than this for
            each frame.

    Returns:
        The record of the training. Its `model` is the trained `Hmm`, and its `log_likelihoods` are
        those of the best paths.

    Examples:
        The equal cut gives the 9 to state 1, and the training moves it to state 2.

        >>> from asrlab.models import linear_start
        >>> sequences = [[0, 1, 9, 8, 10, 13]]
        >>> training = viterbi_training(linear_start(sequences, 2), sequences)
        >>> training.model.emissions.means.round(2).tolist()
        [[0.5], [10.0]]
    """
    return _train(start, sequences, rounds, floor, tolerance, hard=True)


def count(chain: MarkovChain, scores: Floats, edges: Integers, hard: bool) -> Counts:
    """The E step, on the `(frames, states)` scores of sequences that start at `edges`."""
    work = WORK_PER_ARC * len(scores) * len(chain.log_a)
    loop = recursions.count_sequences.sized(work)
    totals, occupancy, arcs = loop(chain.sources, chain.targets, chain.log_a, scores, edges, hard)
    return Counts(totals, occupancy, arcs)


def count_with_true_ties(chain: MarkovChain, scores: Floats, edges: Integers) -> Counts:
    """Count the best paths. After a flat start all paths tie, and rounding would choose, in its own
    way on each machine. Sums of these coarser logs are exact, so the first path wins everywhere.
    """
    coarse_chain = replace(chain, log_a=_coarse(chain.log_a))
    return count(coarse_chain, _coarse(scores), edges, hard=True)


def _coarse(logs: Floats) -> Floats:
    return np.round(logs / LOG_GRAIN) * LOG_GRAIN


def _train(
    start: Hmm, sequences: Iterable[Any], rounds: int, floor: float, tolerance: float, *, hard: bool
) -> Training[Hmm]:
    frames, edges = _end_to_end(sequences, learnable(start).accept)
    require_grid_fits(len(frames), start.chain.states, "Train on fewer frames.")
    observations: Any
    if isinstance(start.emissions, Discrete):
        observations = frames
        floors = np.empty(0)  # Symbols have no variance.
    else:
        observations = Points(frames)
        floors = variance_floors(frames, floor)
    latest: Counts  # The notes at the end tell of the last E step.

    def e_step(hmm: Hmm) -> tuple[float, Counts]:
        nonlocal latest
        scores = hmm.scores(observations)
        if hard:
            latest = count_with_true_ties(hmm.chain, scores, edges)
        else:
            latest = count(hmm.chain, scores, edges, hard=False)
        usable = np.isfinite(latest.totals)
        if not usable.any():
            raise AsrlabError(f"The model can emit none of the sequences. {_why_not(start)}")
        log_likelihood = float(latest.totals[usable].sum())
        return log_likelihood, latest

    def m_step(hmm: Hmm, counts: Counts) -> Hmm:
        shares = _by_density(hmm, counts.occupancy)
        emissions = learnable(hmm).refit(observations, shares, floors)
        chain = hmm.chain.refit(counts.arcs)
        return Hmm(chain, emissions, hmm.tying)

    result = run_em(start, e_step, m_step, Stop(rounds, tolerance, len(frames)))
    return replace(result, notes=_notes(result.model, latest, floors))


def _by_density(hmm: Hmm, occupancy: Floats) -> Floats:
    """Tied states pool their frames."""
    untied = np.array_equal(hmm.tying, np.arange(len(hmm.emissions)))
    if untied:
        return occupancy
    shares = np.zeros((len(hmm.emissions), len(occupancy)))
    for state, density in enumerate(hmm.tying):
        shares[density] += occupancy[:, state]
    return shares.T


def _why_not(hmm: Hmm) -> str:
    return f"A sequence needs {hmm.chain.fewest_frames:g} or more frames, and no impossible one."


def _notes(hmm: Hmm, counts: Counts, floors: Floats) -> tuple[str, ...]:
    notes = []
    skipped = np.flatnonzero(np.isinf(counts.totals)).tolist()
    if skipped:
        notes.append(
            f"Skipped {len(skipped)} of {len(counts.totals)} sequences, the first at index "
            f"{skipped[0]}. {_why_not(hmm)}"
        )
        warnings.warn(notes[0], AsrlabWarning, stacklevel=4)

    frames_in_state = counts.occupancy.sum(axis=0)
    empty_columns = np.flatnonzero(frames_in_state <= LEAST_COUNT)
    unvisited = [str(column + 1) for column in empty_columns]  # States count from 1.
    if unvisited:
        notes.append(f"No frame was given to state {', '.join(unvisited)}.")

    emissions = learnable(hmm)
    if not isinstance(emissions, Discrete):
        gaussians = emissions.gaussians if isinstance(emissions, Mixtures) else emissions
        notes += floor_notes(gaussians.at_floor(floors))
    return tuple(notes)


def _as_sequence(frames: ArrayLike) -> Floats:
    return as_frames(frames, "sequence")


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
    lengths = [len(part) for part in parts]
    edges = np.cumsum([0, *lengths])
    return np.concatenate(parts), edges
