"""What `asrlab check` prints. The files that it writes never depend on that."""

import io
import os
import sys
from contextlib import suppress
from typing import TextIO

from asrlab.workbook.classroom import reports
from asrlab.workbook.classroom.marks import Marked


def _write(stream: TextIO | None, text: str) -> None:
    """The reader may have gone, as `head` does, or the disk may be full."""
    if stream is None:
        return
    try:
        print(text, end="", file=stream, flush=True)
    except (OSError, ValueError):
        with suppress(OSError, ValueError), open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())  # Python flushes once more as it ends.


def tell(text: str) -> None:
    _write(sys.stderr, reports.plain(f"asrlab: {text}") + "\n")


def start_csv() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")
    _write(sys.stdout, reports.as_csv([reports.COLUMNS]))


def show(marked: Marked, *, as_csv: bool) -> None:
    _write(sys.stdout, reports.as_csv(reports.rows(marked)) if as_csv else reports.as_table(marked))
    if marked.trouble and as_csv:
        tell(f"{marked.path}: {marked.complaint}")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
