"""Find a real corpus on disk, or download and verify it."""

import hashlib
import os
import shutil
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any, TypeAlias

from asrlab._support.files import draft_in
from asrlab.errors import AsrlabError

# Called with the bytes received so far, and the bytes in all (0 if the server does not say).
Progress: TypeAlias = Callable[[int, int], None]


def data_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("ASRLAB_DATA") or user_cache_path("asrlab")).expanduser()


@dataclass(frozen=True)
class Archive:
    """A public archive, and the files in it that asrlab uses.

    GitHub may pack the same commit into different bytes, so `digest` covers those files and
    not the archive.
    """

    name: str
    url: str
    patterns: tuple[str, ...]
    digest: str

    @property
    def folder(self) -> Path:
        return data_folder() / self.name

    def is_present(self) -> bool:
        return any(self.folder.glob(self.patterns[0]))

    def fetch(self, progress: Progress | None = None) -> Path:
        """The corpus's folder. A download appears there only once it is whole and verified."""
        if self.is_present():
            return self.folder
        if self.folder.is_dir() and any(self.folder.iterdir()):
            raise AsrlabError(
                f"{self.folder} holds no {self.patterns[0]}. "
                "Move that folder away, or point ASRLAB_DATA somewhere else."
            )
        scratch = draft_in(data_folder())
        try:
            scratch.mkdir(parents=True)
            archive, unpacked = Path(scratch, "archive.zip"), Path(scratch, self.name)
            self._download(archive, progress)
            self._unpack(archive, unpacked)
            if self.digest_of(unpacked) != self.digest:
                raise AsrlabError(
                    f"The files downloaded from {self.url} are not the expected {self.name}, "
                    "so they were thrown away. Try again, or set ASRLAB_DATA to a copy."
                )
            if self.folder.is_dir():
                self.folder.rmdir()
            unpacked.rename(self.folder)
        except OSError as error:
            if not self.is_present():  # Another process may have finished the same download.
                raise AsrlabError(
                    f"Cannot store {self.name} in {data_folder()}: {error.strerror}. "
                    "Set ASRLAB_DATA to a folder that you can write to."
                ) from None
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
        return self.folder

    def digest_of(self, folder: Path) -> str:
        files = {
            path.relative_to(folder).as_posix(): path
            for pattern in self.patterns
            for path in folder.glob(pattern)
        }
        lines = (
            f"{hashlib.sha256(files[name].read_bytes()).hexdigest()}  {name}\n"
            for name in sorted(files)
        )
        return hashlib.sha256("".join(lines).encode()).hexdigest()

    def _download(self, target: Path, progress: Progress | None) -> None:
        import pooch
        import requests

        bar: Any = True if progress is None else _Reporter(progress)
        try:
            pooch.HTTPDownloader(progressbar=bar, chunk_size=1 << 16)(self.url, str(target), None)
        except requests.RequestException as error:
            answer = error.response
            cause = "the connection failed" if answer is None else f"error {answer.status_code}"
            raise AsrlabError(
                f"Cannot download {self.name} from {self.url}: {cause}. Try again when you are "
                f"online, or set ASRLAB_DATA to a folder that holds {self.name}."
            ) from None

    def _unpack(self, archive: Path, target: Path) -> None:
        try:
            with zipfile.ZipFile(archive) as packed:
                for member in packed.namelist():
                    parts = PurePosixPath(member).parts[1:]  # without the archive's top folder
                    if self._is_used(parts):
                        path = target.joinpath(*parts)
                        path.parent.mkdir(parents=True, exist_ok=True)
                        path.write_bytes(packed.read(member))
        except (zipfile.BadZipFile, zlib.error, EOFError):
            raise AsrlabError(
                f"The download of {self.name} from {self.url} is damaged. Try again."
            ) from None

    def _is_used(self, parts: tuple[str, ...]) -> bool:
        if any(part == ".." or "\\" in part or ":" in part for part in parts):
            return False
        return any(
            len(parts) == pattern.count("/") + 1 and PurePosixPath(*parts).match(pattern)
            for pattern in self.patterns
        )


class _Reporter:
    """The part of a progress bar that pooch uses."""

    def __init__(self, progress: Progress) -> None:
        self.progress, self.received, self.total, self.finished = progress, 0, 0, False

    def update(self, size: int) -> None:
        if not self.finished:
            self.received += size
            self.progress(min(self.received, self.total or self.received), self.total)

    def reset(self) -> None:
        # pooch resets a bar when the download is over, only to fill it again.
        self.finished = True

    def close(self) -> None:
        pass
