"""A table with a line for each recording, whatever its columns are called and in whatever order."""

import csv
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice, takewhile
from pathlib import Path
from typing import NamedTuple

from asrlab._support.files import read_lines
from asrlab._support.words import spoken_words
from asrlab.corpora._listing import AUDIO_SUFFIXES, Listing, key, report, take
from asrlab.corpora._spaced import TITLE, Lines, cut_into_columns, require_two_columns
from asrlab.corpora.utterance import Utterance
from asrlab.errors import AsrlabError

# Titles without their spaces and marks. Those of the first kind come before those of the second.
FILE_TITLES = (
    re.compile(r"(audio|wave?|sound)?(file(name|path)?|path)|audio|wave?|recording"),
    re.compile(r"(utt(erance)?)?id|name|utt"),
)
TEXT_TITLES = (
    re.compile(r"text|transcript(ion)?|sentence|words|wrd"),
    re.compile(r"word|label|prompt|phrase|reference"),
)
SPEAKER_TITLES = re.compile(r"(speaker|spk|spkr|client)(id|name)?"), re.compile("voice")
NEVER_TEXT = re.compile(r"duration|length|size|gender|sex|age|split|accent")
MARKS = "\t|;,"
MOST_CAPTIONS = 10


class Row(NamedTuple):
    number: int
    fields: list[str]


def _split(line: str, mark: str) -> list[str]:
    """Quotes hold a field together, if they close. In Common Voice's sentences, some never do."""
    with suppress(csv.Error):
        fields = next(csv.reader([line], delimiter=mark, skipinitialspace=True, strict=True))
        if mark != "\t" or len(fields) == line.count(mark) + 1:
            return fields
    return line.split(mark)


def _rows(table: Path, files: Listing) -> list[Row]:
    """A mark parts the columns if every line has it, and a file's name is then one of them."""
    lines = [(n, line) for n, line in read_lines(table) if line.strip(MARKS + ' "')]
    lines = [(n, line) for n, line in lines if line[0] != "#"]
    body = [line for _, line in lines[2:] or lines[-1:]]  # A caption may lack the mark.
    marks = [mark for mark in MARKS if body and mark in body[-1]]
    naming = [mark for mark in marks if any(map(files.named, _split(body[-1], mark)))]
    if not naming and body and files.named(body[-1].split()[0]):
        marks = []
    if chosen := naming or [mark for mark in marks if all(mark in line for line in body)]:
        return [Row(n, _split(line, chosen[0])) for n, line in lines]
    return _spaced_rows(table, lines, files)


def _spaced_rows(table: Path, lines: Lines, files: Listing) -> list[Row]:
    """There are two columns, unless a line of titles names more."""
    above = list(takewhile(lambda one: not files.named(one[1].split()[0]), lines[:MOST_CAPTIONS]))
    for index, (_, line) in reversed(list(enumerate(above))):
        if _has_many_titles(line):
            titled = lines[index:]
            rows = zip(titled, cut_into_columns(table, titled), strict=True)
            return [Row(number, fields) for (number, _), fields in rows]
    require_two_columns(table, lines[len(above) :])
    return [Row(n, line.split(maxsplit=1)) for n, line in lines]


def _has_many_titles(line: str) -> bool:
    """A caption can hold such words too, but it has no wide gaps, and starts with another word."""
    titles = TITLE.findall(line)
    kinds = *FILE_TITLES, *TEXT_TITLES, *SPEAKER_TITLES, NEVER_TEXT
    known = {column for kind in kinds for column in _titled(titles, kind)}
    return len(titles) > 2 and len(known) > 1 and (0 in known or "  " in line.strip())


def _titled(titles: Sequence[str], *kinds: re.Pattern[str]) -> list[int]:
    bare = [re.sub(r"[\W_]", "", key(title)) for title in titles]
    found = ([n for n, title in enumerate(bare) if kind.fullmatch(title)] for kind in kinds)
    return next(filter(None, found), [])


def _has_suffix(row: Row) -> bool:
    return any(Path(key(field)).suffix in AUDIO_SUFFIXES for field in row.fields)


