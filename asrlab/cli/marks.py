"""The report of `asrlab check`, as a table or as CSV."""

import csv
import io
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from textwrap import shorten

from asrlab._files import require_writable, writing
from asrlab.cli.grading import RESULTS, Marked, mark, notebooks_among
from asrlab.errors import AsrlabError
from asrlab.exercises.checking import EXERCISES

COLUMNS = ("notebook", "exercise", "result", "detail")
LONGEST_DETAIL = 400


def check(names: Sequence[str], limit: float, as_csv: bool, output: Path | None) -> int:
    """Each notebook is printed once it is done, so that a long run that is stopped loses little."""
    if output:
        _require_new_table(output)
    paths, done = list(notebooks_among(names)), []
    if as_csv and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")
    if as_csv:
        print(_as_csv([COLUMNS]), end="", flush=True)
    saved = True
    try:
        for path in paths:
            done.append(marked := mark(path, limit))
            print(_as_csv(_rows(marked)) if as_csv else _as_table(marked), end="", flush=True)
            if marked.trouble and as_csv:
                _complain(f"{path}: {marked.trouble}")
            saved = _save(done, output) if output else True
    except KeyboardInterrupt:
        _complain(f"The report holds only {len(done)} of the {len(paths)} notebooks.")
        raise
    return int(not saved or any(one.trouble for one in done))


def _complain(text: str) -> None:
    print(_plain(f"asrlab: {text}"), file=sys.stderr)


def _save(done: Sequence[Marked], output: Path) -> bool:
    """A failure does not end the run: the file may just be open in a spreadsheet."""
    rows = [COLUMNS, *(row for one in done for row in _rows(one))]
    try:
        with writing(output) as draft:  # Excel needs the byte-order mark to expect UTF-8.
            draft.write_bytes(_as_csv(rows).encode("utf-8-sig"))
    except AsrlabError as error:
        _complain(str(error))
        return False
    return True


def _require_new_table(output: Path) -> None:
    if output.exists():
        raise AsrlabError(f"{output} exists, and may hold your marks. Name a new file.")
    require_writable(output)


def _plain(text: str) -> str:
    """A learner's text must not move a terminal's cursor, or start a line of its own."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _rows(marked: Marked) -> list[Sequence[str]]:
    return [
        [_plain(str(marked.path)), name, result, shorten(_plain(detail), LONGEST_DETAIL)]
        for name, result, detail in marked.marks
    ]


def _as_csv(rows: Iterable[Sequence[str]]) -> str:
    def as_text(cell: str) -> str:
        return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell

    table = io.StringIO()
    csv.writer(table).writerows(map(as_text, row) for row in rows)
    return table.getvalue()


def _as_table(marked: Marked) -> str:
    rows, width = _rows(marked), max(map(len, EXERCISES))
    path, named = rows[0][0], [row[1:] for row in rows if row[1]]
    if not named:
        return f"{path}: not run. {rows[0][3]}\n\n"
    passed = sum(result == RESULTS[True] for _, result, _ in named)
    lines = [f"  {name:{width}}  {result:10}  {detail}".rstrip() for name, result, detail in named]
    heading = f"{path}: {passed} of {len(named)} passed. {marked.trouble}".rstrip()
    return "\n".join([heading, *lines, "", ""])
