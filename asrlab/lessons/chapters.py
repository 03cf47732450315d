"""The shipped notebooks, and what the landing page says of each."""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from asrlab._files import shipped_folder

LAB_ONLY = "lab-only"


class Chapter(NamedTuple):
    path: Path
    number: str
    title: str
    question: str

    @property
    def card(self) -> str:
        """The SVG picture for the landing page, if the lesson has one."""
        return "".join(svg.read_text("utf-8") for svg in lesson_folder(self.path).glob("card.svg"))


def notebook_paths() -> list[Path]:
    return sorted(shipped_folder("notebooks").glob("[0-9][0-9]_*.ipynb"))


def lesson_folder(notebook: Path) -> Path:
    return Path(__file__).parent / notebook.stem[3:]


@cache
def chapters() -> tuple[Chapter, ...]:
    about = {path: json.loads(path.read_bytes())["metadata"] for path in notebook_paths()}
    return tuple(
        Chapter(path, path.name[:2], one["title"], one["asrlab"]["question"])
        for path, one in about.items()
    )


def reading_cells(notebook: Any) -> list[Any]:
    """Leave out the cells that only make sense where code can be changed."""
    return [cell for cell in notebook.cells if LAB_ONLY not in cell.metadata.get("tags", [])]
