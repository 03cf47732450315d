"""Where `asrlab check` writes, which is checked before any work is done."""

import os
from pathlib import Path
from typing import NamedTuple

from asrlab._support.files import require_writable
from asrlab.errors import AsrlabError


class Outputs(NamedTuple):
    as_csv: bool
    marks: Path | None
    gradebook: Path | None
    feedback: Path | None
    challenge: Path | None

    @property
    def name_students(self) -> bool:
        return bool(self.gradebook or self.feedback or self.challenge)

    def require_free(self) -> None:
        tables = [path for path in (self.marks, self.gradebook, self.challenge) if path]
        if len(set(map(os.path.abspath, tables))) < len(tables):
            raise AsrlabError(
                "The marks, the gradebook and the challenge each need a file of their own."
            )
        for table in tables:
            if table.exists():
                raise AsrlabError(f"{table} exists, and may hold your marks. Name a new file.")
            require_writable(table)
        if folder := self.feedback:
            if folder.is_dir() and any(folder.iterdir()):
                raise AsrlabError(f"{folder} is not empty. Name a new folder for the feedback.")
            require_writable(folder / "page" if folder.is_dir() else folder)
