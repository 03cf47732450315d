"""Word networks: which strings of words a search may find, and how likely each is (chapter 13)."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import require_count
from asrlab._support.words import as_words, spelled
from asrlab.decoding._grammar import parse_grammar
from asrlab.errors import AsrlabError
from asrlab.models.logs import draw
from asrlab.models.ngrams import END, START, NgramModel, Words

MOST_ARCS = 2_000_000
LONGEST_SENTENCE = 10_000

BackOff = tuple[int, float]  # The node of a shorter history, and the log weight of going there.


class WordArc(NamedTuple):
    source: int
    target: int
    word: str
    log_probability: float = 0.0


@dataclass(frozen=True, eq=False, init=False, repr=False)
class WordNetwork:
    """The sentences that a search may find, and how likely each one is (chapter 13).

    A sentence is a path of `arcs` from node 0 to a node that has a log probability in `endings`.
    The class methods build the usual kinds of network. Printing a network lists its arcs and its
    endings, with their probabilities.

    Args:
        arcs: Each arc is `(source, target, word, log_probability)`. Nodes are whole numbers from 0.
            The log is a natural one, and is 0 if it is left out. An arc whose log is minus
            infinity is dropped.
        endings: For each node at which a sentence may end, the log probability of ending there.

    Examples:
        >>> WordNetwork([(0, 1, "call"), (1, 2, "home", -0.5), (1, 2, "work", -1.0)], {2: 0.0})
        WordNetwork(3 nodes, 3 arcs, 3 words)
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
        nodes = set(endings)
        for arc in listed:
            nodes.update((arc.source, arc.target))
        for node in nodes:
            require_count(node, "node of the network", 0)
        logs = [*endings.values(), *(arc.log_probability for arc in listed)]
        if not all(log < math.inf for log in logs):
            raise AsrlabError("The network holds NaN or infinity. Give log probabilities.")

        possible = [arc for arc in listed if arc.log_probability > -math.inf]
        kept = tuple(arc._replace(word=spelled(arc.word)) for arc in possible)
        ends = {node: log for node, log in endings.items() if log > -math.inf}
        if not kept or not ends:
            raise AsrlabError("The network has no sentence. Give it a word, and a way to end.")
        vars(self).update(arcs=kept, endings=ends)  # A frozen class allows no plain assignment.

    def __repr__(self) -> str:
        return f"WordNetwork({self.nodes} nodes, {len(self.arcs)} arcs, {len(self.words)} words)"

    def __str__(self) -> str:
        rows = [
            (f"{arc.source} → {arc.target}", arc.word, arc.log_probability) for arc in self.arcs
        ]
        rows += [(str(node), "(end)", log) for node, log in self.endings.items()]
        place_width = max(len(place) for place, _, _ in rows)
        word_width = max(len(word) for _, word, _ in rows)
        return "\n".join(
            f"{place:{place_width}}  {word:{word_width}} {math.exp(log):.3g}"
            for place, word, log in rows
        )

    @cached_property
    def nodes(self) -> int:
        """The number of nodes, which are numbered from 0."""
        highest_on_arc = max(max(arc.source, arc.target) for arc in self.arcs)
        return 1 + max(highest_on_arc, *self.endings)

    @cached_property
    def words(self) -> Words:
        """The different words, in the order in which the arcs first have them."""
        return tuple(dict.fromkeys(arc.word for arc in self.arcs))

    @classmethod
    def parallel(cls, words: str | Iterable[str]) -> "WordNetwork":
        """Make a network for isolated words: a sentence is exactly one of the words.

        Args:
            words: The vocabulary, as a list or as one text with spaces between the words.

        Returns:
            A network in which all the words are equally likely.

        Examples:
            >>> print(WordNetwork.parallel("yes no"))
            0 → 1  yes   0.5
            0 → 1  no    0.5
            1      (end) 1
        """
        vocabulary = _vocabulary(words)
        arcs = [(0, 1, word, -math.log(len(vocabulary))) for word in vocabulary]
        return cls(arcs, {1: 0.0})

    @classmethod
    def loop(cls, words: str | Iterable[str]) -> "WordNetwork":
        """Make a word loop: a sentence is any number of the words, in any order.

        Args:
            words: The vocabulary, as a list or as one text with spaces between the words.

        Returns:
            A network in which all the words are equally likely, and ending costs nothing.

        Examples:
            >>> print(WordNetwork.loop("yes no"))
            0 → 0  yes   0.5
            0 → 0  no    0.5
            0      (end) 1
        """
        vocabulary = _vocabulary(words)
        arcs = [(0, 0, word, -math.log(len(vocabulary))) for word in vocabulary]
        return cls(arcs, {0: 0.0})

    @classmethod
    def sentence(cls, words: str | Sequence[str]) -> "WordNetwork":
        """Make a network for forced alignment, in which a search finds only the words' times.

        Args:
            words: The words in their order, as a list or as one text.

        Returns:
            A network that allows this sentence and no other.

        Examples:
            >>> print(WordNetwork.sentence("we are"))
            0 → 1  we    1
            1 → 2  are   1
            2      (end) 1
        """
        listed = as_words(words)
        arcs = [(node, node + 1, word) for node, word in enumerate(listed)]
        return cls(arcs, {len(listed): 0.0})

    @classmethod
    def from_grammar(cls, text: str) -> "WordNetwork":
        """Make the network of a finite-state grammar.

        Args:
            text: A line for each form of sentence. `(this | that)` is a choice, `[optional]` may be
                left out, and `{repeated}` may come any number of times, or not at all.

        Returns:
            A network in which the ways on from each node are equally likely. Ending the sentence
                counts as one of those ways.

        Examples:
            >>> print(WordNetwork.from_grammar("stop [now]"))
            0 → 1  stop  1
            1 → 2  now   0.5
            1      (end) 0.5
            2      (end) 1
        """
        arcs = []
        endings = {}
        for node, moves in enumerate(parse_grammar(text)):
            choices = len(moves.ways)
            if moves.ends:
                choices += 1
            log = -math.log(choices)
            arcs += [(node, target, word, log) for word, target in moves.ways]
            if moves.ends:
                endings[node] = log
        return cls(arcs, endings)

    @classmethod
    def from_ngrams(
        cls, model: NgramModel, words: str | Iterable[str] | None = None
    ) -> "WordNetwork":
        """Make the network of an n-gram model, with a node for each history that it tells apart.

        A node has an arc for every word. If that makes over two million arcs, it has arcs only for
        the n-grams that are listed, and backs off for the rest (chapter 16).

        Args:
            model: The language model.
            words: The vocabulary, as a list or as one text. None means all the model's words.

        Returns:
            A network whose arcs and endings have the model's log probabilities.

        Examples:
            >>> from asrlab.models import fit_ngrams
            >>> bigram = fit_ngrams(["we are", "we hear"], smoothing="none")
            >>> print(WordNetwork.from_ngrams(bigram))
            0 → 1  we    1
            1 → 2  are   0.5
            1 → 3  hear  0.5
            2      (end) 1
            3      (end) 1
        """
        if not isinstance(model, NgramModel):
            raise AsrlabError(f"This is a {type(model).__name__}. Give an NgramModel.")
        vocabulary = _vocabulary(model.words if words is None else words)
        tokens = [model.token_for(word) for word in vocabulary]
        start = model.context((START,))
        histories = [start]
        node_of = {start: 0}
        arcs = []
        for source, history in enumerate(histories):  # The list grows as the loop goes.
            for word, token in zip(vocabulary, tokens, strict=True):
                log = model.lookup(history, token)
                if log > -math.inf:
                    next_history = model.context((*history, token))
                    if next_history not in node_of:
                        node_of[next_history] = len(histories)
                        histories.append(next_history)
                    arcs.append((source, node_of[next_history], word, log))
            if len(histories) * len(vocabulary) > MOST_ARCS:
                return cls._backing_off(model, vocabulary)
        return cls(arcs, _endings(model, histories))

    @classmethod
    def _backing_off(cls, model: NgramModel, words: Sequence[str]) -> "WordNetwork":
        """Every arc of a network has a word, so a back-off is joined to the word before it."""
        histories, arcs, back_offs = with_back_off(model, words)
        if model.order * len(arcs) > MOST_ARCS:
            raise AsrlabError(
                f"This network could need over {MOST_ARCS:,} arcs, even with back-off. Use fewer "
                "words, or a model with fewer n-grams."
            )

        # No word comes before the start, so its back-offs are joined to the word after them.
        from_start = dict(_shorter_histories(0, back_offs))
        first_words = []
        for source, target, word, log in arcs:
            if source in from_start:
                first_words.append(WordArc(0, target, word, from_start[source] + log))
        arcs += first_words

        backed_off = []
        for source, target, word, log in arcs:
            for shorter, log_back_off in _shorter_histories(target, back_offs):
                backed_off.append(WordArc(source, shorter, word, log + log_back_off))
        arcs += backed_off
        return cls(arcs, _endings(model, histories))

    @cached_property
    def _leaving(self) -> list[list[WordArc]]:
        leaving: list[list[WordArc]] = [[] for _ in range(self.nodes)]
        for arc in self.arcs:
            leaving[arc.source].append(arc)
        return leaving

    def log_probability(self, sentence: str | Sequence[str]) -> float:
        """Score a sentence.

        Args:
            sentence: The words, as a list or as one text.

        Returns:
            The natural log of the probability of the best path that spells the sentence, or minus
                infinity if there is no such path.

        Examples:
            >>> network = WordNetwork.from_grammar("(you | we) are")
            >>> round(network.log_probability("we are"), 3)  # the log of 0.5
            -0.693
            >>> network.log_probability("are we")
            -inf
        """
        reached = {0: 0.0}  # the best score of each node, after the words so far
        for word in as_words(sentence):
            after_word: dict[int, float] = {}
            for node, log in reached.items():
                for arc in self._leaving[node]:
                    if arc.word == word:
                        rival = after_word.get(arc.target, -math.inf)
                        after_word[arc.target] = max(rival, log + arc.log_probability)
            reached = after_word
        totals = [log + self.endings.get(node, -math.inf) for node, log in reached.items()]
        return max(totals, default=-math.inf)

    def sample(self, *, seed: int | np.random.Generator = 0) -> Words:
        """Draw a random sentence, by walking through the network with its probabilities.

        Args:
            seed: The same number gives the same sentence. Give a generator to draw several.

        Returns:
            The words of the sentence.

        Examples:
            >>> sentence = WordNetwork.from_grammar("(you | we) are").sample(seed=1)
            >>> sentence in [("you", "are"), ("we", "are")]
            True
        """
        random = np.random.default_rng(seed)
        node = 0
        words: list[str] = []
        while len(words) < LONGEST_SENTENCE:
            arcs = self._leaving[node]
            if not arcs and node not in self.endings:
                break
            logs = [arc.log_probability for arc in arcs]
            logs.append(self.endings.get(node, -math.inf))  # The last choice is to end.
            chances = np.exp(np.subtract(logs, max(logs)))
            choice = draw(chances, random)
            if choice == len(arcs):
                return tuple(words)
            words.append(arcs[choice].word)
            node = arcs[choice].target
        raise AsrlabError(f"A sentence could not end from node {node}. Give it a way to an ending.")


