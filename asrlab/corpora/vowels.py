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
    """Measurements of spoken vowels, with one entry in each array for each vowel (chapter 05).

    Attributes:
        words: The word in which each vowel was spoken, such as "heed".
        speakers: The number of the person who spoke it.
        pitch: The pitch of the voice, in hertz.
        formants: F1, F2 and F3 in hertz, with the shape `(vowels, 3)`.

    Examples:
        >>> from asrlab.corpora import peterson_barney
        >>> men = peterson_barney("men")
        >>> men.formants[men.words == "heed"].shape  # 33 men said it twice.
        (66, 3)
    """

    words: NDArray[np.str_] = field(repr=False)
    speakers: Integers = field(repr=False)
    pitch: Floats = field(repr=False)
    formants: Floats = field(repr=False)


def peterson_barney(group: str = "all") -> Vowels:
    """Load the vowels that Peterson and Barney measured in 1952 (chapters 05 and 11).

    Each of 76 speakers said ten vowels twice.

    Args:
        group: The 33 "men", the 28 "women", the 15 "children", or "all".

    Returns:
        The word, the speaker, the pitch and the formants of each spoken vowel.

    Examples:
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
