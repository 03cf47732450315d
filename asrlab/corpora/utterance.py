"""One recording of a corpus."""

from dataclasses import dataclass, field
from pathlib import Path

from asrlab.audio import Audio, read

DIGITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


@dataclass(frozen=True)
class Utterance:
    """What was said, by whom, and where it is. `take` numbers repeats of a text, from 0."""

    name: str
    speaker: str
    text: str
    take: int
    path: Path = field(repr=False)

    def read(self) -> Audio:
        return read(self.path)
