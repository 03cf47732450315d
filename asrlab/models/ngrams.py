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

START = "<s>"
END = "</s>"
UNKNOWN = "<unk>"
SMOOTHINGS = dict.fromkeys(["none", "add-one", "witten-bell"])
HIGHEST_ORDER = 3


@dataclass(frozen=True, eq=False, repr=False)
class NgramModel:
    """A language model that predicts a word from the few words before it (chapter 13).

    An n-gram that is not listed backs off: it takes the score of its shorter ending, plus the log
    weight of its history, if that has one. A sentence lies between `<s>` and `</s>`. A word that
    the model does not know counts as `<unk>` if the model lists that, and is refused if not.

    `fit_ngrams`, `read_arpa` and `from_table` each make a model. The arguments below are also its
    attributes, with the words in lower case.

    Args:
        logs: For each listed n-gram, as a tuple of words, the natural log of the probability of
            its last word after the others.
        backoffs: For a history, as a tuple of words, the natural log of its back-off weight.

    Examples:
        The bigram "no yes" is not listed, so it gets the weight 0.5 times the unigram's 0.4.

        >>> from math import log
        >>> logs = {("yes",): log(0.4), ("no",): log(0.6), ("no", "no"): log(0.8)}
        >>> model = NgramModel(logs, {("no",): log(0.5)})
        >>> round(model.probability("yes", "no"), 2)
        0.2
    """

    logs: Mapping[Words, float]
    backoffs: Mapping[Words, float]

    def __post_init__(self) -> None:
        logs, backoffs = respelled(self.logs, self.backoffs)
        # The class is frozen, so its fields cannot be set with `=`.
        vars(self).update(logs=logs, backoffs=backoffs)

    def __repr__(self) -> str:
        return f"NgramModel(order {self.order}, {len(self.words)} words, {len(self.logs)} n-grams)"

    @cached_property
    def order(self) -> int:
        """How many words the longest n-gram has, which is 2 for a bigram."""
        return max(map(len, self.logs))

    @cached_property
    def words(self) -> Words:
        """The vocabulary, without `<s>`, `</s>` and `<unk>`."""
        singles = (ngram[0] for ngram in self.logs if len(ngram) == 1)
        return tuple(word for word in singles if word not in (START, END, UNKNOWN))

    @classmethod
    def from_table(cls, words: Sequence[str], table: ArrayLike) -> "NgramModel":
        """Make a bigram from a table of probabilities.

        Args:
            words: The different words of the vocabulary.
            table: The probability of each word after each word, with the shape
                `(words + 1, words + 1)`. The rows are for the word before: `<s>`, and then `words`.
                The columns are for the next word: `words`, and then `</s>`. Each row adds up to 1.

        Returns:
            The model. With no history, it finds all the words and `</s>` equally likely.

        Examples:
            >>> model = NgramModel.from_table(["ha"], [[1, 0], [0.75, 0.25]])
            >>> round(model.probability("ha", "ha"), 2)
            0.75
        """
        names = as_words(words)
        befores = [START, *names]
        afters = [*names, END]
        row_names = [f"“{word}”" for word in befores]
        shares = as_shares(table, "bigram table", row_names)
        if shares.shape[1] != len(afters) or len(set(names)) != len(words):
            raise AsrlabError(
                f"The bigram table has {shares.shape[1]} columns. "
                "Give one for each different word, and a last one for the end."
            )
        logs: dict[Words, float] = {(START,): -math.inf}
        for word in afters:
            logs[(word,)] = -math.log(len(afters))
        log_table = log_of(shares).tolist()
        for before, row in zip(befores, log_table, strict=True):
            for after, log in zip(afters, row, strict=True):
                logs[before, after] = log
        return cls(logs, backoffs={})

    def log_probability(self, word: str, history: str | Sequence[str] = ()) -> float:
        """Find the log probability of a word after some others.

        Args:
            word: The next word, or `</s>` for the end of the sentence.
            history: The words before it, as a string or a list. Start it with `<s>` to start a
                sentence. Only its last `order - 1` words matter.

        Returns:
            The natural log of the probability.
        """
        before = [self.token_for(one) for one in as_words(history)]
        last = self.token_for(spelled(word))
        remembered = self.order - 1
        first = max(0, len(before) - remembered)
        return self.lookup(tuple(before[first:]), last)

    def probability(self, word: str, history: str | Sequence[str] = ()) -> float:
        """Find the probability of a word after some others.

        Args:
            word: The next word, or `</s>` for the end of the sentence.
            history: The words before it, as for `log_probability`.

        Returns:
            The probability, from 0 to 1.

        Examples:
            >>> from asrlab.models import fit_ngrams
            >>> model = fit_ngrams(["we are", "we hear"], smoothing="none")
            >>> model.probability("we", "<s>"), round(model.probability("are", "<s> we"), 2)
            (1.0, 0.5)
        """
        return math.exp(self.log_probability(word, history))

    def lookup(self, history: Words, word: str) -> float:
        """Internal: the log probability of a known word."""
        return backed_off(self.logs, self.backoffs, history, word)

    @cached_property
    def _histories(self) -> frozenset[Words]:
        """Each history that has a back-off weight, or that a longer n-gram starts with."""
        beginnings = (ngram[:length] for ngram in self.logs for length in range(len(ngram)))
        return frozenset(self.backoffs).union(beginnings)

    def context(self, history: Words) -> Words:
        """Internal: the end of a history that still matters to the next word."""
        while history:
            if len(history) < self.order and history in self._histories:
                break
            history = history[1:]
        return history

    def log_likelihood(self, sentence: str | Sequence[str]) -> float:
        """Score a whole sentence, with its end.

        Args:
            sentence: Its words, as a string or a list. `<s>` and `</s>` are added for you.

        Returns:
            The natural log of the sentence's probability.

        Examples:
            >>> import math
            >>> from asrlab.models import fit_ngrams
            >>> model = fit_ngrams(["we are", "we hear"], smoothing="none")
            >>> round(math.exp(model.log_likelihood("we hear")), 2)
            0.5
        """
        words = [START, *unmarked(sentence), END]
        logs = []
        for n in range(1, len(words)):
            first = max(0, n - self.order)
            logs.append(self.log_probability(words[n], history=words[first:n]))
        return sum(logs)

    def perplexity(self, text: Text) -> float:
        """Measure how hard the model finds it to guess a text. Lower is better.

        Args:
            text: A string with a sentence on each line, or a list of sentences.

        Returns:
            How many equally likely choices would be as hard to guess as each word, or each end of
            a sentence, is on average.

        Examples:
            This model always has three equal choices: "yes", "no" and the end.

            >>> from asrlab.models import fit_ngrams
            >>> round(fit_ngrams("yes no", order=1).perplexity("no no yes"), 2)
            3.0
        """
        sentences = as_sentences(text)
        log_likelihood = sum(self.log_likelihood(sentence) for sentence in sentences)
        guesses = sum(len(sentence) + 1 for sentence in sentences)  # The end is guessed too.
        return math.exp(-log_likelihood / guesses)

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
    """The words of a sentence, without the marks of its start and its end."""
    return [word for word in as_words(sentence) if word not in (START, END)]


