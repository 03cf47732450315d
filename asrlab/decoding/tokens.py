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
    states = len(graph.density)
    old_score = tokens.score.copy()
    old_link = tokens.link.copy()
    threshold = old_score[:states].max() - beam  # A token below this is dropped.
    survivors = np.flatnonzero((old_score >= threshold) & (old_score > -np.inf))
    tokens.score[:] = -np.inf  # Minus infinity means that there is no token.
    for i in survivors:
        for arc in range(graph.first_arc[i], graph.first_arc[i + 1]):
            j = graph.target[arc]
            score = old_score[i] + graph.log_a[arc] + log_b[graph.density[j]]
            if score > tokens.score[j]:
                tokens.score[j] = score
                tokens.link[j] = old_link[i]
                tokens.came_from[j] = i


@helper
def end_words(graph: Graph, tokens: Tokens, t: int, links: WordLinks, next_link: int) -> int:
    """Each token that can leave its word writes a link, and goes on to the node after the word."""
    states = len(graph.density)
    exit_score = tokens.score[:states] + graph.log_exit
    for j in np.flatnonzero(exit_score > -np.inf):
        links.state[next_link] = j
        links.frame[next_link] = t
        links.score[next_link] = exit_score[j]
        links.previous[next_link] = tokens.link[j]
        node = graph.node[j]
        if exit_score[j] > tokens.score[node]:  # A node, too, keeps only its best token.
            tokens.score[node] = exit_score[j]
            tokens.link[node] = next_link
            tokens.came_from[node] = j
        next_link += 1
    return next_link


@Loop
def pass_tokens(
    graph: Graph,
    tokens: Tokens,
    log_b: Floats,
    beam: float,
    frames_before: int,
    links: WordLinks,
    next_link: int,
    history: Floats,
) -> tuple[int, int]:
    """Pass the tokens through these frames. Give the new number of links, and of the tokens kept.

    If `history` has rows, they get the tokens' scores before each frame.
    """
    kept = 0
    for frame in range(len(log_b)):
        if len(history) > 0:
            history[frame] = tokens.score
        follow_arcs(graph, tokens, log_b[frame], beam)
        kept += int(np.count_nonzero(tokens.score > -np.inf))
        t = frames_before + frame + 1
        next_link = end_words(graph, tokens, t, links, next_link)
    return next_link, kept
