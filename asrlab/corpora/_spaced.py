"""Tables with only spaces between their columns, although a text has spaces too."""

import re
from collections.abc import Sequence
from pathlib import Path

from asrlab.errors import AsrlabError

Lines = Sequence[tuple[int, str]]  # each with its number

TITLE = re.compile(r"(?i:(?:audio |sound )?file(?: name| path)?\b|speaker (?:id|name)\b)(?!\S)|\S+")
WIDE_GAP = re.compile(r"\s{2,}")
WORD = re.compile(r"\S+")


def cut_into_columns(table: Path, lines: Lines) -> list[list[str]]:
    """The first line has the titles. Wide gaps part the fields, or each starts below its title."""
    starts = [title.start() for title in TITLE.finditer(lines[0][1])]
    by_gaps = [WIDE_GAP.split(line.strip()) for _, line in lines]
    if all(len(fields) == len(starts) for fields in by_gaps):
        return by_gaps
    rows = []
    for number, line in lines:
        ends = [*starts[1:], len(line)]
        fields = [line[start:end] for start, end in zip(starts, ends, strict=True)]
        word_starts = {word.start() for word in WORD.finditer(line)}
        filled = {start for start, field in zip(starts, fields, strict=True) if field.strip()}
        if not filled <= word_starts or line[: starts[0]].strip():
            raise AsrlabError(
                f"Line {number} of {table} does not have its columns below their titles, so it is "
                "unclear where each one ends. Line them up, or put a tab between the columns."
            )
        rows.append(fields)
    return rows


def require_two_columns(table: Path, lines: Lines) -> None:
    """A wide gap inside the words is a further column if it lines up, or if most lines have one."""
    later_words = [list(WORD.finditer(line))[2:] for _, line in lines]
    starts = [{word.start() for word in words} for words in later_words]
    after_gaps = {
        number: wide
        for (number, line), own in zip(lines, starts, strict=True)
        if (wide := {start for start in own if line[start - 2].isspace()})
    }
    if not after_gaps:
        return
    lined_up = set.intersection(*starts)
    if 2 * len(after_gaps) > len(lines) or any(lined_up & wide for wide in after_gaps.values()):
        raise AsrlabError(
            f"Line {min(after_gaps)} of {table} has a wide gap, so it seems to have over two "
            "columns. Write titles such as “file”, “text” and “speaker” above them. If it is all "
            "one text, put a tab after each file's name."
        )
