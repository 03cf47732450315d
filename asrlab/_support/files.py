"""Where the shipped files are, and how files are read and written."""

import gzip
import math
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from glob import glob
from pathlib import Path
from uuid import uuid4

from asrlab.errors import AsrlabError

PACKAGE = Path(__file__).resolve().parents[1]
GZIP_START = b"\x1f\x8b"
# If a file fits several, the first is taken. Nearly any bytes fit Windows-1252.
ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]
# UTF-16 without a mark, by the place of the first zero byte. If it were always tried, a short
# file such as "Zoé" in Windows-1252 would be read as Chinese.
UNMARKED = {0: ["utf_16_be"], 1: ["utf_16_le"]}


def shipped_folder(name: str) -> Path:
    """`data` or `notebooks`: inside the package in a wheel, beside it in a clone."""
    return PACKAGE / name if (PACKAGE / name).is_dir() else PACKAGE.parent / name


def expand_pattern(name: str) -> list[str]:
    """The files that match a name with a * in it, since Windows' shells pass that on as it is."""
    return [name] if os.path.exists(name) else sorted(glob(name)) or [name]


def read_text(path: Path) -> str:
    """Read UTF-8, UTF-16, UTF-32 with a byte-order mark, or Windows-1252. It may be gzipped.

    Nothing in a live site may call this, since that has no charset-normalizer.
    """
    from charset_normalizer import from_bytes

    content = _read_unpacked(path)
    encodings = ENCODINGS + UNMARKED.get(content.find(b"\0"), [])
    # A lexicon or a table does not look like prose, so no reading is dropped for looking odd.
    matches = from_bytes(
        content, cp_isolation=encodings, threshold=math.inf, preemptive_behaviour=False
    )
    texts = [match for match in matches if "\0" not in str(match)]
    if not texts:
        raise AsrlabError(f"{path} is not text in a known encoding. Save it as UTF-8.")
    return str(min(texts, key=lambda match: encodings.index(match.encoding)))


def _read_unpacked(path: Path) -> bytes:
    try:
        content = path.read_bytes()
        return gzip.decompress(content) if content.startswith(GZIP_START) else content
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise AsrlabError(f"{path} is a damaged gzip file. Copy it again.") from None
    except OSError as error:
        raise AsrlabError(f"Cannot read {path}: {error.strerror}. Check the path.") from None


def read_lines(path: Path) -> list[tuple[int, str]]:
    """The lines that are not blank, with their numbers. Joined files keep no byte-order marks."""
    lines = re.split(r"\r\n?|\n", read_text(path).replace("\ufeff", "").removesuffix("\x1a"))
    return [(number, line) for number, line in enumerate(lines, 1) if line.strip()]


def draft_in(folder: Path) -> Path:
    """A new name. On Windows, `tempfile` tries names for hours in a folder that denies writing."""
    return folder / f".{uuid4().hex}.part"


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise AsrlabError(
            f"Cannot make the folder {folder}: {error.strerror}. Name another one."
        ) from None


def require_writable(path: Path) -> None:
    """Check before a long job, which a mistyped path should not waste."""
    if path.is_dir():
        raise AsrlabError(f"{path} is a folder. Name a file.")
    try:
        (trial := draft_in(path.parent)).touch(exist_ok=False)
        trial.unlink()
    except OSError as error:
        raise _cannot_write(path, error) from None


def _cannot_write(path: Path, error: OSError) -> AsrlabError:
    return AsrlabError(f"Cannot write {path}: {error.strerror}. Choose another place.")


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """Give a draft to write, which takes the place of `path` only once it is whole."""
    draft = draft_in(path.parent)
    try:
        try:
            yield draft
            os.replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _cannot_write(path, error) from None
