"""From a lexicon to word models whose states know their phones and neighbours (chapter 14)."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from asrlab._support.arrays import Integers
from asrlab.decoding import WordNetwork
from asrlab.decoding.graph import SILENCE, Expansion, expand
from asrlab.decoding.lexicon import (
    Entries,
    Lexicon,
    as_lexicon,
    joined,
    require_phones,
    require_words,
)
from asrlab.models import Hmm, MarkovChain
from asrlab.models.emissions import Scored
from asrlab.models.ngrams import Words
from asrlab.models.tying import Context, Tree

POSITIONS = 3  # the states of a phone
# Beside the emissions, learned transitions change little. So all phones have the same.
STAY = 0.65
SKIP = 0.02
PAUSE_CHAIN = MarkovChain.left_to_right(POSITIONS, stay=0.8, skip=SKIP)
EDGE = 0  # Silence is phone 0, which also stands for the edge of a word.


@dataclass(frozen=True, eq=False)
class Inventory:
    """Every state that the words of a lexicon need, numbered as `contexts`. Silence has 0 to 2.

    With `skips`, a phone may leave out its middle state.
    """

    lexicon: Lexicon = field(repr=False)
    phones: Words
    skips: bool = True

    @classmethod
    def of(cls, lexicon: Entries, phones: Words | None = None, skips: bool = True) -> "Inventory":
        """Without `phones`, they are silence and those that the lexicon uses."""
        entries = as_lexicon(lexicon, phones if phones else ())
        if not phones:
            used = {phone for ways in entries.values() for way in ways for phone in way}
            phones = (SILENCE, *sorted(used - {SILENCE}))
        for word, ways in entries.items():
            require_phones(word, ways, phones)
        return cls(entries, phones, skips)

    def states(self, way: Words) -> list[list[Context]]:
        """The states of each phone of a pronunciation."""
        numbers = [self.phones.index(phone) for phone in way]
        row = [EDGE, *numbers, EDGE]
        return [
            [Context(left, right, phone, position) for position in range(POSITIONS)]
            for left, phone, right in zip(row, row[1:], row[2:], strict=False)
        ]

    @cached_property
    def contexts(self) -> dict[Context, int]:
        """A number for each different state, in the order in which they are first met."""
        spoken_ways = [way for ways in self.lexicon.values() for way in ways]
        numbers: dict[Context, int] = {}
        for way in [(SILENCE,), *spoken_ways]:
            for phone in self.states(way):
                for context in phone:
                    numbers.setdefault(context, len(numbers))
        return numbers

    def densities(self, tree: Tree) -> Integers:
        """The density of each context."""
        return np.array([tree.density(context) for context in self.contexts])

    @cached_property
    def _by_context(self) -> dict[str, Hmm]:
        """The HMM of each word, in which the density of a state is the number of its context."""
        scored = Scored(len(self.contexts))
        skip = SKIP if self.skips else 0.0
        chain = MarkovChain.left_to_right(POSITIONS, stay=STAY, skip=skip)

        def phone_model(states: list[Context]) -> Hmm:
            return Hmm(chain, scored, [self.contexts[state] for state in states])

        def phone_models(way: Words) -> list[Hmm]:
            return [phone_model(states) for states in self.states(way)]

        models = {}
        for word, ways in self.lexicon.items():
            models[word] = joined([phone_models(way) for way in ways])
        models[SILENCE] = Hmm(PAUSE_CHAIN, scored, range(POSITIONS))
        return models

    def transcript(self, words: Sequence[str]) -> Expansion:
        """These words, in any of their pronunciations and with optional silences between them.

        The density of each state is the number of its context.
        """
        require_words(self.lexicon, words)
        network = WordNetwork.sentence(words if words else [SILENCE])
        language_weight = 1
        word_penalty = 0
        silence = self._by_context[SILENCE]
        return expand(network, self._by_context, language_weight, word_penalty, silence)

    def word_models(self, tree: Tree, unheard: Collection[str]) -> dict[str, Hmm]:
        """Silence is among them. Their observations are what `Model.scores` gives.

        Contexts that were learned from a few words are too particular for an `unheard` word, so its
        states take the best score of their phone in any context.
        """
        densities = self.densities(tree)
        # The pooled scores, one for each state of each phone, come after those of the densities.
        pooled = tree.densities + tree.origins[densities]
        columns = tree.densities
        if unheard:
            columns += tree.roots.size
        scored = Scored(columns)

        models = {}
        for word, model in self._by_context.items():
            column_of_context = pooled if word in unheard else densities
            models[word] = Hmm(model.chain, scored, column_of_context[model.tying])
        return models
