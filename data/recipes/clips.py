"""Aligned recordings, and the words cut out of them, sorted by who says what."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Integers, runs
from asrlab.decoding.graph import BACKGROUND, SILENCE
from asrlab.models.network import Numbers
from asrlab.recognizer._examples import Example
from asrlab.recognizer.alignment import best_states
from asrlab.recognizer.model import Model
from data.recipes.sources import RATE, SOUNDS_LIKE, VOCABULARY

LABEL_HOP = 160  # samples
EITHER = "<either>"  # a word that sounds like a digit, and may be heard as one
KINDS = (*VOCABULARY, SILENCE, BACKGROUND, EITHER)
PAUSE_STATE = 1
SHORTEST_LONE_WORD = 22  # labels. A shorter word is too slurred to pass for a lone one.
PAUSE_EDGE = 800  # samples at each end of a pause, which may hold some speech


class Aligned(NamedTuple):
    """The density of each 10 ms, and each word or pause with its first row and the one after."""

    densities: Integers
    spans: list[tuple[str, int, int]]


def align(model: Model, examples: Sequence[Example]) -> list[Aligned]:
    of_context = model.inventory.densities(model.tree)
    rows_a_frame = round(model.step * RATE / LABEL_HOP)
    found = []
    for example in examples:
        transcript = model.inventory.transcript(example.words)
        scores = model.scorer.scores(model.front_end(example.audio))
        rows = np.full(len(scores), rows_a_frame)
        rows[-1] += rows_a_frame - 1  # A longer frame also reaches further past its step.
        scores = scores.repeat(rows, axis=0)
        states = best_states(transcript, of_context, scores)
        spans = [(transcript.word_of(states[a]), a, b) for a, b in runs(transcript.owners[states])]
        found.append(Aligned(of_context[transcript.graph.density[states]], spans))
    return found


class Clip(NamedTuple):
    """`labels` has a row for each 10 ms: the density, and the word's number in `KINDS`.

    `speaker` is written "corpus/name", or is the corpus alone.
    """

    samples: Numbers
    labels: Integers
    speaker: str
    word_ends: Sequence[int] = ()

    @property
    def corpus(self) -> str:
        return self.speaker.split("/")[0]

    @property
    def kind(self) -> int:
        return int(self.labels[0, 1])

    def part(self, first: int, after: int) -> "Clip":
        samples = self.samples[first * LABEL_HOP : (after + 1) * LABEL_HOP]
        return Clip(samples, self.labels[first:after].copy(), self.speaker)


def pause(count: int) -> Integers:
    return np.tile([PAUSE_STATE, KINDS.index(SILENCE)], (count, 1))


class Pools:
    """`of[source, form]` has the clips of a corpus or of a speaker.

    The form is "whole", "string", a digit, or "other" for any other word.
    """

    def __init__(
        self, model: Model, examples: Sequence[Example], alignments: Sequence[Aligned]
    ) -> None:
        self.phones = np.array(model.inventory.phones)[model.tree.phones]  # of each density
        self.digits = {way: word for word in VOCABULARY for way in model.inventory.lexicon[word]}
        self.crowd = [example.audio for example in examples]
        self.of = defaultdict[tuple[str, str], list[Clip]](list)
        self.by_vowel = defaultdict[tuple[str, str], list[Clip]](list)
        self.pauses: list[Numbers] = []
        for example, aligned in zip(examples, alignments, strict=True):
            labels = pause(len(aligned.densities))
            labels[:, 0] = aligned.densities
            ends = [after for word, _, after in aligned.spans if word != SILENCE]
            whole = Clip(example.audio.samples.astype(np.float32), labels, example.speaker, ends)
            self._add(whole, "whole")
            if {*example.words} <= {*VOCABULARY}:
                self._add(whole, "string")
            for word, first, after in aligned.spans:
                if word == SILENCE:
                    self._add_pause(whole.part(first, after))
                    continue
                kind = word if word in VOCABULARY else EITHER if word in SOUNDS_LIKE else BACKGROUND
                labels[first:after, 1] = KINDS.index(kind)
                if after - first >= SHORTEST_LONE_WORD * (1.5 if kind == EITHER else 1):
                    self._add_word(whole.part(first, after), SOUNDS_LIKE.get(word, kind))

    def _add(self, clip: Clip, form: str) -> None:
        self.of[clip.corpus, form].append(clip)
        self.of[clip.speaker, form].append(clip)

    def _add_pause(self, clip: Clip) -> None:
        hiss = clip.samples[PAUSE_EDGE:-PAUSE_EDGE]
        if clip.corpus == "speech_commands" and len(clip.labels) > 20 and hiss.std() > 1e-5:
            self.pauses.append(hiss / hiss.std())

    def _add_word(self, clip: Clip, kind: str) -> None:
        clip.labels[:, 1] = KINDS.index(kind)
        self._add(clip, "other" if kind == BACKGROUND else kind)
        if len(vowels := self.vowels(clip.labels)) <= 2:
            for vowel in vowels:
                self.by_vowel[clip.corpus, vowel].append(clip)

    def vowels(self, labels: Integers) -> dict[str, int]:
        """The middle of each vowel."""
        phones = self.phones[labels[:, 0]]
        return {phones[a]: (a + b) // 2 for a, b in runs(phones) if phones[a][0] in "aeiou"}
