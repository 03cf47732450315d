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


@dataclass(frozen=True)
class WordErrors:
    """Mistakes against a transcript of `words` words. Add results up with `+` or `sum`."""

    substitutions: int
    deletions: int
    insertions: int
    words: int

    @property
    def errors(self) -> int:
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
        return self if other == 0 else NotImplemented

    def __str__(self) -> str:
        counts = (
            f"{self.substitutions} substituted + {self.deletions} deleted + "
            f"{self.insertions} inserted, of {self.words} words"
        )
        return f"{self.rate:.1%} word errors: {counts}" if self.words else counts


def word_errors(said: str | Sequence[str], heard: str | Sequence[str]) -> WordErrors:
    """Compare a transcript with a recognizer's output, as text or as lists of words.

    Case, and punctuation round a word, do not count. Two lists of sentences are compared pair by
    pair, and their errors are added up.

    >>> print(word_errors("Call four, two.", "call for two two"))
    66.7% word errors: 1 substituted + 0 deleted + 1 inserted, of 3 words
    """
    if not isinstance(said, Iterable) or not isinstance(heard, Iterable):
        raise AsrlabError("Give what was said and what was heard, as text or as lists of words.")
    said, heard = (one if isinstance(one, str) else list(one) for one in (said, heard))
    if _holds_sentences(said) or _holds_sentences(heard):
        if isinstance(said, str) or isinstance(heard, str) or len(said) != len(heard):
            raise AsrlabError(
                "These are sentences that do not pair up. Give two lists of sentences that are "
                "equally long, or join each list into one text."
            )
        return sum(map(word_errors, said, heard), WordErrors(0, 0, 0, 0))
    said = spoken_words(said)
    kinds = Counter(edit.kind for edit in edit_distance(said, spoken_words(heard)).edits)
    return WordErrors(kinds["substitute"], kinds["delete"], kinds["insert"], len(said))


def _holds_sentences(text: str | Sequence[object]) -> bool:
    def is_word(item: object) -> bool:
        return isinstance(item, str) and len(item.split()) == 1

    return not isinstance(text, str) and not all(map(is_word, text))


def wilson_interval(right: int, trials: int) -> tuple[float, float]:
    """The 95% interval of true accuracies, for `right` out of `trials` independent tries.

    >>> [round(edge, 3) for edge in wilson_interval(10, 10)]
    [0.722, 1.0]
    """
    require_count(trials, "number of trials")
    require_count(right, "number right", 0)
    if right > trials:
        raise AsrlabError(f"{right} right out of {trials} is too many. Give the trials second.")
    z = NormalDist().inv_cdf(0.975)
    centre = (right + z * z / 2) / (trials + z * z)
    spread = z * math.sqrt(right * (trials - right) / trials + z * z / 4) / (trials + z * z)
    return max(0.0, centre - spread), min(1.0, centre + spread)


@dataclass(frozen=True, eq=False)
class Confusions:
    """`counts[a, b]` is how often `words[a]` was said and `words[b]` was heard."""

    words: tuple[str, ...]
    counts: Integers

    @property
    def right(self) -> int:
        return int(self.counts.trace())

    @property
    def trials(self) -> int:
        return int(self.counts.sum())

    @property
    def accuracy(self) -> float:
        return self.right / self.trials

    @property
    def interval(self) -> tuple[float, float]:
        return wilson_interval(self.right, self.trials)

    def __str__(self) -> str:
        low, high = self.interval
        return (
            f"{self.right} of {self.trials} right: {self.accuracy:.1%} "
            f"(95% interval {low:.1%} to {high:.1%})"
        )


def confusions(pairs: Iterable[tuple[str, str | None]]) -> Confusions:
    """Tally pairs of (word said, word heard). None stands for no word heard.

    >>> confusions([("yes", "yes"), ("no", "yes"), ("no", "no")]).counts.tolist()
    [[1, 0], [1, 1]]
    """
    tally = Counter(
        (spelled(str(said)), NOTHING_HEARD if heard is None else spelled(str(heard)))
        for said, heard in pairs
    )
    if not tally:
        raise AsrlabError("There are no results to tally. Give at least one pair of words.")
    words = tuple(dict.fromkeys([said for said, _ in tally] + [heard for _, heard in tally]))
    return Confusions(words, np.array([[tally[said, heard] for heard in words] for said in words]))
