"""The stages from a recording to its words, for a set of trained parts."""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from asrlab._arrays import Floats, Integers, Seconds, require_count
from asrlab.audio import Audio, require_audio
from asrlab.decoding import Decoded, Decoder, WordNetwork
from asrlab.decoding.graph import SILENCE
from asrlab.decoding.lattice import Alternative, Lattice
from asrlab.errors import AsrlabError
from asrlab.features.frames import true_step
from asrlab.models import Hmm, viterbi
from asrlab.models.ngrams import Words
from asrlab.recognizer.parts import Parts
from asrlab.recognizer.pieces import pieces_of_speech
from asrlab.recognizer.recognition import (
    HeardWord,
    Piece,
    Recognition,
    best_joins,
    heard_words,
)
from asrlab.recognizer.scorers import Hybrid

GAUSSIAN_SCALE = 0.25  # Mixtures are too sure of a single frame, which a network is not.
NO_WORD_LOG = -8.0  # Where one word is expected, only clear noise may go without.


def _one_word_at_most(words: Words) -> WordNetwork:
    return WordNetwork(WordNetwork.parallel(words).arcs, {0: NO_WORD_LOG, 1: 0.0})


class Engine:
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._decoders: dict[tuple[bool, bool], Decoder] = {}

    @property
    def step(self) -> Seconds:
        return true_step(self._parts.front_end.frame_step, self._parts.front_end.rate)

    @property
    def frame_scale(self) -> float:
        return 1.0 if isinstance(self._parts.scorer, Hybrid) else GAUSSIAN_SCALE

    @cached_property
    def network(self) -> WordNetwork:
        language, lexicon = self._parts.language, self._parts.inventory.lexicon
        if shared := [word for word in language.words if word in lexicon]:
            return WordNetwork.from_ngrams(language, shared)
        raise AsrlabError("No word of the language model has a pronunciation. Use another model.")

    def _decoder(self, isolated: bool, pruned: bool) -> Decoder:
        if (isolated, pruned) not in self._decoders:
            network = _one_word_at_most(self.network.words) if isolated else self.network
            self._decoders[isolated, pruned] = Decoder(
                network,
                self.word_models,
                language_weight=self._parts.settings.language_weight,
                word_penalty=self._parts.settings.word_penalty,
                beam=self._parts.settings.beam if pruned else None,
                silence=self.word_models[SILENCE],
                frame_step=self.step,
            )
        return self._decoders[isolated, pruned]

    @cached_property
    def word_models(self) -> dict[str, Hmm]:
        return self._parts.inventory.word_models(self._parts.tree, self._parts.unheard)

    def pieces(self, audio: Audio, isolated: bool) -> Iterator[Piece]:
        require_audio(audio)
        found = pieces_of_speech(audio.resample(self._parts.front_end.rate))
        return self.decode(
            ((start, self._parts.front_end(speech)) for start, speech in found), isolated
        )

    def decode(self, pieces: Iterable[tuple[Seconds, Floats]], isolated: bool) -> Iterator[Piece]:
        """If the beam loses every sentence, it is dropped. A piece too short for any is too."""
        for start, frames in pieces:
            scores = self._parts.tree.with_pooled(self._parts.scorer.scores(frames))
            for pruned in (True, False):
                search = self._decoder(isolated, pruned).start()
                search.push(scores)
                if search.can_finish:
                    best = search.finish()
                    yield Piece(start, frames, scores, best, search, *self._path(best, scores))
                    break

    def _path(self, best: Decoded, scores: Floats) -> tuple[Integers, Integers]:
        """The density of each frame, and its state in its word. The search kept only the words."""
        pauses = self.word_models[SILENCE].tying
        states = scores[:, pauses].argmax(axis=1)
        densities = pauses[states]
        for word, _, _, first, after in best.times:
            model = self.word_models[word]
            states[first:after] = viterbi(model, scores[first:after]).path - 1
            densities[first:after] = model.tying[states[first:after]]
        tree = self._parts.tree
        for t in np.flatnonzero(densities >= tree.densities):  # Which density gave a pooled score?
            members = np.flatnonzero(tree.origins == densities[t] - tree.densities)
            densities[t] = members[scores[t, members].argmax()]
        return densities, states

    def _read(self, piece: Piece, count: int) -> tuple[list[HeardWord], list[Alternative]]:
        """One piece's words with their confidences, and its `count` best sentences."""
        lattice, weight = Lattice.of(piece.search), self._parts.settings.language_weight
        heard = heard_words(piece, lattice, self._parts.tree.phones, weight, self.frame_scale)
        return heard, lattice.alternatives(count) if count else []

    def gather(self, pieces: Iterable[Piece], isolated: bool, count: int) -> Recognition:
        """Join the pieces' words or, if `isolated`, keep the surest."""
        require_count(count, "number of alternatives", 0)
        words: list[HeardWord] = []
        sentences, searched, frames = [Alternative((), 0.0)], 0.0, 0
        for piece in pieces:
            searched += piece.decoded.searched * len(piece.frames)
            frames += len(piece.frames)
            heard, listed = self._read(piece, count)
            if not isolated:
                words, sentences = words + heard, best_joins(sentences, listed, count)
            elif heard and (not words or heard[0].confidence > words[0].confidence):
                words, sentences = heard, listed
        kept = tuple(word for word in words if word.confidence >= self._parts.settings.reject)
        rejected = tuple(word for word in words if word.confidence < self._parts.settings.reject)
        return Recognition(kept, rejected, tuple(sentences[:count]), searched / max(frames, 1))
