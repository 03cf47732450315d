"""How sure a recognizer is of each word (chapter 14)."""

import numpy as np

from asrlab._support.arrays import Floats, Integers, Seconds
from asrlab.decoding import Decoded
from asrlab.decoding.decoder import Search
from asrlab.decoding.graph import BACKGROUND
from asrlab.decoding.lattice import Lattice
from asrlab.recognizer.model import Model
from asrlab.recognizer.results import HeardWord

LATTICE_BEAM = 5  # A path with under e⁻⁵ of the best one's weight hardly changes a posterior.


def phone_posteriors(scores: Floats, phones: Integers, scale: float) -> Floats:
    """Each phone's share of each frame, judged by its densities' scores at that frame alone."""
    odds = np.exp(np.maximum(scale * (scores - scores.max(axis=1, keepdims=True)), -50))
    shares = odds @ np.eye(phones.max() + 1)[phones]
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))


def heard_words(
    model: Model, best: Decoded, search: Search, scores: Floats, path: Integers, start: Seconds
) -> list[HeardWord]:
    """A word is sure if no other word comes close, and its phones are the ones that were said.

    Other speech is no word, and gets 0.
    """
    phones, spoken = model.tree.phones, [one for one in best.times if one.word != BACKGROUND]
    sure = {}
    if spoken:
        lattice = Lattice.of(search, LATTICE_BEAM / model.path_scale)
        spans = [(one.word, one.first, one.after) for one in spoken]
        for one, posterior in zip(spoken, lattice.posteriors(spans, model.path_scale), strict=True):
            own = slice(one.first, one.after)
            shares = phone_posteriors(scores[own, : len(phones)], phones, model.frame_scale)
            sure[one] = posterior * float(shares[range(len(shares)), phones[path[own]]].mean())
    return [
        HeardWord(
            one.word, round(start + one.start, 6), round(start + one.end, 6), sure.get(one, 0.0)
        )
        for one in best.times
    ]
