"""Search a segment's scores for words, with a second pass for a large vocabulary (chapter 14)."""

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.decoding import WordNetwork
from asrlab.decoding.decoder import Search
from asrlab.decoding.graph import BACKGROUND, SILENCE
from asrlab.recognizer.model import Model

MOST_STATES_WITH_HISTORY = 50_000
NEAR_FRAMES = 3  # A word that ends this near to the end of another is its rival.
RIVALS = 8  # for each word of the best path
MOST_LINKS = 1000  # that are looked at to find those rivals


def search_words(model: Model, scores: Floats, isolated: bool) -> Search:
    """If the beam loses every sentence, search again without it."""
    search = _search(model, scores, isolated, pruned=True)
    if search.can_finish:
        return search
    return _search(model, scores, isolated, pruned=False)


def _search(model: Model, scores: Floats, isolated: bool, pruned: bool) -> Search:
    """A lattice needs every token of every frame, which a large vocabulary has no room for.

    So there, a first pass keeps no tokens and only makes a short list of words for a second.
    """
    search = model.decoder(isolated, pruned).start()
    if search.expansion.states > MOST_STATES_WITH_HISTORY:
        search.push_scores(scores)
        if not search.can_finish:
            return search
        network = WordNetwork.from_ngrams(model.language, _short_list(search))
        search = model.decoder_for(network, isolated, pruned).start()
    search.push_all(scores)
    return search


def _short_list(search: Search) -> list[str]:
    """The words of the best path, and those that ended well where one of them did."""
    best = search.finish().times
    ends = [timed.after for timed in best]
    words = []
    for end in [*ends, search.frames]:
        words += _rivals_at(search, end)
    words += [timed.word for timed in best]
    spoken = [word for word in words if word not in (SILENCE, BACKGROUND)]
    if not spoken:  # A network cannot be made of no words, so any one will do.
        return [search.expansion.copies[0].word]
    return spoken


def _rivals_at(search: Search, end: int) -> list[str]:
    """The best words that ended near the frame `end`. A link is the record of a word's end."""
    links = search.links
    near = np.flatnonzero(abs(links.frame - end) <= NEAR_FRAMES)
    frames = links.frame[near]
    scores = links.score[near]

    # Only scores of the same frame can be compared, so measure each from its frame's best.
    best_scores = np.full(search.frames + 1, -np.inf)
    np.maximum.at(best_scores, frames, scores)
    shortfalls = best_scores[frames] - scores

    best_links = near[np.argsort(shortfalls)[:MOST_LINKS]]
    words = [search.expansion.word_of(state) for state in links.state[best_links]]
    different_words = list(dict.fromkeys(words))
    return different_words[:RIVALS]
