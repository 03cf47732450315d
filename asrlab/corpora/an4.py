"""The Census (AN4) database, recorded by Carnegie Mellon University."""

import re
from pathlib import Path

from asrlab._support.arrays import choose
from asrlab._support.files import read_text
from asrlab.corpora._download import Archive
from asrlab.corpora.utterance import Utterance
from asrlab.errors import AsrlabError

ARCHIVE = Archive(
    name="an4",
    url="https://github.com/cmusphinx/an4/archive/b567d132f43304e70a2b2eca6077f22255311812.zip",
    patterns=("wav/*/*/*.wav", "etc/an4_*.transcription", "etc/an4.dic", "etc/an4.lm", "LICENSE"),
    digest="d210e703bb1ef087a5b0d49e914a7a2f17b10fb1a0ebd0537cf89c12da01b483",
)
SPLITS = {"train": ["train"], "test": ["test"], "all": ["train", "test"]}
TRANSCRIPT_LINE = re.compile(r"(?P<words>[^()]*)\(\s*(?P<name>[^()\s]+)\s*\)")


def an4(split: str = "all") -> list[Utterance]:
    """List the utterances of AN4: spelled names, numbers and commands (chapter 14).

    The corpus is downloaded on first use, unless the folder ASRLAB_DATA holds it.

    Args:
        split: "train" for 948 utterances, "test" for 130, or "all" for both.

    Returns:
        The utterances, with their words in lower case.

    Examples:
        >>> len(an4("test"))  # doctest: +SKIP
        130
    """
    parts = choose(SPLITS, split, "AN4 split")
    folder = ARCHIVE.fetch()
    paths = {path.stem: path for path in folder.glob(ARCHIVE.patterns[0])}
    utterances = []
    for part in parts:
        transcripts = folder / "etc" / f"an4_{part}.transcription"
        for name, text in read_transcripts(transcripts):
            if name not in paths:
                raise AsrlabError(
                    f"{transcripts} names {name}, which has no WAV file. "
                    f"Remove {folder} to download the corpus again."
                )
            path = paths[name]
            speaker = path.parent.name
            utterances.append(Utterance(name, speaker, text, take=0, path=path))
    return utterances


def read_transcripts(path: Path) -> list[tuple[str, str]]:
    """The name and the lower-case text from each line of the form `WORDS (name)`."""
    transcripts = []
    for number, line in enumerate(read_text(path).lower().splitlines(), 1):
        if found := TRANSCRIPT_LINE.fullmatch(line.strip()):
            words = [word for word in found["words"].split() if word not in ("<s>", "</s>")]
            transcripts.append((found["name"], " ".join(words)))
        elif line.strip():
            raise AsrlabError(
                f"Line {number} of {path} is not a transcript. Write it as: WORDS (file name)"
            )
    if not transcripts:
        raise AsrlabError(f"{path} holds no transcripts. Copy or download it again.")
    return transcripts