def as_sentences(text: Text) -> list[list[str]]:
    """A sentence for each line of a string, or for each item of a list."""
    lines = text.splitlines() if isinstance(text, str) else text
    words_by_line = [unmarked(line) for line in lines]
    sentences = [words for words in words_by_line if words]
    if not sentences:
        raise AsrlabError("The text has no words. Give at least one sentence.")
    return sentences


def fit_ngrams(
    text: Text, order: int = 2, *, smoothing: str = "witten-bell", vocabulary: Iterable[str] = ()
) -> NgramModel:
    """Learn a language model by counting the n-grams of a text (chapter 13).

    After a history that the text lacks, the model uses a shorter history.

    Args:
        text: A string with a sentence on each line, or a list of sentences. A sentence is a string
            or a list of words.
        order: How many words an n-gram has: 1, 2 or 3.
        smoothing: How an n-gram that was not seen gets some probability. With "none" it gets 0.
            "add-one" adds 1 to every count. "witten-bell" mixes in the model of the shorter
            history, and does so more if many different words followed this history.
        vocabulary: More words for the model to know, which the text lacks.

    Returns:
        The model.

    Examples:
        "We" was seen twice, and once before "are". Add-one also counts each of four choices once:
        the three words and the end.

        >>> text = ["we are", "we hear"]
        >>> round(fit_ngrams(text, smoothing="none").probability("are", "we"), 2)
        0.5
        >>> round(fit_ngrams(text, smoothing="add-one").probability("are", "we"), 2)
        0.33
    """
    require_count(order, "order")
    if order > HIGHEST_ORDER:
        raise AsrlabError(f"The order is {order}. Give 1, 2 or 3.")
    choose(SMOOTHINGS, smoothing, "smoothing")
    followers = count_followers(as_sentences(text), order)
    if not isinstance(vocabulary, str):
        vocabulary = list(vocabulary)
    words = set(followers[()])  # Every word follows the empty history.
    words.update(unmarked(vocabulary))
    words.discard(END)
    choices = [*sorted(words), END]
    return _smoothed(followers, choices, smoothing)


def _smoothed(
    followers: Mapping[Words, Counter[str]], choices: Sequence[str], smoothing: str
) -> NgramModel:
    """Smoothing pretends to have seen some more words, and shares them out by a simpler model."""
    logs: dict[Words, float] = {(START,): -math.inf}
    backoffs: dict[Words, float] = {}
    for history in sorted(followers, key=len):  # A longer history builds on a shorter one.
        counts = followers[history]
        pretended = _pretended_count(smoothing, seen=len(counts), possible=len(choices))
        total = counts.total() + pretended
        if smoothing == "add-one" or not history:
            simpler = dict.fromkeys(choices, 1 / len(choices))
        else:
            shorter = history[1:]
            simpler = {word: math.exp(logs[*shorter, word]) for word in counts}
            backoffs[history] = float(log_of(pretended / total))  # for the words not seen here
        for word, share in simpler.items():
            probability = (counts[word] + pretended * share) / total
            logs[*history, word] = float(log_of(probability))
    return NgramModel(logs, backoffs)


def _pretended_count(smoothing: str, seen: int, possible: int) -> int:
    """How many words to add after a history that `seen` of the `possible` words have followed."""
    if smoothing == "add-one":
        return possible
    if smoothing == "witten-bell":
        return seen
    return 0


def count_followers(sentences: Iterable[Sequence[str]], order: int) -> dict[Words, Counter[str]]:
    """How often each word follows each history of fewer than `order` words."""
    followers: dict[Words, Counter[str]] = defaultdict(Counter)
    for sentence in sentences:
        words = (START, *sentence, END)
        for n in range(1, len(words)):
            earliest = max(0, n - order + 1)
            for first in range(earliest, n + 1):
                history = words[first:n]
                followers[history][words[n]] += 1
    return dict(followers)
