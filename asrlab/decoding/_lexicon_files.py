"""Read a lexicon as CMUdict, Kaldi, HTK, the Montreal Forced Aligner or a spreadsheet writes it."""

import os
import re
from itertools import dropwhile
from pathlib import Path

from asrlab._support.files import read_lines
from asrlab.decoding.lexicon import as_lexicon
from asrlab.errors import AsrlabError
from asrlab.models.ngrams import Words

COMMENT = re.compile(r"(^|\s)(#|;;;|//).*|^sep=.*")
VARIANT = re.compile(r"(?<=.)\(\d+\)$")
FIELD = re.compile(r'[^\s,;"]+')
DECIMAL = re.compile(r"[+-]?(\d*\.\d+(e[+-]?\d+)?|\d+(\.|e[+-]\d+))", re.IGNORECASE)
DECIMAL_COMMA = re.compile(r"(?<=[\s;\"])(\d+),(\d+)(?=[\s;\"])")
TITLES = ("phones", "phonemes", "pronunciation", "pronunciations", "transcription")


def read_lexicon(path: str | os.PathLike[str]) -> dict[str, list[Words]]:
    """Read the pronunciations of words from a file (chapter 16).

    Args:
        path: A text file with a word and its phones on each line. A word may have several lines,
            and a repeat may be marked as in `and(2)`. Probabilities, and comments from `#`, `;;;`
            or `//` on, are left out.

    Returns:
        For each word, a list of its pronunciations, each of which is a tuple of phones. All are in
            lower case. If a pronunciation mixes the cases, and the lexicon has both `s` and `S`,
            the second becomes `^s`, with a warning.

    Examples:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     path = Path(folder, "lexicon.txt")
        ...     _ = path.write_text("THE  DH AH\\nTHE(2)  DH IY")
        ...     read_lexicon(path)
        {'the': [('dh', 'ah'), ('dh', 'iy')]}
    """
    return parse_lexicon(read_lines(Path(path)), os.fspath(path))


def parse_lexicon(numbered: list[tuple[int, str]], path: str) -> dict[str, list[Words]]:
    lines = [(n, fields) for n, line in numbered if (fields := _fields(line))]
    for index, (_, fields) in enumerate(lines[:3]):  # A caption may stand above the titles.
        if any(field.lower() in TITLES for field in fields[1:]):
            lines = lines[index + 1 :]
            break
    if not lines:
        raise AsrlabError(f"{path} holds no words. Write a word and its phones on each line.")
    # A digit can also be a phone, as in SAMPA, so the whole file tells which it is.
    seconds = [fields[1] for _, fields in lines if len(fields) > 1]
    is_weighted = any(map(DECIMAL.fullmatch, seconds)) or all(map(str.isdecimal, seconds))
    entries: dict[str, list[list[str]]] = {}
    for number, (word, *rest) in lines:
        phones = [field for field in rest if not DECIMAL.fullmatch(field)]
        if is_weighted and (len(phones) < len(rest) or not all(map(str.isdecimal, phones))):
            phones = _after_the_numbers(rest)
        if not phones:
            raise AsrlabError(
                f"“{word}” has no pronunciation, in line {number} of {path}. "
                "Write its phones after it."
            )
        entries.setdefault(VARIANT.sub("", word), []).append(phones)
    return as_lexicon(entries)


def _fields(line: str) -> list[str]:
    line = DECIMAL_COMMA.sub(r"\1.\2", COMMENT.sub("", line))
    fields = FIELD.findall(line)
    if named_mark := re.match(r'[,;"][^\s,;"]+(?=\s[^"]*$)', line):  # CMUdict has ",COMMA".
        fields[0] = named_mark[0]
    is_output = len(fields) > 2 and re.fullmatch(r"\[.*\]", fields[1])  # what HTK prints
    return [fields[0], *fields[2:]] if is_output else fields


def _after_the_numbers(fields: list[str]) -> list[str]:
    """The first is a probability. Any further ones are about the silence round the word."""
    rest = dropwhile(lambda field: DECIMAL.fullmatch(field) or field in ("0", "1"), fields[1:])
    is_number = DECIMAL.fullmatch(fields[0]) or fields[0].isdecimal()
    return [field for field in (rest if is_number else fields) if not DECIMAL.fullmatch(field)]
