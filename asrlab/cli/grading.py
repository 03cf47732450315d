"""`asrlab check`: run learners' notebooks, and find how each exercise went."""

import re
from collections.abc import Iterator, Sequence
from glob import glob
from pathlib import Path
from typing import NamedTuple

import nbformat
from nbformat import NotebookNode

from asrlab._files import read_text
from asrlab.cli.chapters import chapters
from asrlab.cli.kernel import new_kernel
from asrlab.errors import AsrlabError
from asrlab.exercises import checking

RESULTS = {True: "passed", False: "wrong", None: "unanswered"}
NOT_RUN = "not run"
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
    """A folder stands for the notebooks below it. Not every shell expands a *, so this does."""
    for name in names:
        path = Path(name).expanduser()
        if path.is_dir():
            below = sorted(path.rglob("*.ipynb"))
            found = [one for one in below if not _is_hidden(one.relative_to(path))]
        else:
            found = [] if path.exists() else sorted(map(Path, glob(str(path))))
        yield from found or [path]


def _is_hidden(path: Path) -> bool:
    return any(part.startswith(".") for part in path.parts)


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
                for output in kernel.run(code):
                    _take_note(output, code, marks)
    except AsrlabError as error:
        trouble = str(error)
    shipped = [code for one in chapters() if one.title == title for code in _read(one.path)[0]]
    asked = [name for code in shipped + cells for name in _exercises_in(code)]
    absent = trouble or "The notebook does not check this exercise."
    names = dict.fromkeys([*asked, *marks])
    listed = [marks.get(name, Mark(name, NOT_RUN, absent)) for name in names]
    return Marked(path, listed or [Mark("", NOT_RUN, trouble or "It has no exercises.")], trouble)


def _read(path: Path) -> tuple[list[str], object]:
    """The code of each cell, and the title of the chapter that the notebook began as."""
    if path.is_dir():
        raise AsrlabError(f"{path} is a folder with no notebooks in it.")
    text = read_text(path)
    try:
        notebook = nbformat.convert(nbformat.reader.reads(text), 4)
        cells = [cell.source + "" for cell in notebook.cells if cell.cell_type == "code"]
        return cells, notebook.metadata.get("title")
    except Exception:  # nbformat fails in many ways on a file that is not what it expects.
        raise AsrlabError(
            f"{path} is not a whole notebook. Ask for it again, saved from JupyterLab."
        ) from None


def _exercises_in(code: str) -> list[str]:
    names = re.findall(r"""\bcheck\(\s*(?:name\s*=\s*)?["']([\w-]+)["']""", code)
    return [name for name in names if name in checking.EXERCISES]


def _take_note(output: NotebookNode, code: str, marks: dict[str, Mark]) -> None:
    """Of several checks of one exercise, the last counts."""
    if verdict := output.get("data", {}).get(checking.MIME):
        name, result = verdict["exercise"], RESULTS[verdict["right"]]
        detail = verdict["text"]
        if detail.startswith(checking.NOT_ANSWERED):
            detail = UNANSWERED["answer" if checking.EXERCISES[name].control else "function"]
        marks[name] = Mark(name, result, "" if verdict["right"] else detail)
    elif output.output_type == "error":
        failure = f"Its cell stopped with {output.ename}: {output.evalue}"
        for name in _exercises_in(code):
            marks.setdefault(name, Mark(name, NOT_RUN, failure))
