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
FILE_STEM = re.compile(r"(?P<digit>[0-9])_(?P<speaker>[^_]+)_(?P<take>[0-9]+)")


def fsdd(split: str = "all") -> list[Utterance]:
    """List the Free Spoken Digit Dataset: 3,000 digits from six men (chapter 08).

    The corpus is downloaded on first use, unless the folder ASRLAB_DATA holds it.

    Args:
        split: "test" for takes 0 to 4 of each speaker and digit, "train" for takes 5 to 49, or
            "all" for both.

    Returns:
        The utterances, sorted by speaker, then by digit, and then by take.

    Examples:
        >>> len(fsdd("test"))  # doctest: +SKIP
        300
    """
    takes = choose(TAKES, split, "FSDD split")
    utterances = []
    for path in ARCHIVE.fetch().glob(ARCHIVE.patterns[0]):
        found = FILE_STEM.fullmatch(path.stem)
        if found is None:
            continue
        word = DIGITS[int(found["digit"])]
        take = int(found["take"])
        if take in takes:
            utterances.append(Utterance(path.stem, found["speaker"], word, take, path))
    return sorted(utterances, key=lambda one: (one.speaker, DIGITS.index(one.text), one.take))
