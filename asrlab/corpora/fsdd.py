"""The Free Spoken Digit Dataset, by Zohar Jackson and contributors (CC BY-SA 4.0)."""

import re

from asrlab._support.arrays import choose
from asrlab.corpora._download import Archive
from asrlab.corpora.utterance import DIGITS, Utterance

ARCHIVE = Archive(
    name="fsdd",
    url="https://github.com/Jakobovski/free-spoken-digit-dataset/archive/"
    "26eb9aaf76e81b692f806f9140c2d2777410d7a1.zip",
    patterns=("recordings/*.wav",),
    digest="04e1baae96c6a26e39c623f2b01d0182ddae627ba0ac02a3cdc17ba2af99fd9b",
)
TAKES = {"train": range(5, 50), "test": range(5), "all": range(50)}
FILE_STEM = re.compile(r"([0-9])_([^_]+)_([0-9]+)")


def fsdd(split: str = "all") -> list[Utterance]:
    """3,000 digits from six men. Takes 0 to 4 are the "test" split, and the rest "train".

    The corpus is downloaded on first use, unless the folder ASRLAB_DATA holds it.
    """
    takes = choose(TAKES, split, "FSDD split")
    utterances = []
    for path in ARCHIVE.fetch().glob(ARCHIVE.patterns[0]):
        if (stem := FILE_STEM.fullmatch(path.stem)) and int(stem[3]) in takes:
            utterances.append(
                Utterance(path.stem, stem[2], DIGITS[int(stem[1])], int(stem[3]), path)
            )
    return sorted(utterances, key=lambda one: (one.speaker, DIGITS.index(one.text), one.take))