def with_back_off(
    model: NgramModel, words: Sequence[str]
) -> tuple[list[Words], list[WordArc], dict[int, BackOff]]:
    """The histories, an arc for each listed n-gram, and the back-off of each history's node."""
    spellings: dict[str, list[str]] = {}  # Several words may be <unk>.
    for word in words:
        spellings.setdefault(model.token_for(word), []).append(word)
    followers = _followers(model)
    histories: list[Words] = []
    nodes: dict[Words, int] = {}

    def node_of(words_so_far: Words) -> int:
        history = model.context(words_so_far)
        if history not in nodes:
            nodes[history] = len(histories)
            histories.append(history)
        return nodes[history]

    node_of((START,))  # The start becomes node 0.
    arcs = []
    back_offs = {}
    for source, history in enumerate(histories):  # The list grows as the loop goes.
        listed = followers.get(history, {})
        for token in listed:
            if token not in spellings:
                continue
            log = model.lookup(history, token)
            if log > -math.inf:
                target = node_of((*history, token))
                arcs += [WordArc(source, target, word, log) for word in spellings[token]]

        lists_everything = END in listed and all(token in listed for token in spellings)
        log_back_off = model.backoffs.get(history, 0.0)
        if history and not lists_everything and log_back_off > -math.inf:
            back_offs[source] = (node_of(history[1:]), log_back_off)
    return histories, arcs, back_offs


def _followers(model: NgramModel) -> dict[Words, dict[str, None]]:
    """The tokens that the model lists after each history. A dict keeps them in their order."""
    followers: dict[Words, dict[str, None]] = {}
    for ngram in model.logs:
        for length, token in enumerate(ngram):  # A pruned model may lack a trigram's start.
            history = ngram[:length]
            followers.setdefault(history, {})[token] = None
    return followers


def _shorter_histories(node: int, back_offs: Mapping[int, BackOff]) -> list[BackOff]:
    """Each node that one or more back-offs lead to from this one, with the sum of their logs."""
    if node not in back_offs:
        return []
    shorter, log = back_offs[node]
    found = [(shorter, log)]
    for still_shorter, further_log in _shorter_histories(shorter, back_offs):
        found.append((still_shorter, log + further_log))
    return found


def _endings(model: NgramModel, histories: Sequence[Words]) -> dict[int, float]:
    return {node: model.lookup(history, END) for node, history in enumerate(histories)}


def _vocabulary(words: str | Iterable[str]) -> list[str]:
    """Each of the words once, in their order."""
    if not isinstance(words, str):
        words = list(words)
    return list(dict.fromkeys(as_words(words)))
