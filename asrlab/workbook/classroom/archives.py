"""Open the zip archives of a download, within one limit for them all."""

import filecmp
import os
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from uuid import uuid4

from asrlab.errors import AsrlabError
from asrlab.workbook.classroom.hand_in import LITTER, HandIn, Trouble

DEEPEST_ARCHIVE = 3
# For all the archives together, when they are unpacked.
MOST_GIGABYTES = 4
MOST_FILES = 100_000
UNREADABLE_ARCHIVE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)


class Unpacker:
    """Lists every archive before it unpacks their files, so that too much is refused at once."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._bytes = 0
        self._files = 0
        self._waiting: list[tuple[Path, zipfile.ZipInfo, HandIn]] = []

    def listed(self, file: HandIn, depth: int = 0) -> list[HandIn]:
        """The file itself or, if it is an archive, all that it holds."""
        if file.trouble or not _is_archive(file) or os.path.isdir(file.path):
            return [file]
        if depth >= DEEPEST_ARCHIVE:
            text = f"{file.name.name} lies inside {depth} other archives, which is too deep."
            return [file._replace(trouble=Trouble(text, "Unpack it first."))]
        try:
            with zipfile.ZipFile(file.path) as packed:
                self._count(file, packed.infolist())
                return list(self._members(file, packed, depth))
        except AsrlabError:
            raise
        except UNREADABLE_ARCHIVE:
            return [file._replace(trouble=_damaged(file))]

    def _count(self, archive: HandIn, members: Sequence[zipfile.ZipInfo]) -> None:
        self._bytes += sum(member.file_size for member in members)
        self._files += len(members)
        if self._bytes > MOST_GIGABYTES * 1e9 or self._files > MOST_FILES:
            raise AsrlabError(
                f"All the archives together may hold {MOST_GIGABYTES} GB and {MOST_FILES:,} files, "
                f"and {archive.name} goes beyond that. Take it out, or unpack what you need."
            )

    def _members(self, archive: HandIn, packed: zipfile.ZipFile, depth: int) -> Iterator[HandIn]:
        folder = archive.place.with_suffix("")

        def named(parts: tuple[str, ...], path: Path) -> HandIn:
            name, place = archive.name.joinpath(*parts), folder.joinpath(*parts)
            return HandIn(name, path, place, archive.archive or folder)

        members = [(_parts(member), member) for member in packed.infolist()]
        members = [pair for pair in members if not any(map(LITTER.match, pair[0]))]
        filled = {parts[:end] for parts, _ in members for end in range(len(parts))}
        if not members:
            yield named((), self._scratch)
        for parts, member in sorted(members, key=lambda pair: pair[0]):
            file = named(parts, self._scratch / uuid4().hex)
            if member.filename.endswith(("/", "\\")):
                if parts not in filled:
                    yield named(parts, self._scratch)
            elif _is_archive(file):
                trouble = _unpack(packed, member, file)
                yield from self.listed(file._replace(trouble=trouble), depth + 1)
            else:
                self._waiting.append((archive.path, member, file))
                yield file

    def unpack_the_rest(self) -> dict[Path, Trouble]:
        """Give the trouble of each file that could not be unpacked, by its path."""
        failures = {}
        for archive, waiting in groupby(sorted(self._waiting, key=_first), _first):
            with zipfile.ZipFile(archive) as packed:
                for _, member, file in waiting:
                    if trouble := _unpack(packed, member, file):
                        failures[file.path] = trouble
        return failures


def _first(waiting: tuple[Path, zipfile.ZipInfo, HandIn]) -> Path:
    return waiting[0]


def _is_archive(file: HandIn) -> bool:
    return file.name.suffix.lower() == ".zip"


def _damaged(file: HandIn) -> Trouble:
    text = f"{file.name.name} is damaged or locked, and could not be unpacked."
    return Trouble(text, "Unpack it yourself, or ask for it again.")


def _unpack(packed: zipfile.ZipFile, member: zipfile.ZipInfo, file: HandIn) -> Trouble | None:
    try:
        with packed.open(member) as content, file.path.open("wb") as copy:
            shutil.copyfileobj(content, copy)
    except UNREADABLE_ARCHIVE:
        return _damaged(file)
    return None


def _parts(member: zipfile.ZipInfo) -> tuple[str, ...]:
    """macOS writes UTF-8 names without saying so, and some tools on Windows write backslashes."""
    try:
        name = member.filename.encode("cp437").decode()
    except UnicodeError:
        name = member.filename
    parts = re.split(r"[/\\]", re.sub(r"^[A-Za-z]:", "", name))
    return tuple(part for part in parts if part not in ("", ".", ".."))


def without_twins(found: list[HandIn]) -> list[HandIn]:
    """An archive may lie beside its contents. Its files then belong where those were put."""
    loose = {one.place: one for one in found if not one.archive}
    archives: dict[Path, list[HandIn]] = {}
    for one in found:
        if one.archive:
            archives.setdefault(one.archive, []).append(one)
    moved: dict[HandIn, HandIn | None] = {}
    for folder, members in archives.items():
        homes = [
            [one._replace(place=home / one.place.relative_to(folder)) for one in members]
            for home in (folder, folder.parent)
        ]
        placed = max(homes, key=lambda listed: sum(_has_twin(one, loose) for one in listed))
        moved |= {
            a: None if _has_twin(b, loose) else b for a, b in zip(members, placed, strict=True)
        }
    return [kept for one in found if (kept := moved.get(one, one))]


def _has_twin(member: HandIn, loose: dict[Path, HandIn]) -> bool:
    if (twin := loose.get(member.place)) is None or twin.trouble:
        return False
    if twin.path.is_dir() or member.trouble:
        return twin.path.is_dir()
    return filecmp.cmp(twin.path, member.path, shallow=False)
