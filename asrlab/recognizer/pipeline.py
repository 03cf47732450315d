"""The way from samples to words."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from asrlab._support.arrays import Floats, Integers
from asrlab.audio import Audio
from asrlab.decoding import Decoded, WordNetwork
from asrlab.decoding.decoder import Search
from asrlab.decoding.graph import BACKGROUND, SILENCE
from asrlab.models import viterbi
from asrlab.models.adaptation import Transform
from asrlab.recognizer.confidence import heard_words
from asrlab.recognizer.model import Model
from asrlab.recognizer.results import DecodedSegment
from asrlab.recognizer.segmentation import MARGIN, Segment, Segmenter

MOST_STATES_WITH_HISTORY = 50_000
NEAR_FRAMES, RIVALS = 3, 8


def recognize_segments(
    model: Model, audio: Audio, isolated: bool, adapt: Transform | None = None
) -> Iterator[DecodedSegment]:
    """Find speech, and take each segment of it to words."""
    segmenter = Segmenter(model.front_end.rate)
    return decode(model, chain(segmenter.push(audio), segmenter.finish()), isolated, adapt)


def decode(
    model: Model, segments: Iterable[Segment], isolated: bool, adapt: Transform | None = None
) -> Iterator[DecodedSegment]:
    """Take each segment through features, scores, search and lattice to words."""
    for first, cut in segments:
        pause = model.padding * model.step * (cut.duration < 2 * MARGIN)  # It has no margins.
        start, speech = first - pause, Audio(np.pad(cut.samples, round(pause * cut.rate)), cut.rate)
        frames = adapt(model.front_end(speech)) if adapt else model.front_end(speech)
        scores = model.scores(frames)
        search = _search(model, scores, isolated)
        if not search.can_finish:  # The segment is too short for any sentence.
            continue
        best = search.finish()
        densities, states = _state_path(model, best, scores)
        words = heard_words(model, best, search, scores, densities, start)
        if pause:
            last = round(first + cut.duration, 6)
            words = [w._replace(start=max(w.start, first), end=min(w.end, last)) for w in words]
        yield DecodedSegment(start, frames, scores, best, search, densities, states, words)


def _search(model: Model, scores: Floats, isolated: bool) -> Search:
    """If the beam loses every sentence, search again without it."""
    for pruned in (True, False):
        search = model.decoder(isolated, pruned).start()
        if search.expansion.states > MOST_STATES_WITH_HISTORY:
            search.push_scores(scores)
            if search.can_finish:
                network = WordNetwork.from_ngrams(model.language, _short_list(search))
                search = model.decoder_for(network, isolated, pruned).start()
        if not search.frames:
            search.push_all(scores)
        if search.can_finish:
            break
    return search


def _short_list(search: Search) -> list[str]:
    """A lattice needs every token of every frame, which a large vocabulary has no room for. So it
    is made by a second pass, with only the words that ended well where the best path's did.
    """
    links, expansion = search.links, search.expansion
    best, words = search.finish().times, list[str]()
    for end in [one.after for one in best] + [search.frames]:
        near = np.flatnonzero(abs(links.frame - end) <= NEAR_FRAMES)
        tops = np.full(search.frames + 1, -np.inf)
        np.maximum.at(tops, links.frame[near], links.score[near])
        ranked = links.state[near[np.argsort(tops[links.frame[near]] - links.score[near])]]
        words += list(dict.fromkeys(map(expansion.word_of, ranked[:1000])))[:RIVALS]
    words += [one.word for one in best]
    kept = [word for word in words if word not in (SILENCE, BACKGROUND)]
    return kept or [expansion.copies[0].word]


def _state_path(model: Model, best: Decoded, scores: Floats) -> tuple[Integers, Integers]:
    """The density of each frame, and its state in its word. The search kept only the words."""
    pauses, tree = model.word_models[SILENCE].tying, model.tree
    states = scores[:, pauses].argmax(axis=1)
    densities = pauses[states]
    for word, _, _, first, after in best.times:
        if word == BACKGROUND:  # It can say nearly anything, so its path needs no search.
            densities[first:after] = scores[first:after, : tree.densities].argmax(axis=1)
            continue
        hmm = model.word_models[word]
        states[first:after] = viterbi(hmm, scores[first:after]).path - 1
        densities[first:after] = hmm.tying[states[first:after]]
    for t in np.flatnonzero(densities >= tree.densities):  # Which density gave a pooled score?
        members = np.flatnonzero(tree.origins == densities[t] - tree.densities)
        densities[t] = members[scores[t, members].argmax()]
    return densities, states
