"""Marks as a table for the terminal, and as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from textwrap import shorten

from asrlab._files import writing
from asrlab.classroom.grading import PASSED, Marked
from asrlab.lessons.catalogue import EXERCISES

COLUMNS = ("notebook", "exercise", "result", "detail")
LONGEST_DETAIL = 400


def plain(text: str) -> str:
    """A learner's text must not move a terminal's cursor, or start a line of its own."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def rows(marked: Marked) -> list[Sequence[str]]:
    return [
        [plain(str(marked.path)), name, result, shorten(plain(detail), LONGEST_DETAIL)]
        for name, result, detail in marked.marks
    ]


def as_csv(lines: Iterable[Sequence[str]]) -> str:
    def as_text(cell: str) -> str:
        return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell

    table = io.StringIO()
    csv.writer(table).writerows(map(as_text, row) for row in lines)
    return table.getvalue()


def save_csv(path: Path, lines: Iterable[Sequence[str]]) -> None:
    with writing(path) as draft:  # Excel needs the byte-order mark to expect UTF-8.
        draft.write_bytes(as_csv(lines).encode("utf-8-sig"))


def as_table(marked: Marked) -> str:
    listed, width = rows(marked), max(map(len, EXERCISES))
    path, named = listed[0][0], [row[1:] for row in listed if row[1]]
    if not named:
        return f"{path}: not run. {listed[0][3]}\n\n"
    passed = sum(result == PASSED for _, result, _ in named)
    lines = [f"  {name:{width}}  {result:10}  {detail}".rstrip() for name, result, detail in named]
    heading = f"{path}: {passed} of {len(named)} passed. {marked.trouble}".rstrip()
    return "\n".join([heading, *lines, "", ""])
