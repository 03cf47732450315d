"""Find the states of the best sentence again, since the search kept only its words (chapter 14)."""

import numpy as np

from asrlab._support.arrays import Floats, Integers
from asrlab.decoding import Decoded
from asrlab.decoding.graph import BACKGROUND, SILENCE
from asrlab.models import viterbi
from asrlab.models.tying import Tree
from asrlab.recognizer.model import Model


def state_path(model: Model, best: Decoded, scores: Floats) -> tuple[Integers, Integers]:
    """The density of each frame, and its state in its word, counted from 0."""
    # Every frame starts in its best state of silence. Then each word takes its own frames.
    silent_densities = model.word_models[SILENCE].tying
    states = scores[:, silent_densities].argmax(axis=1)
    densities = silent_densities[states]
    for timed in best.times:
        span = slice(timed.first, timed.after)
        if timed.word == BACKGROUND:  # It can say nearly anything, so its path needs no search.
            densities[span] = scores[span, : model.tree.densities].argmax(axis=1)
        else:
            hmm = model.word_models[timed.word]
            states[span] = viterbi(hmm, scores[span]).path - 1
            densities[span] = hmm.tying[states[span]]
    _replace_pooled(densities, scores, model.tree)
    return densities, states


def _replace_pooled(densities: Integers, scores: Floats, tree: Tree) -> None:
    """A word that training never met uses pooled scores. Put in the density that gave each."""
    is_pooled = densities >= tree.densities
    for t in np.flatnonzero(is_pooled):
        pool = densities[t] - tree.densities
        members = np.flatnonzero(tree.origins == pool)
        densities[t] = members[scores[t, members].argmax()]
