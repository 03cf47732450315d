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
            plural = "" if count == 1 else "s"
            return f"{count:,} {noun}{plural}"

        speakers = {one.speaker for one in self.utterances} - {""}
        words = list(dict.fromkeys(word for one in self.utterances for word in one.text.split()))
        return (
            f"Found {self.layout}: {counted(len(self.utterances), 'recording')}, "
            f"{counted(len(speakers), 'speaker') if speakers else 'no named speakers'}, "
            f"{counted(len(words), 'word')} ({some(words, 8)})."
        )


def folder(path: str | os.PathLike[str]) -> list[Utterance]:
    """List your own recordings, with their words (chapter 15).

    The words come from a table such as transcripts.tsv, from Kaldi's or LibriSpeech's files, from a
    .lab or .txt file for each recording, or else from the name of each subfolder. Whatever is
    passed over gets a warning.

    Args:
        path: The folder of recordings, or one table that lists the files and their words.

    Returns:
        The utterances, with their words in lower case and without punctuation.

    Examples:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> from asrlab import audio, corpora
        >>> with TemporaryDirectory() as mine:
        ...     Path(mine, "seven").mkdir()
        ...     audio.write(Path(mine, "seven", "1.wav"), corpora.synthetic_audio("john/seven_0"))
        ...     [utterance.text for utterance in folder(mine)]
        ['seven']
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
    root = files.root
    labelled = _toolkits.label_files(files)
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
    chosen = named
    if not chosen:
        chosen = [one for one in on_top if one.suffix.lower() != ".txt"]
    # A .txt of any other name is a table only if the recordings lie beside it.
    if not chosen and any(sound.parent == root for sound in files.sounds):
        chosen = on_top
    if chosen:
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
    root = files.root
    paths = {sound: sound.relative_to(root).parts for sound in files.sounds}
    loose = [sound for sound, parts in paths.items() if len(parts) == 1]
    if loose:
        raise AsrlabError(
            f"Nothing tells what {loose[0]} says. Move it into a subfolder that is named after its "
            f"word, or {LIST_THEM}."
        )
    names = sorted({key(parts[0]) for parts in paths.values()})
    nested = sorted({parts[1] for parts in paths.values() if len(parts) > 2})
    doubtful = [one for one in names if PERHAPS_STORE.fullmatch(one) or (nested and one.isdigit())]
    odd = [name for name in names if STORE.fullmatch(name)]
    if not odd and len(doubtful) > len(names) / 2:
        odd = doubtful
    if odd:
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
