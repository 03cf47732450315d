"""Merge the spellings of a word in an n-gram model, such as "The" and "the"."""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from itertools import product
from typing import TypeAlias

from asrlab._support.words import spelled

Words: TypeAlias = tuple[str, ...]
Logs: TypeAlias = Mapping[Words, float]

NOTHING_LEFT = 1e-6  # The figures in a file are rounded.


def backed_off(logs: Logs, backoffs: Logs, history: Words, word: str) -> float:
    """The log probability of a word, from the longest end of its history that is listed with it."""
    if (*history, word) in logs or not history:
        return logs.get((*history, word), -math.inf)
    return backoffs.get(history, 0.0) + backed_off(logs, backoffs, history[1:], word)


def _log(probability: float) -> float:
    return math.log(probability) if probability > 0 else -math.inf


def respelled(logs: Logs, backoffs: Logs) -> tuple[Logs, Logs]:
    """A word's probability is the sum over its spellings. After a history, it is the mean over
    that history's spellings, weighted by how likely each is. For a bigram, this is exact.
    """
    forms: dict[str, list[str]] = defaultdict(list)
    for word in dict.fromkeys(word for ngram in logs for word in ngram):
        forms[spelled(word)].append(word)
    if all(written == [word] for word, written in forms.items()):
        return logs, backoffs
    if all(len(written) == 1 for written in forms.values()):
        return _renamed(logs), _renamed(backoffs)

    def chance(history: Words, word: str) -> float:
        return sum(math.exp(backed_off(logs, backoffs, history, one)) for one in forms[word])

    @cache
    def shares(history: Words) -> list[tuple[Words, float]]:
        ways = list(product(*(forms[word] for word in history)))
        first = 1 if history[:1] == ("<s>",) else 0  # It is given, and has no probability.
        odds = [
            math.exp(
                sum(backed_off(logs, backoffs, way[:n], way[n]) for n in range(first, len(way)))
            )
            for way in ways
        ]
        odds = odds if any(odds) else [1.0] * len(ways)
        return [(way, odd / sum(odds)) for way, odd in zip(ways, odds, strict=True)]

    followers: dict[Words, list[str]] = defaultdict(list)
    merged: dict[Words, float] = {}
    for ngram in _renamed(logs):
        history, word = ngram[:-1], ngram[-1]
        followers[history].append(word)
        merged[ngram] = _log(sum(share * chance(way, word) for way, share in shares(history)))

    # The words that are not listed after a history keep what they had between them.
    weights: dict[Words, float] = {}
    for history in sorted({*_renamed(backoffs), *followers} - {()}, key=len):
        listed = followers.get(history, [])
        room = 1 - sum(math.exp(backed_off(merged, weights, history[1:], one)) for one in listed)
        weight = 0.0
        for way, share in shares(history):
            left = 1 - sum(chance(way[1:], word) for word in listed)
            scale = left / room if room > NOTHING_LEFT else 1
            weight += share * math.exp(backoffs.get(way, 0.0)) * scale
        weights[history] = _log(weight)
    return merged, weights


def _renamed(logs: Logs) -> Logs:
    return {tuple(map(spelled, ngram)): log for ngram, log in logs.items()}
