"""The vowel measurements of Gordon Peterson and Harold Barney (1952)."""

import csv
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from asrlab._support.arrays import Floats, Integers, choose
from asrlab._support.files import shipped_folder

GROUPS = {
    "all": ("man", "woman", "child"),
    "men": ("man",),
    "women": ("woman",),
    "children": ("child",),
}


@dataclass(frozen=True, eq=False)
class Vowels:
    """One entry for each spoken vowel. `formants` has the columns F1, F2 and F3, in hertz."""

    words: NDArray[np.str_] = field(repr=False)
    speakers: Integers = field(repr=False)
    pitch: Floats = field(repr=False)
    formants: Floats = field(repr=False)


def peterson_barney(group: str = "all") -> Vowels:
    """Ten vowels, spoken twice by each of 33 "men", 28 "women" and 15 "children".

    >>> peterson_barney().formants.shape
    (1520, 3)
    """
    wanted = choose(GROUPS, group, "group of speakers")
    with (shipped_folder("data") / "peterson_barney.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["group"] in wanted]
    return Vowels(
        np.array([row["word"] for row in rows]),
        np.array([int(row["speaker"]) for row in rows]),
        np.array([float(row["f0"]) for row in rows]),
        np.array([[float(row[name]) for name in ("f1", "f2", "f3")] for row in rows]),
    )
