"""What a recognizer heard, how sure it is, and what else it might have been (chapter 14)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from asrlab._arrays import Floats, Integers, Seconds
from asrlab.decoding import Decoded
from asrlab.decoding.decoder import Search
from asrlab.decoding.lattice import Alternative, Lattice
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
    `searched` is the share of the states that held a jug.
    """

    times: tuple[HeardWord, ...]
    rejected: tuple[HeardWord, ...] = field(default=(), repr=False)
    alternatives: tuple[Alternative, ...] = field(default=(), repr=False)
    searched: float = field(default=0.0, repr=False)

    @property
    def words(self) -> Words:
        return tuple(one.word for one in self.times)

    @property
    def text(self) -> str:
        return " ".join(self.words)


class Piece(NamedTuple):
    """The working for one piece of a recording.

    `path` has the density of each frame, and `states` its state within its word, from 0.
    """

    start: Seconds
    frames: Floats
    scores: Floats
    decoded: Decoded
    search: Search
    path: Integers
    states: Integers


def phone_posteriors(scores: Floats, phones: Integers, scale: float) -> Floats:
    """Each phone's share of each frame, judged by its densities' scores at that frame alone."""
    odds = np.exp(np.maximum(scale * (scores - scores.max(axis=1, keepdims=True)), -50))
    shares = odds @ np.eye(phones.max() + 1)[phones]
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))


def heard_words(
    piece: Piece, lattice: Lattice, phones: Integers, language_weight: float, frame_scale: float
) -> list[HeardWord]:
    """A word is sure if no other word comes close, and its phones are the ones that were said."""
    timed = piece.decoded.times
    against_rivals = lattice.posteriors(timed, 1 / max(language_weight, 1))
    shares = phone_posteriors(piece.scores[:, : len(phones)], phones, frame_scale)
    fits = shares[np.arange(len(shares)), phones[piece.path]]
    return [
        HeardWord(
            one.word,
            round(piece.start + one.start, 6),
            round(piece.start + one.end, 6),
            posterior * float(fits[one.first : one.after].mean()),
        )
        for one, posterior in zip(timed, against_rivals, strict=True)
    ]


def best_joins(
    firsts: Sequence[Alternative], seconds: Sequence[Alternative], count: int
) -> list[Alternative]:
    """The best sentences that are one of `firsts` and then one of `seconds`."""
    joins = [Alternative(a.words + b.words, a.score + b.score) for a in firsts for b in seconds]
    best = {join.words: join for join in sorted(joins, key=lambda join: join.score)}
    return sorted(best.values(), key=lambda join: -join.score)[:count]
