"""One file that was handed in."""

import re
from pathlib import Path
from typing import NamedTuple

from asrlab.errors import AsrlabError

LITTER = re.compile(r"\.|__|(thumbs\.db|desktop\.ini)$", re.IGNORECASE)


class Trouble(AsrlabError):
    """Why a file was not marked, in words that its student can read. `advice` is for the marker."""

    def __init__(self, text: str, advice: str = "") -> None:
        super().__init__(text)
        self.advice = advice


class HandIn(NamedTuple):
    """A file, or an empty folder. `name` is its path for the report, which may lead through an
    archive. `path` is where it can be read. `place` is where it would lie if every archive were a
    folder, and `archive` is the place of the outermost one. `kind` is one of `KINDS`, if any.
    """

    name: Path
    path: Path
    place: Path
    archive: Path | None = None
    kind: str = ""
    trouble: Trouble | None = None

    @property
    def is_work(self) -> bool:
        """What cannot be read may be work, and so is reported as work is."""
        return bool(self.kind or self.trouble)
