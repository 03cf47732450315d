"""`tokens.pass_tokens` for a browser, which has no numba. NumPy moves all of a frame's tokens.

Read that one first. The results are the same, even in a tie.
"""

import numpy as np

from asrlab._support.arrays import Floats, Integers
from asrlab.decoding.graph import Graph
from asrlab.decoding.tokens import Tokens, WordLinks


def _keep_best(
    tokens: Tokens, places: Integers, scores: Floats, links: Integers, sources: Integers
) -> None:
    np.maximum.at(tokens.score, places, scores)
    # Of two that are written to one place, the later stays. In a tie, the first must.
    won = np.flatnonzero((scores == tokens.score[places]) & (scores > -np.inf))[::-1]
    tokens.link[places[won]], tokens.came_from[places[won]] = links[won], sources[won]


def pass_tokens_at_once(
    graph: Graph,
    tokens: Tokens,
    log_b: Floats,
    beam: float,
    frames_before: int,
    links: WordLinks,
    next_link: int,
    history: Floats,
) -> tuple[int, int]:
    kept, states, score = 0, len(graph.density), tokens.score
    fan_out = np.diff(graph.first_arc).astype(np.intp)
    exits = np.flatnonzero(graph.log_exit > -np.inf)
    for frame in range(len(log_b)):
        if len(history):
            history[frame] = score
        alive = np.flatnonzero((score >= score[:states].max() - beam) & (score > -np.inf))
        counts = fan_out[alive]
        i = alive.repeat(counts)
        arcs = np.arange(len(i)) + (graph.first_arc[alive + 1] - counts.cumsum()).repeat(counts)
        j = graph.target[arcs]
        arriving = score[i] + graph.log_a[arcs] + log_b[frame][graph.density[j]]
        score[:] = -np.inf
        _keep_best(tokens, j, arriving, tokens.link[i], i)
        kept += int(np.count_nonzero(score > -np.inf))

        ends = exits[score[exits] > -np.inf]
        new = np.arange(next_link, next_link + len(ends))
        links.state[new], links.frame[new] = ends, frames_before + frame + 1
        links.score[new] = leaving = score[ends] + graph.log_exit[ends]
        links.previous[new] = tokens.link[ends]
        _keep_best(tokens, graph.node[ends], leaving, new, ends)
        next_link += len(ends)
    return next_link, kept
