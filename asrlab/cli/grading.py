"""`asrlab check`: run learners' notebooks, and find how each exercise went."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import nbformat
from nbformat import NotebookNode

from asrlab._files import expand_pattern, read_text
from asrlab.cli.chapters import chapters
from asrlab.cli.kernel import new_kernel
from asrlab.errors import AsrlabError
from asrlab.exercises import checking

RESULTS = {True: "passed", False: "wrong", None: "unanswered"}
NOT_RUN = "not run"
HAND_IN = re.compile(r"\.ipynb(\.\w+)?$|\.zip$", re.IGNORECASE)  # Browsers add .json or .txt.
UNANSWERED = {
    "function": "The function returns nothing yet.",
    "answer": "The call gives no answer. One that is only typed in the widget is not saved.",
}


class Mark(NamedTuple):
    exercise: str
    result: str
    detail: str


class Marked(NamedTuple):
    """`trouble` says why the notebook did not run to its end, if it did not."""

    path: Path
    marks: list[Mark]
    trouble: str = ""


def notebooks_among(names: Sequence[str]) -> Iterator[Path]:
    for name in names:
        for path in map(Path, expand_pattern(os.path.expanduser(name))):
            yield from _handed_in(path) if path.is_dir() else [path]


def _handed_in(folder: Path) -> list[Path]:
    """The notebooks below a folder, and whatever must be reported so that no learner is missed."""
    below = [one for one in folder.rglob("*") if not _is_hidden(one.relative_to(folder))]
    found = [one for one in below if one.is_file() and HAND_IN.search(one.name)]
    if not any(one.parent == folder for one in found):  # Each learner has a folder.
        used = {folder / one.relative_to(folder).parts[0] for one in found}
        found += [one for one in below if one.parent == folder and one.is_dir() and one not in used]
    return sorted(found) or [folder]


def _is_hidden(path: Path) -> bool:
    return any(part.startswith((".", "__")) for part in path.parts)


def mark(path: Path, limit: float) -> Marked:
    try:
        cells, title = _read(path)
    except AsrlabError as error:
        return Marked(path, [Mark("", NOT_RUN, str(error))], str(error))
    marks: dict[str, Mark] = {}
    trouble = ""
    try:
        with new_kernel(path.parent, limit) as kernel:
            kernel.call(checking.announce_verdicts)
            for code in cells:
                for one in _marks_of(code, kernel.run(code)):
                    # The last check counts, but the chapter's blank one wipes out no answer.
                    if one.exercise not in marks or one.detail not in UNANSWERED.values():
                        marks[one.exercise] = one
    except AsrlabError as error:
        trouble = str(error)
    shipped = [code for one in chapters() if one.title == title for code in _read(one.path)[0]]
    asked = [name for code in shipped + cells for name in _names_in(code)]
    absent = trouble or "The notebook does not check this exercise."
    names = dict.fromkeys([*filter(checking.EXERCISES.get, asked), *marks])
    listed = [marks.get(name, Mark(name, NOT_RUN, absent)) for name in names]
    return Marked(path, listed or [Mark("", NOT_RUN, trouble or "It has no exercises.")], trouble)


def _read(path: Path) -> tuple[list[str], object]:
    """The code of each cell, and the title of the chapter that the notebook began as."""
    if path.is_dir():
        raise AsrlabError(f"{path} is a folder with no notebooks in it.")
    if path.suffix.lower() == ".zip":
        raise AsrlabError(f"{path} is an archive. Unpack it first.")
    text = read_text(path)
    try:
        notebook = nbformat.convert(nbformat.reader.reads(text), 4)
        cells = [cell.source + "" for cell in notebook.cells if cell.cell_type == "code"]
        return cells, notebook.metadata.get("title")
    except Exception:  # nbformat fails in many ways on a file that is not what it expects.
        raise AsrlabError(
            f"{path} is not a whole notebook. Ask for it again, saved from JupyterLab."
        ) from None


def _names_in(code: str) -> list[str]:
    return re.findall(r"""^[^#\n]*\bcheck\(\s*(?:name\s*=\s*)?["']([\w-]+)["']""", code, re.M)


def _marks_of(code: str, outputs: Iterator[NotebookNode]) -> Iterator[Mark]:
    judged = set()
    for output in outputs:
        if verdict := output.get("data", {}).get(checking.MIME):
            name, detail = verdict["exercise"], "" if verdict["right"] else verdict["text"]
            if verdict["blank"]:
                detail = UNANSWERED["answer" if checking.EXERCISES[name].control else "function"]
            judged.add(name)
            yield Mark(name, RESULTS[verdict["right"]], detail)
        elif output.output_type == "error":
            failure = f"Its cell stopped with {output.ename}: {output.evalue}"
            unjudged = (name for name in _names_in(code) if name not in judged)
            yield from (Mark(name, NOT_RUN, failure) for name in unjudged)