def _titles_and_body(rows: list[Row], files: Listing) -> tuple[list[str], list[Row]]:
    """Above the first file there may be titles, and above those any caption."""
    first = islice(rows, MOST_CAPTIONS)
    above = list(takewhile(lambda row: not any(map(files.named, row.fields)), first))
    above = list(takewhile(lambda row: not _has_suffix(row), above))
    for index, (_, fields) in reversed(list(enumerate(above))):
        if _titled(fields, *FILE_TITLES, *TEXT_TITLES):
            return [title.strip() for title in fields], rows[index + 1 :]
    body = rows[len(above) :]
    if above and body and not "".join(above[-1].fields[1:]).strip():
        return [], body
    # Unknown titles are told from a line whose file is missing by their lack of a suffix.
    return (above[-1].fields, body) if above and body and _has_suffix(body[0]) else ([], rows)


def _field(row: Row, column: int) -> str:
    return row.fields[column].strip() if column < len(row.fields) else ""


def _columns(table: Path, titles: list[str], rows: list[Row], files: Listing) -> tuple[int, int]:
    """The column of the files, and that of the words."""

    def only(columns: list[int], holds: str, meanings: list[list[object]]) -> int:
        if any(one != meanings[0] for one in meanings):
            first, second = (titles[n] if titles else n + 1 for n in columns[:2])
            raise AsrlabError(
                f"In {table}, the columns “{first}” and “{second}” could both hold the {holds}. "
                f"Give just one of them the title “{holds}”, and the other a title such as “x”."
            )
        return columns[0]

    every, sample = range(max(2, len(titles))), rows[:MOST_CAPTIONS]
    naming = [n for n in every if any(files.named(_field(row, n)) for row in sample)]
    called = _titled(titles, *FILE_TITLES)
    columns = [n for n in called if n in naming] or naming[: None if titles else 1] or called or [0]
    file = only(columns, "file", [[files.named(_field(r, n)) for r in sample] for n in columns])

    columns = [n for n in _titled(titles, *TEXT_TITLES) if n != file]
    others = [n for n in every if n != file and (not titles or n >= len(titles) or titles[n])]
    is_other = (
        _titled(titles, *SPEAKER_TITLES, NEVER_TEXT) or len(_titled(titles, *FILE_TITLES)) > 1
    )
    if not columns and len(others) == 1 and not is_other:
        columns = others
    figures = (re.fullmatch(r"\d+[.,]\d+", _field(row, n)) for n in columns for row in rows)
    if not columns or all(figures):
        raise AsrlabError(f"{table} has no column of words. Give one the title “text”.")
    texts: list[list[object]] = [[spoken_words(_field(r, n)) for r in rows] for n in columns]
    return file, only(columns, "text", texts)


def read_table(table: Path, files: Listing) -> list[Utterance]:
    titles, rows = _titles_and_body(_rows(table, files), files)
    if not rows:
        raise AsrlabError(f"{table} holds no transcripts. Write a file and its words on each line.")
    while titles and not titles[-1]:
        titles.pop()
    file, text = _columns(table, titles, rows, files)
    speakers = _titled(titles, *SPEAKER_TITLES)[:1]
    found: dict[Path, Utterance] = {}
    repeats = []
    for row in rows:
        place, name = f"Line {row.number} of {table}", _field(row, file)
        # Where runs of tabs line the columns up, a short line may have its fields anywhere.
        needed = len(titles) if "" in titles[1:] else max(file, text) + 1
        if len(row.fields) < needed or "".join(row.fields[max(2, len(titles)) :]).strip():
            columns = ", ".join(filter(None, titles)) or "file, text"
            raise AsrlabError(
                f"{place} does not have the columns {columns}. Part them in the same way on every "
                "line, put quotes round a text that holds that mark, and give any further column "
                "a title."
            )
        if len(matches := files.named(name)) != 1:
            raise AsrlabError(
                f"{place} names “{name}”, which fits {len(matches)} audio files. Give the path of "
                "one, from the table's folder."
            )
        one = take(matches[0], _field(row, text), "".join(_field(row, n) for n in speakers))
        if one.path in found:
            repeats.append(f"line {row.number}")
        if found.setdefault(one.path, one).text != one.text:
            raise AsrlabError(
                f"{place} gives “{name}” other words than an earlier line does. For parts of a "
                "recording, use a Kaldi folder with segments."
            )
    report(repeats, f"as repeats in {table}")
    return list(found.values())
