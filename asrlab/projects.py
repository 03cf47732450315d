"""The projects, in which the learner writes a recognizer of their own in my_recognizer.py.

Everything here reads that file afresh. Where one of its parts is not written or not right, the
library stands in.
"""

import os
from pathlib import Path
from typing import Any

from asrlab._support.arrays import choose
from asrlab.workbook.projects.assembly import Mine
from asrlab.workbook.projects.checks import diagram_panel, task_panel
from asrlab.workbook.projects.corpus_trial import corpus_panel
from asrlab.workbook.projects.open_challenge import challenge_panel
from asrlab.workbook.projects.tasks import PROJECTS, TASKS
from asrlab.workbook.projects.voice_trial import voice_panel
from asrlab.workbook.ui.panel import Panel

__all__ = ["challenge", "check", "diagram", "load", "on_corpus", "on_voice"]

File = str | os.PathLike[str]
FILE = "my_recognizer.py"


def load(*, file: File = FILE) -> Any:
    """The file's functions, as attributes. Each use takes them from the file as it is then."""
    return Mine(Path(file).absolute())


def check(task: str, *, file: File = FILE) -> Panel:
    """Try the function called `task`, and explain the first example that it gets wrong."""
    choose(TASKS, task, "task")
    return task_panel(task, Path(file).absolute())


def diagram(*, file: File = FILE) -> Panel:
    """The whole recognizer, and which of its parts are the learner's."""
    return diagram_panel(Path(file).absolute())


def on_corpus(project: int, *, file: File = FILE) -> Panel:
    """Run project 1, 2, 3 or 4 on FSDD if it has been downloaded, and else on synthetic digits."""
    return corpus_panel(_number(project), Path(file).absolute())


def on_voice(project: int, *, file: File = FILE) -> Panel:
    """Run project 1, 2, 3 or 4 on a recording."""
    return voice_panel(_number(project), Path(file).absolute())


def challenge(*, file: File = FILE) -> Panel:
    """Score the whole recognizer on new speakers, and keep a record in my_attempts.json."""
    return challenge_panel(Path(file).absolute())


def _number(project: int) -> int:
    return choose({str(n): n for n in range(1, len(PROJECTS) + 1)}, str(project), "project")
