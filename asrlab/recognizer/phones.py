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

POSITIONS = 3
# Beside the emissions, learned transitions change little. So all phones have the same.
STAY, SKIP = 0.65, 0.02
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
        ways = as_lexicon(lexicon, phones or ())
        used = {phone for word in ways for way in ways[word] for phone in way}
        phones = phones or (SILENCE, *sorted(used - {SILENCE}))
        for word in ways:
            require_phones(word, ways[word], phones)
        return cls(ways, phones, skips)

    def states(self, way: Words) -> list[list[Context]]:
        """Those of each phone of a pronunciation."""
        row = [EDGE, *map(self.phones.index, way), EDGE]
        return [
            [Context(left, right, phone, position) for position in range(POSITIONS)]
            for left, phone, right in zip(row, row[1:], row[2:], strict=False)
        ]

    @cached_property
    def contexts(self) -> dict[Context, int]:
        ways = [(SILENCE,), *(way for ways in self.lexicon.values() for way in ways)]
        listed = dict.fromkeys(one for way in ways for phone in self.states(way) for one in phone)
        return {context: number for number, context in enumerate(listed)}

    def densities(self, tree: Tree) -> Integers:
        """The density of each context."""
        return np.array([tree.density(context) for context in self.contexts])

    @cached_property
    def _by_context(self) -> dict[str, Hmm]:
        scored = Scored(len(self.contexts))
        chain = MarkovChain.left_to_right(POSITIONS, stay=STAY, skip=SKIP * self.skips)

        def phone(states: list[Context]) -> Hmm:
            return Hmm(chain, scored, [self.contexts[state] for state in states])

        words = {
            word: joined([list(map(phone, self.states(way))) for way in ways])
            for word, ways in self.lexicon.items()
        }
        return {**words, SILENCE: Hmm(PAUSE_CHAIN, scored, range(POSITIONS))}

    def transcript(self, words: Sequence[str]) -> Expansion:
        """These words, in any of their pronunciations and with optional silences between them.

        The density of each state is the number of its context.
        """
        require_words(self.lexicon, words)
        network = WordNetwork.sentence(words or [SILENCE])
        return expand(network, self._by_context, 1, 0, self._by_context[SILENCE])

    def word_models(self, tree: Tree, unheard: Collection[str]) -> dict[str, Hmm]:
        """Silence is among them. Their observations are what `Model.scores` gives.

        Contexts that were learned from a few words are too particular for an `unheard` word, so its
        states take the best score of their phone in any context.
        """
        densities = self.densities(tree)
        scored = Scored(tree.densities + tree.roots.size * bool(unheard))
        pooled = tree.densities + tree.origins[densities]
        return {
            word: Hmm(model.chain, scored, (pooled if word in unheard else densities)[model.tying])
            for word, model in self._by_context.items()
        }
