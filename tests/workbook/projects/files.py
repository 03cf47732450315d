"""Learners' files, for the tests and the benchmark."""

import inspect
from pathlib import Path

from asrlab.workbook.lessons.chapters import stubs
from asrlab.workbook.projects.tasks import TASKS
from tests.workbook.projects import reference, with_loops

REFERENCE = Path(reference.__file__)


def looped(task: str) -> str:
    return inspect.getsource(getattr(with_loops, task))


def written(folder: Path, *functions: str) -> Path:
    """The stubs, and after them these functions, which so take their places."""
    path = folder / "my_recognizer.py"
    path.write_text("\n".join([stubs().read_text("utf-8"), "import math", *functions]), "utf-8")
    return path


def all_in_loops(folder: Path) -> Path:
    return written(folder, *map(looped, TASKS))
