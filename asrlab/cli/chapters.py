"""The shipped notebooks, and what the landing page says of each."""

import json
from pathlib import Path
from typing import NamedTuple

from nbformat import NotebookNode

from asrlab._files import shipped_folder

LAB_ONLY = "lab-only"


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


def reading_cells(notebook: NotebookNode) -> list[NotebookNode]:
    """Leave out the cells that only make sense where code can be changed."""
    return [cell for cell in notebook.cells if LAB_ONLY not in cell.metadata.get("tags", [])]
