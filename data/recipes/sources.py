"""The four corpora of the shipped models, split by speaker into "train", "tune" and "test"."""

import re
from pathlib import Path

from asrlab import corpora
from asrlab.corpora import DIGITS, Utterance
from asrlab.corpora._download import data_folder
from asrlab.decoding import read_lexicon
from asrlab.recognizer.recipes import an4_lexicon

RATE = 16000
VOCABULARY = (*DIGITS, "oh")
SOUNDS_LIKE = {"to": "two", "too": "two", "for": "four", "won": "one", "ate": "eight", "o": "oh"}
COMMANDS = ("zero", "one", "five", "eight", "up", "down", "left", "right", "go")

Sources = dict[str, list[Utterance]]
Pronunciations = dict[str, list[tuple[str, ...]]]


def by_speaker(utterances: list[Utterance], **parts: slice) -> Sources:
    """Each of `parts` gets that slice of the speakers, and "train" gets the rest."""
    speakers = sorted({one.speaker for one in utterances})
    homes = {speaker: part for part, chosen in parts.items() for speaker in speakers[chosen]}
    return {
        part: [one for one in utterances if homes.get(one.speaker, "train") == part]
        for part in ("train", *parts)
    }


def speechocean() -> Sources:
    found = corpora.folder(data_folder() / "speechocean762" / "train")
    return by_speaker(found, tune=slice(3, None, 12), test=slice(0, None, 6))


def speech_commands() -> Sources:
    """The test is the corpus's validation list."""
    root = data_folder() / "speech_commands"
    listed = {
        part: [root / line for line in path.read_text().split()] if path.exists() else []
        for part in ("validation", "testing")
        for path in [root / f"{part}_list.txt"]
    }

    def clip(path: Path) -> Utterance:
        return Utterance(str(path), path.name.split("_")[0], path.parent.name, 0, path)

    unused = {clip(path).speaker for paths in listed.values() for path in paths}
    clips = [clip(path) for word in COMMANDS for path in sorted(root.glob(f"{word}/*_nohash_*"))]
    used = {one.speaker for one in clips if "_nohash_0." in one.name} - unused
    parts = by_speaker([one for one in clips if one.speaker in used], tune=slice(0, None, 12))
    return {**parts, "test": list(map(clip, listed["validation"]))}


def is_digit_string(one: Utterance) -> bool:
    return {*one.text.split()} <= {*DIGITS}


def lexicon() -> Pronunciations:
    """Both lexicons' pronunciations, without the marks of stress."""
    merged = read_lexicon(data_folder() / "speechocean762" / "resource" / "lexicon.txt")
    for word, ways in an4_lexicon().items():
        merged.setdefault(word, []).extend(map(tuple, ways))
    return {
        word: [tuple(re.sub(r"\d", "", phone) for phone in way) for way in ways]
        for word, ways in merged.items()
    }
