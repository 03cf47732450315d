"""Language models that predict a word from the one or two before it (chapter 13)."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from numpy.typing import ArrayLike

from asrlab._support.arrays import choose, require_count
from asrlab._support.words import as_words, spelled
from asrlab.errors import AsrlabError
from asrlab.models._spellings import backed_off, respelled
from asrlab.models.logs import as_shares, log_of

Words: TypeAlias = tuple[str, ...]
Text: TypeAlias = str | Iterable[str | Sequence[str]]

START, END, UNKNOWN = "<s>", "</s>", "<unk>"
SMOOTHINGS = dict.fromkeys(["none", "add-one", "witten-bell"])
HIGHEST_ORDER = 3


@dataclass(frozen=True, eq=False, repr=False)
class NgramModel:
    """`logs` has the log probability of the last word of each listed n-gram, after the others.

    An n-gram that is not listed backs off: it takes the score of its shorter ending, plus the
    log weight that `backoffs` has for its history, if any. A sentence lies between <s> and </s>.
    """

    logs: Mapping[Words, float]
    backoffs: Mapping[Words, float]

    def __post_init__(self) -> None:
        logs, backoffs = respelled(self.logs, self.backoffs)
        vars(self).update(logs=logs, backoffs=backoffs)

    def __repr__(self) -> str:
        return f"NgramModel(order {self.order}, {len(self.words)} words, {len(self.logs)} n-grams)"

    @cached_property
    def order(self) -> int:
        return max(map(len, self.logs))

    @cached_property
    def words(self) -> Words:
        singles = (ngram[0] for ngram in self.logs if len(ngram) == 1)
        return tuple(word for word in singles if word not in (START, END, UNKNOWN))

    @classmethod
    def from_table(cls, words: Sequence[str], table: ArrayLike) -> "NgramModel":
        """A bigram. The rows are the word before: <s> and `words`. The columns end with </s>."""
        names = as_words(words)
        befores, afters = [START, *names], [*names, END]
        shares = as_shares(table, "bigram table", [f"“{word}”" for word in befores])
        if shares.shape[1] != len(afters) or len(set(names)) != len(words):
            raise AsrlabError(
                f"The bigram table has {shares.shape[1]} columns. "
                "Give one for each different word, and a last one for the end."
            )
        logs: dict[Words, float] = {(word,): -math.log(len(afters)) for word in afters}
        for before, row in zip(befores, log_of(shares).tolist(), strict=True):
            logs |= {(before, after): log for after, log in zip(afters, row, strict=True)}
        return cls({(START,): -math.inf, **logs}, {})

    def log_probability(self, word: str, history: str | Sequence[str] = ()) -> float:
        """Of `word` after the words of `history`. Start that with <s> to start a sentence."""
        *before, last = (self.token_for(one) for one in [*as_words(history), spelled(word)])
        return self.lookup(tuple(before[max(0, len(before) - self.order + 1) :]), last)

    def probability(self, word: str, history: str | Sequence[str] = ()) -> float:
        return math.exp(self.log_probability(word, history))

    def lookup(self, history: Words, word: str) -> float:
        """Internal: the log probability of a known word."""
        return backed_off(self.logs, self.backoffs, history, word)

    @cached_property
    def _histories(self) -> frozenset[Words]:
        return frozenset(self.backoffs).union(
            ngram[:length] for ngram in self.logs for length in range(len(ngram))
        )

    def context(self, history: Words) -> Words:
        """Internal: the end of a history that still matters to the next word."""
        while history and (len(history) >= self.order or history not in self._histories):
            history = history[1:]
        return history

    def log_likelihood(self, sentence: str | Sequence[str]) -> float:
        """Of a whole sentence, with its end."""
        words = [START, *unmarked(sentence), END]
        return sum(
            self.log_probability(words[n], words[max(0, n - self.order) : n])
            for n in range(1, len(words))
        )

    def perplexity(self, text: Text) -> float:
        """How many equally likely choices would be as hard to guess as each word, or end, is."""
        sentences = as_sentences(text)
        guesses = sum(len(sentence) + 1 for sentence in sentences)
        return math.exp(-sum(map(self.log_likelihood, sentences)) / guesses)

    def token_for(self, word: str) -> str:
        """Internal: the word itself, or <unk>."""
        if (word,) in self.logs or word in (START, END):
            return word
        if (UNKNOWN,) in self.logs:
            return UNKNOWN
        raise AsrlabError(
            f"The language model does not know “{word}”. Add it to the text or the vocabulary."
        )


def unmarked(sentence: str | Sequence[str]) -> list[str]:
    return [word for word in as_words(sentence) if word not in (START, END)]


def as_sentences(text: Text) -> list[list[str]]:
    """A sentence for each line of a string, or for each item of a list."""
    lines = text.splitlines() if isinstance(text, str) else text
    if sentences := [words for line in lines if (words := unmarked(line))]:
        return sentences
    raise AsrlabError("The text has no words. Give at least one sentence.")


def fit_ngrams(
    text: Text, order: int = 2, *, smoothing: str = "witten-bell", vocabulary: Iterable[str] = ()
) -> NgramModel:
    """Count the n-grams of a text, with a sentence a line, or of a list of sentences.

    `smoothing` is "none", "add-one" or "witten-bell". `vocabulary` adds words that the text lacks.
    After a history that the text lacks, a shorter history is used.

    >>> round(fit_ngrams(["we are", "we hear"], smoothing="none").probability("are", "we"), 2)
    0.5
    """
    require_count(order, "order")
    if order > HIGHEST_ORDER:
        raise AsrlabError(f"The order is {order}. Give 1, 2 or 3.")
    choose(SMOOTHINGS, smoothing, "smoothing")
    followers = count_followers(as_sentences(text), order)
    extra = unmarked(vocabulary if isinstance(vocabulary, str) else list(vocabulary))
    choices = [*sorted({*followers[()], *extra} - {END}), END]
    logs: dict[Words, float] = {(START,): -math.inf}
    backoffs: dict[Words, float] = {}
    for history in sorted(followers, key=len):
        counts = followers[history]
        # Smoothing pretends to have seen some more words, and shares them out by a simpler model.
        pretended = {"none": 0, "add-one": len(choices), "witten-bell": len(counts)}[smoothing]
        total, evenly = counts.total() + pretended, smoothing == "add-one" or not history
        for word in choices if evenly else counts:
            simpler = 1 / len(choices) if evenly else math.exp(logs[*history[1:], word])
            logs[*history, word] = float(log_of((counts[word] + pretended * simpler) / total))
        if not evenly:
            backoffs[history] = float(log_of(pretended / total))
    return NgramModel(logs, backoffs)


def count_followers(sentences: Iterable[Sequence[str]], order: int) -> dict[Words, Counter[str]]:
    """How often each word follows each history of fewer than `order` words."""
    followers: dict[Words, Counter[str]] = defaultdict(Counter)
    for sentence in sentences:
        words = (START, *sentence, END)
        for n in range(1, len(words)):
            for first in range(max(0, n - order + 1), n + 1):
                followers[words[first:n]][words[n]] += 1
    return dict(followers)
