"""One recording of a corpus."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from asrlab._support.arrays import Seconds
from asrlab.audio import Audio, read
from asrlab.errors import AsrlabError

DIGITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
OVERSHOOT: Seconds = 0.5  # how far a span may pass the end of its file


@dataclass(frozen=True)
class Utterance:
    """What was said, by whom, and where it is. `take` numbers repeats of a text, from 0.

    If it is only part of the file, `span` has its start and its end in seconds.
    """

    name: str
    speaker: str
    text: str
    take: int
    path: Path = field(repr=False)
    span: tuple[Seconds, Seconds] | None = field(default=None, repr=False)

    def read(self, rate: int | None = None) -> Audio:
        if self.span is None:
            return read(self.path, rate)
        whole = _last_read(self.path, rate, self.path.exists() and self.path.stat().st_mtime_ns)
        start, end = self.span
        if start >= whole.duration or whole.duration + OVERSHOOT < end < math.inf:
            raise AsrlabError(
                f"{self.name} runs to {end:g} s, and the file ends at {whole.duration:.2f} s."
            )
        return whole.cut(start, min(end, whole.duration))


@lru_cache(maxsize=1)
def _last_read(path: Path, rate: int | None, _changed: object) -> Audio:
    """The parts of one long file come in a row, and should not each decode it."""
    return read(path, rate)
