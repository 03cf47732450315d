"""The shipped notebooks, and what the landing page says of each."""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from asrlab._support.files import shipped_folder

LAB_ONLY = "lab-only"
CARDS = Path(__file__).parents[1] / "projects" / "cards"


class Chapter(NamedTuple):
    """A chapter, or a project. A project's `number` is "P1" or the like, and it follows `after`."""

    path: Path
    number: str
    title: str
    question: str
    after: str = ""

    @property
    def card(self) -> str:
        """The SVG picture for the landing page, if there is one."""
        own = CARDS / f"{self.number}.svg" if self.after else lesson_folder(self.path) / "card.svg"
        return own.read_text("utf-8") if own.exists() else ""


def notebook_paths() -> list[Path]:
    return sorted(shipped_folder("notebooks").glob("[0-9][0-9]_*.ipynb"))


def lesson_folder(notebook: Path) -> Path:
    return Path(__file__).parent / notebook.stem[3:]


def _described(path: Path, number: str) -> Chapter:
    about = json.loads(path.read_bytes())["metadata"]
    ours = about["asrlab"]
    return Chapter(path, number, about["title"], ours["question"], ours.get("after", ""))


@cache
def chapters() -> tuple[Chapter, ...]:
    return tuple(_described(path, path.name[:2]) for path in notebook_paths())


@cache
def projects() -> tuple[Chapter, ...]:
    paths = sorted(shipped_folder("notebooks").glob("project_[0-9]_*.ipynb"))
    return tuple(_described(path, f"P{path.name[8]}") for path in paths)


def stubs() -> Path:
    """The file that the learner completes in the projects, as it is handed out."""
    return shipped_folder("notebooks") / "my_recognizer.py"


def reading_cells(notebook: Any) -> list[Any]:
    """Leave out the cells that only make sense where code can be changed."""
    return [cell for cell in notebook.cells if LAB_ONLY not in cell.metadata.get("tags", [])]
