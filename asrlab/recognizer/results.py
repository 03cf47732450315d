"""What a recognizer heard, how sure it is, and what else it might have been (chapter 14)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from asrlab._support.arrays import Floats, Integers, Seconds, require_count
from asrlab.decoding import Decoded
from asrlab.decoding.decoder import Search
from asrlab.decoding.graph import BACKGROUND
from asrlab.decoding.lattice import Alternative, n_best
from asrlab.models.ngrams import Words


class HeardWord(NamedTuple):
    """`confidence` runs from 0 to 1. It ranks words well, but is not a chance of being right."""

    word: str
    start: Seconds
    end: Seconds
    confidence: float


@dataclass(frozen=True)
class Recognition:
    """`times` has the words that were kept, and `rejected` those with too little confidence.

    `alternatives` are the best different sentences with their scores, if any were asked for.
    `searched` is the share of the states that held a token. `background` has the stretches of
    speech that were none of the words. In a stream, the last `unsettled` of `times` are guesses.
    """

    times: tuple[HeardWord, ...]
    rejected: tuple[HeardWord, ...] = field(default=(), repr=False)
    alternatives: tuple[Alternative, ...] = field(default=(), repr=False)
    searched: float = field(default=0.0, repr=False)
    background: tuple[HeardWord, ...] = field(default=(), repr=False)
    unsettled: int = field(default=0, repr=False)

    @property
    def words(self) -> Words:
        return tuple(one.word for one in self.times)

    @property
    def text(self) -> str:
        return " ".join(self.words)


class DecodedSegment(NamedTuple):
    """What each stage made of one segment of a recording.

    `densities` has the best path's density at each frame, and `states` its state within its word.
    """

    start: Seconds
    frames: Floats
    scores: Floats
    best: Decoded
    search: Search
    densities: Integers
    states: Integers
    words: list[HeardWord]


class Joiner:
    """Puts segments' words in a row or, if `isolated`, keeps the surest. It also finds the best
    `count` sentences. Nothing else of a segment is held."""

    def __init__(self, isolated: bool, count: int, reject: float) -> None:
        require_count(count, "number of alternatives", 0)
        self._isolated, self._count, self._reject = isolated, count, reject
        self._words: list[HeardWord] = []
        self._sentences, self._searched, self._frames = [Alternative((), 0.0)], 0.0, 0

    def join(self, segments: Iterable[DecodedSegment]) -> Recognition:
        """With all the segments that it was given before."""
        for one in segments:
            self._searched += one.best.searched * len(one.frames)
            self._frames += len(one.frames)
            listed = n_best(one.search, self._count)[1] if self._count else []
            if not self._isolated:
                self._words += one.words
                self._sentences = _best_joins(self._sentences, listed, self._count)
            elif one.words and all(one.words[0].confidence > w.confidence for w in self._words):
                self._words, self._sentences = one.words, listed
        words = [one for one in self._words if one.word != BACKGROUND]
        return Recognition(
            tuple(one for one in words if one.confidence >= self._reject),
            tuple(one for one in words if one.confidence < self._reject),
            tuple(self._sentences[: self._count]),
            self._searched / max(self._frames, 1),
            tuple(one for one in self._words if one.word == BACKGROUND),
        )


def joined(
    segments: Iterable[DecodedSegment], isolated: bool, count: int, reject: float
) -> Recognition:
    return Joiner(isolated, count, reject).join(segments)


def _best_joins(
    firsts: Sequence[Alternative], seconds: Sequence[Alternative], count: int
) -> list[Alternative]:
    """The best sentences that are one of `firsts` and then one of `seconds`."""
    joins = [Alternative(a.words + b.words, a.score + b.score) for a in firsts for b in seconds]
    best = {join.words: join for join in sorted(joins, key=lambda join: join.score)}
    return sorted(best.values(), key=lambda join: -join.score)[:count]
