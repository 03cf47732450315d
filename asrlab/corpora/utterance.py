"""One recording of a corpus."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from asrlab._support.arrays import Seconds
from asrlab.audio import Audio, read
from asrlab.errors import AsrlabError

DIGITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
"""The words for the ten digits, so that `DIGITS[7]` is "seven" (chapter 08)."""
OVERSHOOT: Seconds = 0.5  # how far a span may pass the end of its file


@dataclass(frozen=True)
class Utterance:
    """One recording of a corpus: what was said, by whom, and where it is (chapters 03 and 08).

    Args:
        name: The name of the utterance in its corpus.
        speaker: Who spoke. It is empty if that is not known.
        text: The words that were said, with spaces between them.
        take: The number of this repeat of the text, from 0.
        path: The audio file.
        span: The start and the end in seconds, if the utterance is only a part of the file.

    Examples:
        >>> from asrlab import corpora
        >>> corpora.synthetic("word", speaker="john")[0]
        Utterance(name='john/zero_0', speaker='john', text='zero', take=0)
    """

    name: str
    speaker: str
    text: str
    take: int
    path: Path = field(repr=False)
    span: tuple[Seconds, Seconds] | None = field(default=None, repr=False)

    def read(self, rate: int | None = None) -> Audio:
        """Read the sound from the file.

        Args:
            rate: The sampling rate that you want, in hertz. None keeps the file's own.

        Returns:
            The sound of the utterance. With a `span`, it is only that part of the file.

        Examples:
            >>> from asrlab import corpora
            >>> corpora.synthetic("word")[0].read(8000).rate
            8000
        """
        if self.span is None:
            return read(self.path, rate)
        changed = self.path.stat().st_mtime_ns if self.path.exists() else None
        whole = _last_read(self.path, rate, changed)
        start, end = self.span
        ends_too_late = whole.duration + OVERSHOOT < end < math.inf
        if start >= whole.duration or ends_too_late:
            raise AsrlabError(
                f"{self.name} runs to {end:g} s, and the file ends at {whole.duration:.2f} s."
            )
        return whole.cut(start, min(end, whole.duration))


@lru_cache(maxsize=1)
def _last_read(path: Path, rate: int | None, _changed: object) -> Audio:
    """The parts of one long file come in a row, and should not each decode it."""
    return read(path, rate)
