"""Count a recognizer's mistakes (chapters 06 and 08)."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from asrlab._support.arrays import Integers, require_count
from asrlab._support.words import spelled, spoken_words
from asrlab.errors import AsrlabError
from asrlab.matching import edit_distance

NOTHING_HEARD = "(none)"
UPPER_QUANTILE = 0.975  # A 95% interval leaves out 2.5% on each side.


@dataclass(frozen=True)
class WordErrors:
    """The mistakes of a recognizer, counted against a transcript (chapter 06).

    Add the results of several sentences up with `+` or `sum`.

    Attributes:
        substitutions: The number of words that were heard as another word.
        deletions: The number of words that were said, but not heard.
        insertions: The number of words that were heard, but not said.
        words: The number of words in the transcript.

    Examples:
        >>> from asrlab.decoding import word_errors
        >>> total = word_errors("one two", "one") + word_errors("three four", "three four")
        >>> total
        WordErrors(substitutions=0, deletions=1, insertions=0, words=4)
        >>> total.rate
        0.25
    """

    substitutions: int
    deletions: int
    insertions: int
    words: int

    @property
    def errors(self) -> int:
        """The substitutions, the deletions and the insertions together."""
        return self.substitutions + self.deletions + self.insertions

    @property
    def rate(self) -> float:
        """The word error rate, as a fraction. Insertions can take it above 1."""
        if self.words == 0:
            raise AsrlabError("The transcript has no words, so there is no error rate per word.")
        return self.errors / self.words

    def __add__(self, other: "WordErrors") -> "WordErrors":
        return WordErrors(
            self.substitutions + other.substitutions,
            self.deletions + other.deletions,
            self.insertions + other.insertions,
            self.words + other.words,
        )

    def __radd__(self, other: int) -> "WordErrors":
        # `sum` starts from the number 0.
        return self if other == 0 else NotImplemented

    def __str__(self) -> str:
        counts = (
            f"{self.substitutions} substituted + {self.deletions} deleted + "
            f"{self.insertions} inserted, of {self.words} words"
        )
        return f"{self.rate:.1%} word errors: {counts}" if self.words else counts


def word_errors(said: str | Sequence[str], heard: str | Sequence[str]) -> WordErrors:
    """Count the word errors of a recognizer's output, by edit distance (chapter 06).

    Case, and punctuation round a word, do not count. Two lists of sentences are compared pair by
    pair, and their errors are added up.

    Args:
        said: The transcript, as a text, a list of words or a list of sentences.
        heard: The recognizer's output, in one of the same forms. A list of sentences needs
            another that is equally long.

    Returns:
        The numbers of substitutions, deletions and insertions, and of the words that were said.

    Examples:
        >>> print(word_errors("Call four, two.", "call for two two"))
        66.7% word errors: 1 substituted + 0 deleted + 1 inserted, of 3 words
    """
    if not isinstance(said, Iterable) or not isinstance(heard, Iterable):
        raise AsrlabError("Give what was said and what was heard, as text or as lists of words.")
    if not isinstance(said, str):
        said = list(said)
    if not isinstance(heard, str):
        heard = list(heard)
    if _holds_sentences(said) or _holds_sentences(heard):
        if isinstance(said, str) or isinstance(heard, str) or len(said) != len(heard):
            raise AsrlabError(
                "These are sentences that do not pair up. Give two lists of sentences that are "
                "equally long, or join each list into one text."
            )
        each_sentence = map(word_errors, said, heard)
        return sum(each_sentence, WordErrors(0, 0, 0, 0))

    said_words = spoken_words(said)
    heard_words = spoken_words(heard)
    edits = edit_distance(said_words, heard_words).edits
    kinds = Counter(edit.kind for edit in edits)
    return WordErrors(kinds["substitute"], kinds["delete"], kinds["insert"], len(said_words))


def _is_word(item: object) -> bool:
    return isinstance(item, str) and len(item.split()) == 1


def _holds_sentences(text: str | Sequence[object]) -> bool:
    if isinstance(text, str):
        return False
    return not all(_is_word(item) for item in text)


def wilson_interval(right: int, trials: int) -> tuple[float, float]:
    """Find the range of true accuracies that fit the result of a test (chapter 08).

    This is Wilson's 95% interval. It assumes that the trials are independent.

    Args:
        right: The number of trials that were right, from 0 to `trials`.
        trials: The number of trials, which is at least 1.

    Returns:
        The lower and the upper end of the interval, as fractions between 0 and 1.

    Examples:
        Ten right out of ten could still come from a recognizer that is right 73% of the time.

        >>> [round(edge, 3) for edge in wilson_interval(10, 10)]
        [0.722, 1.0]
    """
    require_count(trials, "number of trials")
    require_count(right, "number right", 0)
    if right > trials:
        raise AsrlabError(f"{right} right out of {trials} is too many. Give the trials second.")
    wrong = trials - right
    z = NormalDist().inv_cdf(UPPER_QUANTILE)
    z_squared = z * z
    # The centre is the accuracy after z² more trials, of which half are right.
    padded_trials = trials + z_squared
    centre = (right + z_squared / 2) / padded_trials
    spread = z * math.sqrt(right * wrong / trials + z_squared / 4) / padded_trials
    low = max(0.0, centre - spread)
    high = min(1.0, centre + spread)
    return low, high


@dataclass(frozen=True, eq=False)
class Confusions:
    """A confusion matrix: how often each word was heard as each other word (chapter 08).

    Attributes:
        words: The words of the rows, which are also those of the columns.
        counts: `counts[a, b]` is how often `words[a]` was said and `words[b]` was heard. The shape
            is `(words, words)`.

    Examples:
        >>> from asrlab.decoding import confusions
        >>> print(confusions([("yes", "yes"), ("no", "yes"), ("no", "no"), ("no", "no")]))
        3 of 4 right: 75.0% (95% interval 30.1% to 95.4%)
    """

    words: tuple[str, ...]
    counts: Integers

    @property
    def right(self) -> int:
        """The number of trials in which the word that was said was also heard."""
        return int(self.counts.trace())

    @property
    def trials(self) -> int:
        """The number of all the trials."""
        return int(self.counts.sum())

    @property
    def accuracy(self) -> float:
        """The share of the trials that were right, between 0 and 1."""
        return self.right / self.trials

    @property
    def interval(self) -> tuple[float, float]:
        """The two ends of the accuracy's 95% interval, from `wilson_interval`."""
        return wilson_interval(self.right, self.trials)

    def __str__(self) -> str:
        low, high = self.interval
        return (
            f"{self.right} of {self.trials} right: {self.accuracy:.1%} "
            f"(95% interval {low:.1%} to {high:.1%})"
        )


def confusions(pairs: Iterable[tuple[str, str | None]]) -> Confusions:
    """Count how often each word was heard as each other word (chapter 08).

    Args:
        pairs: For each trial, the word that was said and the word that was heard. None stands for
            no word heard, and is counted as the word "(none)".

    Returns:
        The confusion matrix. Its words are those that were said, in the order in which they first
            came, and then any that were only heard.

    Examples:
        >>> result = confusions([("yes", "yes"), ("no", "yes"), ("no", "no")])
        >>> result.words
        ('yes', 'no')
        >>> result.counts.tolist()
        [[1, 0], [1, 1]]
    """
    tally: Counter[tuple[str, str]] = Counter()
    for said, heard in pairs:
        said_word = spelled(str(said))
        heard_word = NOTHING_HEARD if heard is None else spelled(str(heard))
        tally[said_word, heard_word] += 1
    if not tally:
        raise AsrlabError("There are no results to tally. Give at least one pair of words.")
    said_words = [said for said, _ in tally]
    heard_words = [heard for _, heard in tally]
    words = tuple(dict.fromkeys(said_words + heard_words))
    rows = [[tally[said, heard] for heard in words] for said in words]
    return Confusions(words, np.array(rows))
