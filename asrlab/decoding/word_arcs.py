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

# Each node has two sides. A pause leads from a word's end to the next word's start.
ENDED = 0
STARTING = 1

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
    score_before = seen.score[t]
    sources = reverse.target  # The arcs are turned round.
    log_a = reverse.log_a
    earlier = {0: 0.0}
    earlier.clear()  # The entry told numba the types.
    for j, rest in tokens.items():
        emitted = seen.log_b[t, reverse.density[j]] + rest
        for arc in range(reverse.first_arc[j], reverse.first_arc[j + 1]):
            i = sources[arc]
            score = log_a[arc] + emitted
            is_good_enough = score_before[i] + score > least
            if is_good_enough and (i not in earlier or score > earlier[i]):
                earlier[i] = score
    return earlier


@helper
def leave(graph: Graph, j: int, rest: float, tokens: dict[int, float]) -> None:
    """Put a token on state j, if its word can end there."""
    score = graph.log_exit[j] + rest
    if score > -np.inf and (j not in tokens or score > tokens[j]):
        tokens[j] = score


@helper
def exits_of_pauses(graph: Graph, copies: Copies, places: int) -> tuple[Integers, Integers]:
    """The states in which a pause can end, sorted by their nodes, and where each node's begin."""
    is_in_pause = copies.is_pause[copies.of_state]
    exits = np.flatnonzero(is_in_pause & (graph.log_exit > -np.inf))
    exits = exits[np.argsort(graph.node[exits])]
    first_exit = np.searchsorted(graph.node[exits], np.arange(places + 1))
    return exits, first_exit


@Loop
def find_arcs(
    reverse: Graph, copies: Copies, seen: Survivors, links: WordLinks, onward: Floats, least: float
) -> list[Arc]:
    """Each word and pause on a path whose score is above `least`, from the last one to the first.

    It fills in `onward[t, node, ENDED or STARTING]`, the best score from there to the end.
    """
    states = len(copies.of_state)
    pause_exits, first_exit = exits_of_pauses(reverse, copies, seen.score.shape[1])
    arcs = []
    last_followed = (-1, -1)
    for link in range(len(links.score) - 1, -1, -1):
        last_state = links.state[link]
        end = links.frame[link]
        copy = copies.of_state[last_state]
        is_pause = copies.is_pause[copy]

        # Pass over the link if even the best way on from it is not good enough.
        end_node = reverse.node[last_state] - states
        rest = onward[end, end_node, STARTING]
        if not is_pause:
            rest = max(rest, onward[end, end_node, ENDED])
        if links.score[link] + rest <= least:
            continue

        # A word may have several exits, each with its link. All are followed back together.
        if (copy, end) == last_followed:
            continue
        last_followed = (copy, end)
        tokens = {last_state: -np.inf}
        for j in range(copies.first[copy], copies.first[copy + 1]):
            leave(reverse, j, 0.0, tokens)

        # A token that goes back as far as a node has found a frame at which the word can start.
        side = ENDED if is_pause else STARTING
        for t in range(end - 1, -1, -1):
            tokens = follow_back(reverse, seen, t, tokens, least - rest)
            if not tokens:
                break
            at_nodes = [i for i in tokens if i >= states]
            for i in at_nodes:
                score = tokens.pop(i)
                node = i - states
                arcs.append((copy, node, t, end, score))
                onward[t, node, side] = max(onward[t, node, side], score + rest)
                if is_pause:  # Silences and other speech in a row are one pause.
                    for j in pause_exits[first_exit[i] : first_exit[i + 1]]:
                        if seen.score[t, j] + score + rest > least:
                            leave(reverse, j, score, tokens)
    return arcs
