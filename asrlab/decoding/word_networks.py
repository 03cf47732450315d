"""Word networks: which strings of words a search may find, and how likely each is (chapter 13)."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import require_count
from asrlab._support.words import as_words, spelled
from asrlab.decoding._grammar import Moves, parse_grammar
from asrlab.errors import AsrlabError
from asrlab.models.logs import draw
from asrlab.models.ngrams import END, START, NgramModel, Words

MOST_ARCS = 2_000_000
LONGEST_SENTENCE = 10_000


class WordArc(NamedTuple):
    source: int
    target: int
    word: str
    log_probability: float = 0.0


@dataclass(frozen=True, eq=False, init=False, repr=False)
class WordNetwork:
    """A sentence is a path of `arcs` from node 0 to a node that has a log probability in `endings`.

    >>> print(WordNetwork.from_grammar("(you | we) are"))
    0 → 1  you   0.5
    0 → 1  we    0.5
    1 → 2  are   1
    2      (end) 1
    """

    arcs: tuple[WordArc, ...]
    endings: Mapping[int, float]

    def __init__(
        self,
        arcs: Iterable[tuple[int, int, str, float] | tuple[int, int, str]],
        endings: Mapping[int, float],
    ) -> None:
        listed = [WordArc(*arc) for arc in arcs]
        for node in {*endings, *(node for arc in listed for node in arc[:2])}:
            require_count(node, "node of the network", 0)
        if not all(log < math.inf for log in [*endings.values(), *(arc[3] for arc in listed)]):
            raise AsrlabError("The network holds NaN or infinity. Give log probabilities.")
        kept = [arc._replace(word=spelled(arc.word)) for arc in listed if arc[3] > -math.inf]
        ends = {node: log for node, log in endings.items() if log > -math.inf}
        if not kept or not ends:
            raise AsrlabError("The network has no sentence. Give it a word, and a way to end.")
        vars(self).update(arcs=tuple(kept), endings=ends)

    def __repr__(self) -> str:
        return f"WordNetwork({self.nodes} nodes, {len(self.arcs)} arcs, {len(self.words)} words)"

    def __str__(self) -> str:
        rows = [(f"{arc.source} → {arc.target}", *arc[2:]) for arc in self.arcs]
        rows += [(str(node), "(end)", log) for node, log in self.endings.items()]
        first, second = (max(len(str(row[column])) for row in rows) for column in (0, 1))
        return "\n".join(f"{a:{first}}  {b:{second}} {math.exp(log):.3g}" for a, b, log in rows)

    @cached_property
    def nodes(self) -> int:
        return 1 + max(*self.endings, *(max(arc[:2]) for arc in self.arcs))

    @cached_property
    def words(self) -> Words:
        return tuple(dict.fromkeys(arc.word for arc in self.arcs))

    @classmethod
    def parallel(cls, words: str | Iterable[str]) -> "WordNetwork":
        """Exactly one of the words, all equally likely."""
        listed = _vocabulary(words)
        return cls([(0, 1, word, -math.log(len(listed))) for word in listed], {1: 0.0})

    @classmethod
    def loop(cls, words: str | Iterable[str]) -> "WordNetwork":
        """Any number of the words, all equally likely. Ending costs nothing."""
        listed = _vocabulary(words)
        return cls([(0, 0, word, -math.log(len(listed))) for word in listed], {0: 0.0})

    @classmethod
    def sentence(cls, words: str | Sequence[str]) -> "WordNetwork":
        """These words in this order, so that a search finds only their times."""
        listed = as_words(words)
        return cls([(n, n + 1, word) for n, word in enumerate(listed)], {len(listed): 0.0})

    @classmethod
    def from_grammar(cls, text: str) -> "WordNetwork":
        """A line for each form of sentence, with `(this | that)`, `[optional]` and `{repeated}`.

        At each node, the ways on are equally likely.
        """
        return cls._with_even_chances(parse_grammar(text))

    @classmethod
    def _with_even_chances(cls, nodes: Sequence[Moves]) -> "WordNetwork":
        logs = [-math.log(len(ways) + ends) for ways, ends in nodes]
        arcs = [(n, to, word, logs[n]) for n, node in enumerate(nodes) for word, to in node.ways]
        return cls(arcs, {n: logs[n] for n, node in enumerate(nodes) if node.ends})

    @classmethod
    def from_ngrams(
        cls, model: NgramModel, words: str | Iterable[str] | None = None
    ) -> "WordNetwork":
        """A node for each history that the model tells apart. `words` limits the vocabulary.

        A node has an arc for every word. If that makes too many, it has arcs only for the n-grams
        that are listed, and backs off for the rest (chapter 16).
        """
        if not isinstance(model, NgramModel):
            raise AsrlabError(f"This is a {type(model).__name__}. Give an NgramModel.")
        listed = _vocabulary(model.words if words is None else words)
        tokens = [model.token_for(word) for word in listed]
        histories = [model.context((START,))]
        numbers, arcs = {histories[0]: 0}, []
        for source, history in enumerate(histories):  # The list grows as the loop goes.
            for word, token in zip(listed, tokens, strict=True):
                if (log := model.lookup(history, token)) > -math.inf:
                    after = model.context((*history, token))
                    if numbers.setdefault(after, len(histories)) == len(histories):
                        histories.append(after)
                    arcs.append((source, numbers[after], word, log))
            if len(histories) * len(listed) > MOST_ARCS:
                return cls._backing_off(model, listed)
        return cls(arcs, {n: model.lookup(history, END) for n, history in enumerate(histories)})

    @classmethod
    def _backing_off(cls, model: NgramModel, words: Sequence[str]) -> "WordNetwork":
        """Every arc of a network has a word, so a back-off is joined to the word before it."""
        histories, listed, back = with_back_off(model, words)
        if model.order * len(listed) > MOST_ARCS:
            raise AsrlabError(
                f"This network could need over {MOST_ARCS:,} arcs, even with back-off. Use fewer "
                "words, or a model with fewer n-grams."
            )

        def shorter(node: int) -> list[tuple[int, float]]:
            if node not in back:
                return []
            return [back[node], *((n, back[node][1] + log) for n, log in shorter(back[node][0]))]

        at_start = dict(shorter(0))
        listed += [WordArc(0, j, w, at_start[i] + log) for i, j, w, log in listed if i in at_start]
        listed += [
            WordArc(i, n, w, log + more) for i, j, w, log in listed for n, more in shorter(j)
        ]
        return cls(listed, {n: model.lookup(history, END) for n, history in enumerate(histories)})

    @cached_property
    def _leaving(self) -> list[list[WordArc]]:
        leaving: list[list[WordArc]] = [[] for _ in range(self.nodes)]
        for arc in self.arcs:
            leaving[arc.source].append(arc)
        return leaving

    def log_probability(self, sentence: str | Sequence[str]) -> float:
        """Of the best path that spells the sentence, or minus infinity if there is none."""
        reached = {0: 0.0}
        for word in as_words(sentence):
            ways = [
                (log + arc.log_probability, arc.target)
                for node, log in reached.items()
                for arc in self._leaving[node]
                if arc.word == word
            ]
            reached = {node: log for log, node in sorted(ways)}
        ends = (log + self.endings.get(node, -math.inf) for node, log in reached.items())
        return max(ends, default=-math.inf)

    def sample(self, *, seed: int | np.random.Generator = 0) -> Words:
        """A random sentence."""
        random, node, words = np.random.default_rng(seed), 0, list[str]()
        while len(words) < LONGEST_SENTENCE and (self._leaving[node] or node in self.endings):
            ways = self._leaving[node]
            logs = [*(arc.log_probability for arc in ways), self.endings.get(node, -math.inf)]
            choice = draw(np.exp(np.subtract(logs, max(logs))), random)
            if choice == len(ways):
                return tuple(words)
            node = ways[choice].target
            words.append(ways[choice].word)
        raise AsrlabError(f"A sentence could not end from node {node}. Give it a way to an ending.")


def with_back_off(
    model: NgramModel, words: Sequence[str]
) -> tuple[list[Words], list[WordArc], dict[int, tuple[int, float]]]:
    """The histories, an arc for each listed n-gram, and each history's back-off with its log."""
    spellings: dict[str, list[str]] = {}  # Several words may be <unk>.
    for word in words:
        spellings.setdefault(model.token_for(word), []).append(word)
    followers: dict[Words, dict[str, None]] = {}
    for ngram in model.logs:
        for length in range(len(ngram)):  # A pruned model may list a trigram without its start.
            followers.setdefault(ngram[:length], {})[ngram[length]] = None
    histories = [model.context((START,))]
    numbers, arcs, back = {histories[0]: 0}, [], {}

    def number(history: Words) -> int:
        if numbers.setdefault(known := model.context(history), len(histories)) == len(histories):
            histories.append(known)
        return numbers[known]

    for source, history in enumerate(histories):  # The list grows as the loop goes.
        own = followers.get(history, {})
        for token in own:
            if token in spellings and (log := model.lookup(history, token)) > -math.inf:
                target = number((*history, token))
                arcs += [WordArc(source, target, word, log) for word in spellings[token]]
        is_whole = END in own and all(token in own for token in spellings)
        if history and not is_whole and (log := model.backoffs.get(history, 0.0)) > -math.inf:
            back[source] = number(history[1:]), log
    return histories, arcs, back


def _vocabulary(words: str | Iterable[str]) -> list[str]:
    return list(dict.fromkeys(as_words(words if isinstance(words, str) else list(words))))
