"""Find every word that lies on a path close to the best, by going back through a search.

A word link knows only its word's best start. A rival sentence may need another, so each word that
ended well is followed back through its states, to all the starts that are good enough.
"""

from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Floats, Integers
from asrlab._support.jit import Loop, helper
from asrlab.decoding.graph import Graph
from asrlab.decoding.tokens import WordLinks

ENDED, STARTING = 0, 1  # At each node, a pause leads from a word's end to the next one's start.

Arc = tuple[int, int, int, int, float]  # The copy of a word, its first node and frame, end, score.


class Survivors(NamedTuple):
    """`score[t, i]` is of the token in state or node i after t frames, if the beam kept it."""

    score: Floats
    log_b: Floats


class Copies(NamedTuple):
    """Copy c of a word has the states from `first[c]` up to `first[c + 1]`."""

    first: Integers
    is_pause: np.ndarray
    of_state: Integers


@helper
def follow_back(
    reverse: Graph, seen: Survivors, t: int, tokens: dict[int, float], least: float
) -> dict[int, float]:
    """Go back over frame t. A token stays if the best way to it would bring it above `least`."""
    before, targets, log_a, earlier = seen.score[t], reverse.target, reverse.log_a, {0: 0.0}
    earlier.clear()  # The entry told numba the types.
    for j, rest in tokens.items():
        emitted = seen.log_b[t, reverse.density[j]] + rest
        for arc in range(reverse.first_arc[j], reverse.first_arc[j + 1]):
            i, score = targets[arc], log_a[arc] + emitted
            if before[i] + score > least and (i not in earlier or score > earlier[i]):
                earlier[i] = score
    return earlier


@helper
def leave(graph: Graph, j: int, rest: float, tokens: dict[int, float]) -> None:
    """Put a token on state j, if its word can end there."""
    score = graph.log_exit[j] + rest
    if score > -np.inf and (j not in tokens or score > tokens[j]):
        tokens[j] = score


@Loop
def find_arcs(
    reverse: Graph, copies: Copies, seen: Survivors, links: WordLinks, onward: Floats, least: float
) -> list[Arc]:
    """Fills in `onward[t, node, ENDED or STARTING]`, the best score from there to the end."""
    arcs, done, states = [], (-1, -1), len(copies.of_state)
    pause_ends = np.flatnonzero(copies.is_pause[copies.of_state] & (reverse.log_exit > -np.inf))
    pause_ends = pause_ends[np.argsort(reverse.node[pause_ends])]
    first_end = np.searchsorted(reverse.node[pause_ends], np.arange(seen.score.shape[1] + 1))
    for n in range(len(links.score) - 1, -1, -1):
        copy, end = copies.of_state[links.state[n]], links.frame[n]
        is_pause, node = copies.is_pause[copy], reverse.node[links.state[n]] - states
        rest = onward[end, node, STARTING]
        rest = rest if is_pause else max(rest, onward[end, node, ENDED])
        if links.score[n] + rest <= least or (copy, end) == done:
            continue
        done, tokens = (copy, end), {links.state[n]: -np.inf}
        for j in range(copies.first[copy], copies.first[copy + 1]):
            leave(reverse, j, 0.0, tokens)
        for t in range(end - 1, -1, -1):
            tokens = follow_back(reverse, seen, t, tokens, least - rest)
            if not tokens:
                break
            for i in [i for i in tokens if i >= states]:
                score, kind = tokens.pop(i), ENDED if is_pause else STARTING
                arcs.append((copy, i - states, t, end, score))
                onward[t, i - states, kind] = max(onward[t, i - states, kind], score + rest)
                if is_pause:  # Silences and other speech in a row are one pause.
                    for j in pause_ends[first_end[i] : first_end[i + 1]]:
                        if seen.score[t, j] + score + rest > least:
                            leave(reverse, j, score, tokens)
    return arcs
