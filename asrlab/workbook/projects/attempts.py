"""The record of a learner's attempts at the challenge, in a file beside their recognizer."""

import json
from pathlib import Path
from typing import NamedTuple

from asrlab._support.files import read_text, writing
from asrlab.errors import AsrlabError

NAME, FORMAT, VERSION = "my_attempts.json", "asrlab-attempts", 1


class Attempt(NamedTuple):
    """`speakers` is "development" or "test". `parts` is how many were the learner's own."""

    time: str
    change: str
    corpus: str
    speakers: str
    substitutions: int
    deletions: int
    insertions: int
    words: int
    parts: int

    @property
    def errors(self) -> int:
        return self.substitutions + self.deletions + self.insertions


def read_attempts(path: Path) -> list[Attempt]:
    if not path.exists():
        return []
    try:
        stored = json.loads(read_text(path))
        if stored["format"] == FORMAT and stored["version"] > VERSION:
            raise AsrlabError(f"{path.name} is from a newer asrlab. Update asrlab to read it.")
        attempts = [Attempt(**one) for one in stored["attempts"]]
        kinds = list(Attempt.__annotations__.values())
        if stored["format"] == FORMAT and all(
            [*map(type, a)] == kinds and a.words for a in attempts
        ):
            return attempts
    except (ValueError, KeyError, TypeError):
        pass
    raise AsrlabError(f"{path.name} is not a whole record of attempts. Rename it, to start anew.")


def add_attempt(path: Path, attempt: Attempt) -> None:
    listed = [one._asdict() for one in (*read_attempts(path), attempt)]
    with writing(path) as draft:
        stored = {"format": FORMAT, "version": VERSION, "attempts": listed}
        draft.write_text(json.dumps(stored, indent=1), "utf-8")
