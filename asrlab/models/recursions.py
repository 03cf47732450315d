"""The loops that fill a trellis (chapters 10 and 12).

A trellis is indexed `[t, j]`. Frames are t = 1 to T, and states that emit are j = 1 to N. A path
starts in the corner `[0, 0]`, at the entry, and ends in `[T + 1, N + 1]`, at the exit.

Each arc leads from the state i = `sources[arc]` to the state j = `targets[arc]`, and has the log
probability `log_a[arc]`. `log_b[t, j]` is the log-likelihood of frame t in state j.
"""

import math

import numpy as np

from asrlab._support.arrays import Floats, Integers
from asrlab._support.jit import Loop, helper
from asrlab.models.logs import log_add

LOG_NEGLIGIBLE = math.log(1e-18)  # A smaller ξ would change no count.
NO_ARC = -1


@helper
def with_entry_and_exit(scores: Floats) -> Floats:
    """Put a border round log b that only the two corners can be in, so no loop needs a case."""
    frames, states = scores.shape
    log_b = np.full((frames + 2, states + 2), -np.inf)
    log_b[0, 0] = 0.0
    log_b[-1, -1] = 0.0
    for t in range(frames):
        for j in range(states):
            log_b[t + 1, j + 1] = scores[t, j]
    return log_b


@helper
def forward_loop(sources: Integers, targets: Integers, log_a: Floats, log_b: Floats) -> Floats:
    """α(t, j) adds up all the paths from the entry to state j at frame t, in logs."""
    alpha = np.full(log_b.shape, -np.inf)
    alpha[0, 0] = 0.0  # Every path starts at the entry.
    for t in range(1, len(log_b)):
        for arc in range(len(log_a)):
            i = sources[arc]
            j = targets[arc]
            arriving = alpha[t - 1, i] + log_a[arc] + log_b[t, j]
            alpha[t, j] = log_add(alpha[t, j], arriving)
    return alpha


@helper
def backward_loop(sources: Integers, targets: Integers, log_a: Floats, log_b: Floats) -> Floats:
    """β(t, i) adds up all the paths from state i at frame t to the exit, in logs."""
    beta = np.full(log_b.shape, -np.inf)
    beta[-1, -1] = 0.0  # Every path ends at the exit.
    last_frame = len(log_b) - 2
    for t in range(last_frame, -1, -1):
        for arc in range(len(log_a)):
            i = sources[arc]
            j = targets[arc]
            onward = log_a[arc] + log_b[t + 1, j] + beta[t + 1, j]
            beta[t, i] = log_add(beta[t, i], onward)
    return beta


@helper
def viterbi_loop(
    sources: Integers, targets: Integers, log_a: Floats, log_b: Floats
) -> tuple[Floats, Integers]:
    """δ(t, j) scores the best path from the entry to state j at frame t, in logs."""
    delta = np.full(log_b.shape, -np.inf)
    best_arc = np.full(log_b.shape, NO_ARC)  # the back-pointers
    delta[0, 0] = 0.0  # Every path starts at the entry.
    for t in range(1, len(log_b)):
        for arc in range(len(log_a)):
            i = sources[arc]
            j = targets[arc]
            token = delta[t - 1, i] + log_a[arc] + log_b[t, j]
            if token > delta[t, j]:
                delta[t, j] = token
                best_arc[t, j] = arc
    return delta, best_arc


@helper
def arcs_taken(sources: Integers, best_arc: Integers) -> Integers:
    """The arc that the best path takes into each frame, and last into the exit."""
    rows, columns = best_arc.shape
    arcs = np.empty(rows - 1, np.int64)
    j = columns - 1  # the exit
    for t in range(rows - 1, 0, -1):
        arc = best_arc[t, j]
        arcs[t - 1] = arc
        j = sources[arc]
    return arcs


@helper
def count_all_paths(
    sources: Integers,
    targets: Integers,
    log_a: Floats,
    log_b: Floats,
    occupancy: Floats,
    arc_counts: Floats,
) -> float:
    """The forward-backward algorithm, in logs: add γ to `occupancy`, and ξ to `arc_counts`."""
    alpha = forward_loop(sources, targets, log_a, log_b)
    log_p: float = alpha[-1, -1]
    if log_p == -np.inf:  # No path can emit the utterance.
        return log_p

    beta = np.full(log_b.shape, -np.inf)
    beta[-1, -1] = 0.0  # Every path ends at the exit.
    last_frame = len(log_b) - 2
    for t in range(last_frame, -1, -1):
        for arc in range(len(log_a)):
            i = sources[arc]
            j = targets[arc]
            onward = log_a[arc] + log_b[t + 1, j] + beta[t + 1, j]
            log_xi = alpha[t, i] + onward - log_p
            if log_xi > LOG_NEGLIGIBLE:
                beta[t, i] = log_add(beta[t, i], onward)
                xi = math.exp(log_xi)
                arc_counts[arc] += xi
                # γ(t, i) is the sum of ξ over the arcs that leave i.
                if t > 0:  # `occupancy` has no row or column for the entry.
                    occupancy[t - 1, i - 1] += xi
    return log_p


@helper
def count_best_path(
    sources: Integers,
    targets: Integers,
    log_a: Floats,
    log_b: Floats,
    occupancy: Floats,
    arc_counts: Floats,
) -> float:
    """Add the best path alone to the counts."""
    delta, best_arc = viterbi_loop(sources, targets, log_a, log_b)
    log_p: float = delta[-1, -1]
    if log_p == -np.inf:  # No path can emit the utterance.
        return log_p

    arcs = arcs_taken(sources, best_arc)
    for arc in arcs:
        arc_counts[arc] += 1
    for frame in range(len(occupancy)):
        j = targets[arcs[frame]]
        occupancy[frame, j - 1] = 1  # `occupancy` has no column for the entry.
    return log_p


@Loop
def count_sequences(
    sources: Integers, targets: Integers, log_a: Floats, scores: Floats, edges: Integers, hard: bool
) -> tuple[Floats, Floats, Floats]:
    """The log-likelihoods, occupancies and arc counts of sequences that lie end to end."""
    sequences = len(edges) - 1
    totals = np.empty(sequences)
    occupancy = np.zeros(scores.shape)
    arc_counts = np.zeros(len(log_a))
    for n in range(sequences):
        start = edges[n]
        end = edges[n + 1]
        log_b = with_entry_and_exit(scores[start:end])
        own_rows = occupancy[start:end]  # This is a view, so the counts land in `occupancy`.
        if hard:
            totals[n] = count_best_path(sources, targets, log_a, log_b, own_rows, arc_counts)
        else:
            totals[n] = count_all_paths(sources, targets, log_a, log_b, own_rows, arc_counts)
    return totals, occupancy, arc_counts


# A `Loop` runs its function as plain Python for small jobs, and compiled for large ones.
bordered = Loop(with_entry_and_exit)
sum_forward = Loop(forward_loop)
sum_backward = Loop(backward_loop)
best_paths = Loop(viterbi_loop)
