"""Corpora as Kaldi, LibriSpeech and forced aligners lay them out."""

import math
import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from asrlab._support.arrays import Seconds
from asrlab._support.files import read_lines
from asrlab.corpora._listing import Listing, key, report, some, take
from asrlab.corpora.utterance import Utterance
from asrlab.errors import AsrlabError

COMMAND = re.compile(r"^\||\|$|\.ark:\d+$")
TIMIT_TIMES = re.compile(r"^\d+ \d{4,} (?=.*[ .?!])")
HTK_TIMES = re.compile(r"[\d.]+\s+(\d{4,}|\d*\.\d+)\s")
RECIPE_DEPTH = 3  # A recipe's paths start some folders above its data, as in data/train.


class Entry(NamedTuple):
    value: str
    place: str


def _entries(path: Path) -> dict[str, Entry]:
    """Lines of a name, and the rest."""
    found: dict[str, Entry] = {}
    for number, line in read_lines(path):
        name, *rest = line.split(maxsplit=1)
        if name in found:
            raise AsrlabError(f"Line {number} of {path} repeats “{name}”. Keep one of them.")
        found[name] = Entry("".join(rest).strip(), f"Line {number} of {path}")
    if not found:
        raise AsrlabError(f"{path} is empty. Copy it again.")
    return found


def _looked_up(name: str, wanted_by: Entry, entries: dict[str, Entry], file: str) -> Entry:
    if name not in entries:
        raise AsrlabError(f"{wanted_by.place} names “{name}”, which {file} lacks. Add it there.")
    return entries[name]


def _recording(entry: Entry, folder: Path) -> Path:
    if COMMAND.search(entry.value):
        raise AsrlabError(
            f"{entry.place} is a command or an archive, and asrlab runs no commands. "
            "Give the path of an audio file."
        )
    name = entry.value.replace("\\", "/")
    homes = [folder, *Path(os.path.abspath(folder)).parents[:RECIPE_DEPTH], Path()]
    for path in (home / name for home in homes):
        if os.path.isfile(path):
            return path
    raise AsrlabError(
        f"{entry.place} names “{entry.value}”, which is not there. Give its path from {folder}."
    )


def _segment(entry: Entry) -> tuple[str, tuple[Seconds, Seconds]]:
    try:
        recording, start, end = entry.value.split()
        span = float(start), math.inf if float(end) == -1 else float(end)
        if 0 <= span[0] < span[1]:
            return recording, span
    except ValueError:
        pass
    raise AsrlabError(
        f"{entry.place} is no segment. Write its name, its recording, and two rising times in "
        "seconds."
    )


def read_kaldi(folder: Path) -> list[Utterance]:
    sounds, texts = _entries(folder / "wav.scp"), _entries(folder / "text")
    speakers, segments = (
        _entries(folder / name) if (folder / name).exists() else {}
        for name in ("utt2spk", "segments")
    )
    found, used = [], set()
    for name, text in texts.items():
        source, span, wanted_by = name, None, text
        if segments:
            wanted_by = _looked_up(name, text, segments, "segments")
            source, span = _segment(wanted_by)
        path = _recording(_looked_up(source, wanted_by, sounds, "wav.scp"), folder)
        who = _looked_up(name, text, speakers, "utt2spk").value if speakers else ""
        one = take(path, text.value, who)
        found.append(replace(one, name=f"{name} in {path}", span=span) if span else one)
        used.add(source)
    unused = [name for name in sounds if name not in used]
    report(
        unused + [name for name in segments if name not in texts],
        f"as {folder / 'text'} lacks them",
    )
    return found


def read_librispeech(files: Listing) -> Iterator[Utterance]:
    sounds = {(path.parent, key(path.stem)): path for path in files.sounds}
    for transcript in files.ending(".trans.txt"):
        for name, (text, place) in _entries(transcript).items():
            if (path := sounds.get((transcript.parent, key(name)))) is None:
                raise AsrlabError(f"{place} names “{name}”, which is not beside it. Copy it there.")
            yield take(path, text, name.split("-")[0])


def label_files(files: Listing) -> dict[Path, list[Path]]:
    """For each sound, the .lab and .txt files of its name: beside it, or else anywhere."""
    by_stem: dict[str, list[Path]] = {}
    for label in files.ending(".lab", ".txt"):
        by_stem.setdefault(key(label.stem), []).append(label)
    sounds = Counter(key(sound.stem) for sound in files.sounds)
    found = {}
    for sound in files.sounds:
        named = by_stem.get(key(sound.stem), [])
        beside = [label for label in named if label.parent == sound.parent]
        has_unique_name = sounds[key(sound.stem)] == 1
        if beside:
            found[sound] = beside
        elif named and has_unique_name:
            found[sound] = named
    return found


def _label(path: Path) -> str:
    lines = [line.strip() for _, line in read_lines(path)]
    if len(lines) == 1:
        lines = [TIMIT_TIMES.sub("", lines[0])]
    if any(map(HTK_TIMES.match, lines)):
        raise AsrlabError(f"{path} holds times, and so perhaps phones. Write just the words in it.")
    return " ".join(lines)


def read_labelled(files: Listing) -> Iterator[Utterance]:
    """The folder that a sound lies in is its speaker."""
    labelled = label_files(files)
    if 2 * len(labelled) < len(files.sounds):
        raise AsrlabError(
            f"Only {len(labelled)} of the {len(files.sounds)} recordings in {files.root} have a "
            f"label file: {some(list(labelled))}. Give each one, or take those away."
        )
    for sound, labels in labelled.items():
        speaker = "" if sound.parent == files.root else sound.parent.name
        first, *others = (take(sound, _label(label), speaker) for label in labels)
        if any(one.text != first.text for one in others):
            raise AsrlabError(f"{labels[0]} and {labels[1]} differ. Keep one of them.")
        yield first
