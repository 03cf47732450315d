"""The shipped notebooks, and what the landing page says of each."""

import json
from pathlib import Path
from typing import NamedTuple

from asrlab._files import shipped_folder


class Chapter(NamedTuple):
    path: Path
    number: str
    title: str
    question: str


def chapters() -> list[Chapter]:
    found = []
    for path in sorted(shipped_folder("notebooks").glob("[0-9][0-9]_*.ipynb")):
        metadata = json.loads(path.read_bytes())["metadata"]
        found.append(
            Chapter(path, path.name[:2], metadata["title"], metadata["asrlab"]["question"])
        )
    return found
