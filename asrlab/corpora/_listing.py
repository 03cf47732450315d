"""The files below a folder, and what the readers of its layouts share."""

import os
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

from asrlab._support.words import spoken_words
from asrlab.audio._codecs import has_sound
from asrlab.corpora.utterance import Utterance
from asrlab.errors import AsrlabError, AsrlabWarning

AUDIO = """.wav .wave .w64 .flac .aif .aiff .aifc .sph .au .caf .ogg .oga .opus .mp3 .aac .m4a .mp4
    .mov .3gp .amr .wma .webm .mka .mkv"""
NOT_AUDIO = ".txt .lab .tsv .csv .json .md .scp .npz .py .pdf .png .jpg .textgrid .phn .wrd"
AUDIO_SUFFIXES, OTHER_SUFFIXES = frozenset(AUDIO.split()), frozenset(NOT_AUDIO.split())
LITTER = ("._", ".ds_store", ".git", ".ipynb_checkpoints", "__macosx", "thumbs.db", "desktop.ini")


def key(name: str) -> str:
    """A path or a title, however it was typed."""
    return unicodedata.normalize("NFC", name.strip().replace("\\", "/").removeprefix("./")).lower()


def some(names: Sequence[object], count: int = 3) -> str:
    more = f" and {len(names) - count:,} more" if len(names) > count else ""
    return ", ".join(map(str, names[:count])) + more


def report(names: Sequence[object], reason: str) -> None:
    if names:
        warnings.warn(f"Passed over, {reason}: {some(names)}.", AsrlabWarning, stacklevel=4)


def take(path: Path, text: str, speaker: str = "") -> Utterance:
    return Utterance(str(path), key(speaker), " ".join(spoken_words(text)), 0, path)


def _walk(folder: Path, above: frozenset[str] = frozenset()) -> Iterator[Path]:
    """Links to folders are followed, unless they lead in a circle."""
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise AsrlabError(f"Cannot read {folder}: {error.strerror}. Check the path.") from None
    above |= {os.path.realpath(folder)}
    for path in (one for one in entries if not one.name.lower().startswith(LITTER)):
        if not path.is_dir():
            yield path
        elif os.path.realpath(path) not in above:
            yield from _walk(path, above)


def _is_sound(path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix in AUDIO_SUFFIXES or suffix in OTHER_SUFFIXES or not path.is_file():
        return suffix in AUDIO_SUFFIXES
    try:
        with path.open("rb") as file:
            return has_sound(file)
    except OSError:
        return False


class Listing:
    """`sounds` and `others` are the files below `root`, and `hidden` those with a dot first."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.sounds: list[Path] = []
        self.others: list[Path] = []
        self.hidden: list[Path] = []
        for path in _walk(root):
            is_hidden = any(part[0] == "." for part in path.relative_to(root).parts)
            kind = self.hidden if is_hidden else self.sounds if _is_sound(path) else self.others
            kind.append(path)

    def ending(self, *endings: str) -> list[Path]:
        return [path for path in self.others if path.name.lower().endswith(endings)]

    @cached_property
    def _by_name(self) -> dict[str, list[Path]]:
        found: dict[str, list[Path]] = {}
        for sound in self.sounds:
            whole = sound.relative_to(self.root)
            for name in {
                whole.as_posix(),
                whole.with_suffix("").as_posix(),
                sound.name,
                sound.stem,
            }:
                found.setdefault(key(name), []).append(sound)
        return found

    def named(self, name: str) -> list[Path]:
        """The sounds that a path may mean, or a name alone, with or without its suffix.

        A path from another machine means the sound whose path from the root it ends with.
        """
        exact = self.root / name.strip().replace("\\", "/")
        if os.path.isfile(exact) and _is_sound(exact):
            return [exact]
        if matches := self._by_name.get(key(name)):
            return matches
        parts = key(name).split("/")
        for tail in ("/".join(parts[first:]) for first in range(1, len(parts))):
            for sound in self._by_name.get(tail, []):
                if key(sound.relative_to(self.root).as_posix()) == tail:
                    return [sound]
        return []
