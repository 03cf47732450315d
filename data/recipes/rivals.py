"""Maximum mutual information (MMI): make the right words beat all their rivals in the search.

The loss is the log of the sum over every path through the decoder's graph, less that over the
paths that have the right words at about the right times.
"""

import numba
import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from asrlab._support.arrays import Floats, Integers
from asrlab.decoding.graph import BACKGROUND, SILENCE, Expansion
from asrlab.models.network import Numbers
from data.recipes.clips import EITHER, KINDS

SCALE = 0.5  # of all scores, so that more paths than the best one count
LEEWAY = 2  # frames by which a word may start or end out of time
MARGIN = 0.25  # A wrong word gets this much for each frame, so it must lose clearly.

Arcs = tuple[NDArray[np.uint32], NDArray[np.uint32], Floats]  # Unsigned indices are faster.


@numba.njit(fastmath=True, nogil=True, error_model="numpy")
def occupancies(arcs: Arcs, entering: Floats, leaving: Floats, b: Floats) -> Floats:
    """Forward-backward in a loop of words. It gives zeros if there is no path."""
    sources, targets, a = arcs
    gamma, alpha, between = np.zeros_like(b), np.zeros(len(entering)), 1.0
    for t in range(len(b)):
        reached = between * entering
        for n in range(len(a)):
            reached[targets[n]] += alpha[sources[n]] * a[n]
        alpha = reached * b[t]
        alpha /= alpha.sum() + 1e-300
        gamma[t], between = alpha, (alpha * leaving).sum()
    beta = leaving.copy()
    for t in range(len(b) - 1, -1, -1):
        gamma[t] *= beta
        gamma[t] /= gamma[t].sum() + 1e-300
        onward = beta * b[t]
        beta = leaving * (onward * entering).sum()
        for n in range(len(a)):
            beta[sources[n]] += a[n] * onward[targets[n]]
        beta /= beta.sum() + 1e-300
    return gamma


class Rivals:
    def __init__(self, loop: Expansion) -> None:
        """`loop` has one node, at which every word starts and ends."""
        graph, states = loop.graph, loop.states
        inner, a = graph.first_arc[states], np.exp(SCALE * graph.log_a)
        sources = np.repeat(np.arange(states), np.diff(graph.first_arc[: states + 1]))
        # In their own order, each arc would wait for the sum that the one before it adds to.
        order = np.random.default_rng(0).permutation(inner)
        self.arcs = (
            sources[order].astype(np.uint32),
            graph.target[order].astype(np.uint32),
            a[order],
        )
        self.entering = np.bincount(graph.target[inner:], a[inner:], states).astype(float)
        self.leaving, self.density = np.exp(SCALE * graph.log_exit), graph.density
        self.kinds = np.array([KINDS.index(loop.word_of(state)) for state in range(states)])
        self.may_be = np.eye(len(KINDS), dtype=bool)
        self.may_be[KINDS.index(EITHER)] = True
        self.may_be[KINDS.index(BACKGROUND), KINDS.index(SILENCE)] = True

    def slopes(self, scores: Numbers, kinds: Integers, absent: Integers) -> Numbers:
        """Of the loss, by each score of one utterance. The `absent` words are no rivals."""
        is_right = maximum_filter1d(self.may_be[kinds], 2 * LEEWAY + 1, axis=0)
        b = np.exp(SCALE * np.maximum(scores - scores.max(axis=1, keepdims=True), -40))
        entering, slopes = self.entering * ~np.isin(self.kinds, absent), np.zeros_like(scores)

        def with_wrong_words_times(factor: float) -> Floats:
            weighted = _by_state(b, self.density, np.where(is_right, 1, factor), self.kinds)
            return occupancies(self.arcs, entering, self.leaving, weighted)

        right = with_wrong_words_times(0)
        if right[0].sum() > 0.5:
            _add_columns(slopes, self.density, with_wrong_words_times(np.exp(MARGIN)) - right)
        return slopes


@numba.njit(nogil=True)
def _by_state(b: Numbers, densities: Integers, factors: Floats, kinds: Integers) -> Floats:
    products = np.empty((len(b), len(densities)))
    for t in range(len(b)):
        for n in range(len(densities)):
            products[t, n] = b[t, densities[n]] * factors[t, kinds[n]]
    return products


@numba.njit(nogil=True)
def _add_columns(totals: Numbers, columns: Integers, values: Floats) -> None:
    for t in range(len(values)):
        for n in range(len(columns)):
            totals[t, columns[n]] += values[t, n]
