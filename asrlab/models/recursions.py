"""The loops that fill a trellis (chapters 10 and 12).

A trellis is indexed `[t, j]`. Frames are t = 1 to T, and states that emit are j = 1 to N. A path
starts in the corner `[0, 0]`, at the entry, and ends in `[T + 1, N + 1]`, at the exit.
"""

import math

import numpy as np

from asrlab._support.arrays import Floats, Integers
from asrlab._support.jit import Loop, helper
from asrlab.models.logs import log_add

LOG_NEGLIGIBLE = math.log(1e-18)


@helper
def with_entry_and_exit(scores: Floats) -> Floats:
    """Put a border round log b that only the two corners can be in, so no loop needs a case."""
    log_b = np.full((scores.shape[0] + 2, scores.shape[1] + 2), -np.inf)
    log_b[0, 0] = log_b[-1, -1] = 0.0
    for t in range(scores.shape[0]):
        for j in range(scores.shape[1]):
            log_b[t + 1, j + 1] = scores[t, j]
    return log_b


@helper
def forward_loop(sources: Integers, targets: Integers, log_a: Floats, log_b: Floats) -> Floats:
    alpha = np.full(log_b.shape, -np.inf)
    alpha[0, 0] = 0.0
    for t in range(1, len(log_b)):
        for arc in range(len(log_a)):
            i, j = sources[arc], targets[arc]
            alpha[t, j] = log_add(alpha[t, j], alpha[t - 1, i] + log_a[arc] + log_b[t, j])
    return alpha


@helper
def backward_loop(sources: Integers, targets: Integers, log_a: Floats, log_b: Floats) -> Floats:
    beta = np.full(log_b.shape, -np.inf)
    beta[-1, -1] = 0.0
    for t in range(len(log_b) - 2, -1, -1):
        for arc in range(len(log_a)):
            i, j = sources[arc], targets[arc]
            beta[t, i] = log_add(beta[t, i], log_a[arc] + log_b[t + 1, j] + beta[t + 1, j])
    return beta


@helper
def viterbi_loop(
    sources: Integers, targets: Integers, log_a: Floats, log_b: Floats
) -> tuple[Floats, Integers]:
    delta = np.full(log_b.shape, -np.inf)
    best_arc = np.full(log_b.shape, -1)
    delta[0, 0] = 0.0
    for t in range(1, len(log_b)):
        for arc in range(len(log_a)):
            i, j = sources[arc], targets[arc]
            token = delta[t - 1, i] + log_a[arc] + log_b[t, j]
            if token > delta[t, j]:
                delta[t, j], best_arc[t, j] = token, arc
    return delta, best_arc


@helper
def arcs_taken(sources: Integers, best_arc: Integers) -> Integers:
    """The arc that the best path takes into each frame, and last into the exit."""
    arcs = np.empty(len(best_arc) - 1, np.int64)
    j = best_arc.shape[1] - 1
    for t in range(len(arcs), 0, -1):
        arcs[t - 1] = best_arc[t, j]
        j = sources[arcs[t - 1]]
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
    if log_p == -np.inf:
        return log_p
    beta = np.full(log_b.shape, -np.inf)
    beta[-1, -1] = 0.0
    for t in range(len(log_b) - 1, 0, -1):
        for arc in range(len(log_a)):
            i, j = sources[arc], targets[arc]
            onward = log_a[arc] + log_b[t, j] + beta[t, j]
            log_xi = alpha[t - 1, i] + onward - log_p
            if log_xi > LOG_NEGLIGIBLE:
                beta[t - 1, i] = log_add(beta[t - 1, i], onward)
                xi = math.exp(log_xi)
                arc_counts[arc] += xi
                if t > 1:  # γ(t - 1, i) is the sum of ξ over the arcs that leave i.
                    occupancy[t - 2, i - 1] += xi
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
    total: float = delta[-1, -1]
    if total == -np.inf:
        return total
    for t, arc in enumerate(arcs_taken(sources, best_arc)):
        arc_counts[arc] += 1
        if t < len(occupancy):
            occupancy[t, targets[arc] - 1] = 1
    return total


@Loop
def count_sequences(
    sources: Integers, targets: Integers, log_a: Floats, scores: Floats, edges: Integers, hard: bool
) -> tuple[Floats, Floats, Floats]:
    """The log-likelihoods, occupancies and arc counts of sequences that lie end to end."""
    totals, arc_counts = np.empty(len(edges) - 1), np.zeros(len(log_a))
    occupancy = np.zeros(scores.shape)
    for n in range(len(totals)):
        log_b = with_entry_and_exit(scores[edges[n] : edges[n + 1]])
        own = occupancy[edges[n] : edges[n + 1]]
        if hard:
            totals[n] = count_best_path(sources, targets, log_a, log_b, own, arc_counts)
        else:
            totals[n] = count_all_paths(sources, targets, log_a, log_b, own, arc_counts)
    return totals, occupancy, arc_counts


bordered = Loop(with_entry_and_exit)
sum_forward, sum_backward, best_paths = Loop(forward_loop), Loop(backward_loop), Loop(viterbi_loop)
