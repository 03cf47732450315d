"""Results on real speech that ship with asrlab, so that the chapters can show them offline."""

import json
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Floats, choose
from asrlab._support.files import shipped_folder
from asrlab.decoding import Confusions, WordErrors


def feature_comparison(condition: str) -> dict[str, Confusions]:
    """How each kind of feature did on FSDD, "within" a speaker or "across" speakers.

    `python -m benchmarks.feature_comparison` measures these again.
    """
    stored = json.loads((shipped_folder("data") / "feature_comparison.json").read_bytes())
    results = choose(stored["conditions"], condition, "condition")
    return {
        name: Confusions(tuple(stored["words"]), np.array(counts))
        for name, counts in results.items()
    }


def an4_ladder(language: str) -> dict[str, WordErrors]:
    """The errors of each system on AN4's test split, with the "flat" unigram or the "bigram".

    `python -m benchmarks.an4_ladder` measures these again.
    """
    stored = json.loads((shipped_folder("data") / "an4_ladder.json").read_bytes())
    results = choose(stored["languages"], language, "language model")
    return {name: WordErrors(**counts) for name, counts in results.items()}


class Comparison(NamedTuple):
    """Errors on AN4's test split, and on English sentences. The model's size, the `hours` of speech
    that it learned from, and the `seconds` that one core takes for a minute of speech.
    """

    an4: WordErrors
    sentences: WordErrors
    megabytes: float
    hours: float
    seconds: float


def comparison() -> dict[str, Comparison]:
    """Every kind of recognizer in the course. `python -m benchmarks.comparison` measures them."""
    stored = json.loads((shipped_folder("data") / "comparison.json").read_bytes())["systems"]
    return {
        name: Comparison(**one | {test: WordErrors(**one[test]) for test in ("an4", "sentences")})
        for name, one in stored.items()
    }


def rejection_curves() -> dict[str, Floats]:
    """Two ways to turn other words away, on Speech Commands. A row has a setting, the share of
    the other words that gave a digit, and the share of the digits that were missed.

    `python -m benchmarks.strangers` measures these again.
    """
    stored = json.loads((shipped_folder("data") / "rejection.json").read_bytes())
    totals = [1, stored["others"], stored["digits"]]
    return {name: np.array(rows) / totals for name, rows in stored["curves"].items()}
