"""The loops of the token-passing search (chapter 13), in which a token is a beer jug."""

from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Floats, Integers
from asrlab._support.jit import Loop, helper
from asrlab.decoding.graph import Graph

NO_WORD = -1


class Tokens(NamedTuple):
    """The token in each state and node: its score, its last word's link, and where it came from."""

    score: Floats
    link: Integers
    came_from: Integers


class WordLinks(NamedTuple):
    """Each word that ended: its last state and frame, its score, and the word before's link."""

    state: Integers
    frame: Integers
    score: Floats
    previous: Integers


@helper
def follow_arcs(graph: Graph, tokens: Tokens, log_b: Floats, beam: float) -> None:
    """One frame of Viterbi: copy each token along its arcs, and keep the best in each state."""
    old_score, old_link = tokens.score.copy(), tokens.link.copy()
    least = old_score[: len(graph.density)].max() - beam
    tokens.score[:] = -np.inf
    for i in np.flatnonzero((old_score >= least) & (old_score > -np.inf)):
        for arc in range(graph.first_arc[i], graph.first_arc[i + 1]):
            j = graph.target[arc]
            score = old_score[i] + graph.log_a[arc] + log_b[graph.density[j]]
            if score > tokens.score[j]:
                tokens.score[j], tokens.link[j], tokens.came_from[j] = score, old_link[i], i


@helper
def end_words(graph: Graph, tokens: Tokens, t: int, links: WordLinks, n: int) -> int:
    """A token that can leave its word gets link number n, and goes on to the word's node."""
    leaving = tokens.score[: len(graph.density)] + graph.log_exit
    for j in np.flatnonzero(leaving > -np.inf):
        links.state[n], links.frame[n] = j, t
        links.score[n], links.previous[n] = leaving[j], tokens.link[j]
        node = graph.node[j]
        if leaving[j] > tokens.score[node]:
            tokens.score[node], tokens.link[node], tokens.came_from[node] = leaving[j], n, j
        n += 1
    return n


@Loop
def pass_tokens(
    graph: Graph,
    tokens: Tokens,
    log_b: Floats,
    beam: float,
    t: int,
    links: WordLinks,
    n: int,
    history: Floats,
) -> tuple[int, int]:
    """Go on from frame t and n links. Give the new number of links, and of the tokens kept.

    If `history` has rows, they get the tokens' scores before each frame.
    """
    kept = 0
    for frame in range(len(log_b)):
        if len(history):
            history[frame] = tokens.score
        follow_arcs(graph, tokens, log_b[frame], beam)
        kept += int(np.count_nonzero(tokens.score > -np.inf))
        n = end_words(graph, tokens, t + frame + 1, links, n)
    return n, kept
