"""A user's own recordings: a subfolder for each word, or files with a table of transcripts."""

import csv
import os
import unicodedata
from collections.abc import Container, Iterator
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from asrlab._files import read_text
from asrlab.corpora.utterance import Utterance
from asrlab.errors import AsrlabError

TABLE_SUFFIXES = (".tsv", ".csv", ".txt")
AUDIO_SUFFIXES = (
    ".wav",
    ".flac",
    ".aif",
    ".aiff",
    ".sph",
    ".ogg",
    ".oga",
    ".opus",
    ".mp3",
    ".m4a",
    ".webm",
)
FILE_TITLES = (
    "file",
    "filename",
    "file_name",
    "file name",
    "path",
    "audio",
    "wav",
    "id",
    "name",
    "recording",
)
SPEAKER_TITLES = ("speaker", "speaker_id", "voice")
TEXT_TITLES = ("text", "transcript", "transcription", "sentence", "words", "word", "label")
PUNCTUATION = '.,;:!?"“”'


class Row(NamedTuple):
    number: int
    fields: list[str]


def folder(path: str | os.PathLike[str]) -> list[Utterance]:
    """The recordings in a folder, with their words in lower case.

    A table called transcripts.tsv, .csv or .txt has a line for each file: its name, and its words.
    Under a title row, it may have a column "speaker" too. Without a table, the name of each
    subfolder is what its recordings say.
    """
    root = Path(path)
    if not root.is_dir():
        raise AsrlabError(
            f"{root} is not a folder. Give a folder of recordings, or a corpus's name."
        )
    found = sorted(one for one in root.rglob("*") if one.is_file())
    files = [
        one for one in found if not any(part[0] == "." for part in one.relative_to(root).parts)
    ]
    sounds = [one for one in files if one.suffix.lower() in AUDIO_SUFFIXES]
    if table := _table(root, files, sounds):
        return list(_listed(table, sounds))
    if not sounds:
        raise AsrlabError(f"{root} holds no audio files. Put some in a subfolder for each word.")
    names = [one.relative_to(root) for one in sounds]
    if loose := [name for name in names if len(name.parts) == 1]:
        raise AsrlabError(
            f"Nothing tells what {root / loose[0]} says. Move it into a subfolder that is named "
            "after its word, or list the files and their words in transcripts.tsv."
        )
    return [Utterance(str(root / name), "", _text(name.parts[0]), 0, root / name) for name in names]


def _table(root: Path, files: list[Path], sounds: list[Path]) -> Path | None:
    """A table of any name will do, if the files lie beside it or it is the only .csv or .tsv."""
    tables = [one for one in files if one.parent == root and one.suffix.lower() in TABLE_SUFFIXES]
    named = [one for one in tables if one.stem.lower().startswith("transcript")]
    beside = any(one.parent == root for one in sounds)
    others = [one for one in tables if one.suffix.lower() != ".txt"] or tables * beside
    if len(chosen := named or others) > 1:
        raise AsrlabError(
            f"{chosen[0]} and {chosen[1].name} could both be the transcripts. "
            "Call just one of them transcripts."
        )
    return chosen[0] if chosen else None


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name.strip().replace("\\", "/").removeprefix("./")).lower()


def _text(text: str) -> str:
    words = (word.strip(PUNCTUATION) for word in unicodedata.normalize("NFC", text).lower().split())
    return " ".join(word for word in words if word)


def _rows(table: Path) -> list[Row]:
    """A tab parts the columns, or the first of a semicolon and a comma, or else a space."""
    numbered = enumerate(read_text(table).splitlines(), 1)
    lines = [(n, line) for n, line in numbered if line.strip("\t;, ") and line[0] != "#"]
    body = [line for _, line in lines[2:] or lines[-1:]]  # A caption may lack the mark.
    marks = [mark for mark in "\t;," if body and all(mark in line for line in body)]
    if not marks:
        return [Row(n, line.split(maxsplit=1)) for n, line in lines]
    mark = "\t" if "\t" in marks else min(marks, key=body[0].index)
    try:
        return [
            Row(n, next(csv.reader([line], delimiter=mark, skipinitialspace=True)))
            for n, line in lines
        ]
    except csv.Error:
        raise AsrlabError(
            f"{table} is no table. Write a file and its words on each line."
        ) from None


def _titles_and_body(rows: list[Row], files: Container[str]) -> tuple[list[str], list[Row]]:
    """Above the first file there may be titles, and above those any caption."""
    above = list(takewhile(lambda row: not any(_key(one) in files for one in row.fields), rows))
    for index, (_, fields) in reversed(list(enumerate(above))):
        if {*map(_key, fields)} & {*FILE_TITLES, *TEXT_TITLES}:
            return [_key(title) for title in fields if title.strip()], rows[index + 1 :]
    is_caption = len(above) == 1 < len(rows) and not "".join(above[0].fields[1:]).strip()
    return ["file", "text"], rows[is_caption:]


def _listed(table: Path, sounds: list[Path]) -> Iterator[Utterance]:
    by_name: dict[str, list[Path]] = {}
    for sound in sounds:
        whole = sound.relative_to(table.parent)
        for name in {whole.as_posix(), whole.with_suffix("").as_posix(), sound.name, sound.stem}:
            by_name.setdefault(_key(name), []).append(sound)
    titles, rows = _titles_and_body(_rows(table), by_name)
    if not rows:
        raise AsrlabError(f"{table} holds no transcripts. Write a file and its words on each line.")
    file, text, speaker = (
        next((n for n, title in enumerate(titles) if title in known), default)
        for known, default in [(FILE_TITLES, 0), (TEXT_TITLES, 1), (SPEAKER_TITLES, None)]
    )
    if text in (file, speaker):
        raise AsrlabError(f"{table} has no column of words. Give one the title “text”.")
    for number, fields in rows:
        place = f"Line {number} of {table}"
        if len(fields) < max(2, len(titles)) or any(map(str.strip, fields[max(2, len(titles)) :])):
            raise AsrlabError(
                f"{place} does not have the columns {', '.join(titles)}. Part them in the same way "
                "on every line, and put quotes round a text that holds that mark."
            )
        name = fields[file or 0].strip()
        exact = table.parent / name
        matches = [exact] if exact in by_name.get(_key(name), []) else by_name.get(_key(name), [])
        if len(matches) != 1:
            raise AsrlabError(
                f"{place} names “{name}”, which fits {len(matches)} audio files. Give the path of "
                "one, from the table's folder."
            )
        who = "" if speaker is None else _key(fields[speaker])
        yield Utterance(str(matches[0]), who, _text(fields[text or 0]), 0, matches[0])
