"""A user's own corpus: find which layout it has, and read it. Nothing is guessed in silence."""

import os
import re
import warnings
from pathlib import Path
from typing import NamedTuple

from asrlab._support.files import read_text
from asrlab.corpora import _toolkits
from asrlab.corpora._listing import AUDIO_SUFFIXES, Listing, key, report, some, take
from asrlab.corpora._tables import read_table
from asrlab.corpora.utterance import Utterance
from asrlab.errors import AsrlabError, AsrlabWarning

UNREAD_TRANSCRIPTS = (".transcription", ".textgrid", ".trn", ".stm", ".mlf", ".jsonl", ".lab")
# Names of folders that say what is kept in them, or whose it is, and not what is said.
STORE = re.compile(r"wav(e|s|\d*)|flac|mp3|(audio|sound|wav)[ _]?files|recordings|clips")
PERHAPS_STORE = re.compile(
    r"(train(ing)?|test(ing)?|dev|val(id(ation)?)?|eval)([-_].*)?|data|audios?|speech|sounds|takes"
    r"|(?=.*\d)(?=.*[a-z])\S+|(speaker|spk|session) \d+"
)
LIST_THEM = "list the files and their words in transcripts.tsv"


class OwnCorpus(NamedTuple):
    layout: str
    utterances: list[Utterance]

    def __str__(self) -> str:
        def counted(count: int, noun: str) -> str:
            return f"{count:,} {noun}{'s' * (count != 1)}"

        speakers = {one.speaker for one in self.utterances} - {""}
        words = list(dict.fromkeys(word for one in self.utterances for word in one.text.split()))
        return (
            f"Found {self.layout}: {counted(len(self.utterances), 'recording')}, "
            f"{counted(len(speakers), 'speaker') if speakers else 'no named speakers'}, "
            f"{counted(len(words), 'word')} ({some(words, 8)})."
        )


def folder(path: str | os.PathLike[str]) -> list[Utterance]:
    """The recordings in a folder, with their words in lower case and without punctuation.

    The words come from a table such as transcripts.tsv, from Kaldi's or LibriSpeech's files, from a
    .lab or .txt file for each recording, or else from the name of each subfolder. `path` may also
    be one table. Whatever is passed over gets a warning.
    """
    return read_own(Path(path)).utterances


def read_own(path: Path) -> OwnCorpus:
    is_table = path.is_file() and path.suffix.lower() in (".tsv", ".csv", ".txt")
    if not path.is_dir() and not is_table:
        raise AsrlabError(
            f"{path} is not a folder. Give a folder of recordings, or a corpus's name."
        )
    files = Listing(path.parent if is_table else path)
    found = _table(path, files) if is_table else _any_layout(files)
    used = {os.path.realpath(one.path) for one in found.utterances}
    unused = [sound for sound in files.sounds if os.path.realpath(sound) not in used]
    report(unused, "as nothing tells their words")
    report([one for one in files.hidden if one.suffix.lower() in AUDIO_SUFFIXES], "as hidden")
    return found


def _table(table: Path, files: Listing) -> OwnCorpus:
    return OwnCorpus(f"the table {table.name}", read_table(table, files))


def _one_of(candidates: list[Path], remedy: str) -> Path:
    if len(candidates) > 1:
        raise AsrlabError(f"{some(candidates)} could each hold the transcripts. {remedy}")
    return candidates[0]


def _any_layout(files: Listing) -> OwnCorpus:
    root, labelled = files.root, _toolkits.label_files(files)
    labels = {label for own in labelled.values() for label in own}
    tables = [one for one in files.ending(".tsv", ".csv", ".txt") if one not in labels]
    on_top = [one for one in tables if one.parent == root and ".trans." not in one.name]
    named = [one for one in on_top if one.stem.lower().startswith("transcript")]
    kaldi = [one.parent for one in files.others if one.name == "wav.scp"]
    name_one = "Give the path of the one that you mean."
    if root in kaldi or (kaldi and not named):
        data = root if root in kaldi else _one_of(kaldi, name_one)
        return OwnCorpus("a Kaldi data folder", _toolkits.read_kaldi(data))
    if not named and files.ending(".trans.txt"):
        return OwnCorpus("LibriSpeech's layout", list(_toolkits.read_librispeech(files)))
    if not named and labelled:
        return OwnCorpus("a label file for each recording", list(_toolkits.read_labelled(files)))
    # A .txt of any other name is a table only if the recordings lie beside it.
    beside = any(one.parent == root for one in files.sounds)
    if (
        chosen := named
        or [one for one in on_top if one.suffix.lower() != ".txt"]
        or on_top * beside
    ):
        return _table(_one_of(chosen, name_one), files)
    if not files.sounds:
        raise AsrlabError(f"{root} holds no audio files. Put some in a subfolder for each word.")
    _require_no_transcripts(files, tables)
    return OwnCorpus("a subfolder for each word", _word_folders(files))


def _require_no_transcripts(files: Listing, tables: list[Path]) -> None:
    """If the words are written down somewhere, the folders' names are not the words."""
    above = Path(os.path.abspath(files.root)).parents[:3]
    unread = [
        *files.ending(*UNREAD_TRANSCRIPTS),
        *(one for one in tables if one.stem.lower().startswith(("transcript", "metadata"))),
        *(one for one in files.others if one.name == "text"),
        *(
            one
            for up in above
            for one in up.glob("etc/*.transcription")
            if key(files.sounds[0].stem) in read_text(one).lower()
        ),
    ]
    if unread:
        raise AsrlabError(
            f"{unread[0]} seems to hold transcripts, in a form or a place that asrlab does not "
            f"read. For AN4, give the name an4. Otherwise, {LIST_THEM} in {files.root}."
        )


def _word_folders(files: Listing) -> list[Utterance]:
    root, paths = files.root, {one: one.relative_to(files.root).parts for one in files.sounds}
    if loose := [sound for sound, parts in paths.items() if len(parts) == 1]:
        raise AsrlabError(
            f"Nothing tells what {loose[0]} says. Move it into a subfolder that is named after its "
            f"word, or {LIST_THEM}."
        )
    names = sorted({key(parts[0]) for parts in paths.values()})
    nested = sorted({parts[1] for parts in paths.values() if len(parts) > 2})
    doubtful = [one for one in names if PERHAPS_STORE.fullmatch(one) or (nested and one.isdigit())]
    if odd := list(filter(STORE.fullmatch, names)) or doubtful * (2 * len(doubtful) > len(names)):
        raise AsrlabError(
            f"{root} has no transcripts, and its subfolder “{odd[0]}” does not seem to be named "
            f"after a word. Give a corpus's name, such as fsdd, or {LIST_THEM}."
        )
    if nested:
        doubt = f"The words are taken from the folders {some(names)}, and not from {some(nested)}."
        warnings.warn(doubt, AsrlabWarning, stacklevel=5)
    report(files.others, "as not audio")
    # Speech Commands keeps its noise in a folder that starts with _, and names its speakers.
    return [
        take(sound, parts[0], "".join(re.findall("(.+)_nohash_", sound.stem)))
        for sound, parts in paths.items()
        if not parts[0].startswith("_")
    ]
