"""The commands that train, evaluate and run a recognizer, and that fetch its corpora."""

import json
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

from tqdm import tqdm

from asrlab import audio, corpora
from asrlab._arrays import choose
from asrlab._files import expand_pattern, require_writable
from asrlab.corpora import Utterance
from asrlab.corpora.archives import ARCHIVES
from asrlab.decoding import read_lexicon
from asrlab.errors import AsrlabError, AsrlabWarning
from asrlab.models import read_arpa
from asrlab.recognizer import Recipe, Recognizer, evaluate
from asrlab.recognizer.recipes import CORPORA, Corpus

MOST_WORDS = 1000  # A larger lexicon is a general dictionary, and not the words to be heard.


@contextmanager
def warnings_as_lines() -> Iterator[None]:
    with warnings.catch_warnings(action="always", category=AsrlabWarning):
        warnings.showwarning = lambda message, *_, **__: tqdm.write(
            f"asrlab: {message}", sys.stderr
        )
        yield


def _corpus(name: str) -> Corpus:
    """A name comes before a folder, which ./NAME still gives."""

    def own(_split: str) -> Sequence[Utterance]:
        if not Path(name).is_dir():
            raise AsrlabError(f"{name} is not a folder. Give one, or one of: {', '.join(CORPORA)}.")
        return corpora.folder(name)

    return CORPORA.get(name) or Corpus(own, lambda: None, Recipe())


def recognize(files: Sequence[str], model: str, isolated: bool) -> int:
    recognizer, status = Recognizer.load(model), 0
    files = [file for name in files for file in expand_pattern(name)]
    for file in tqdm(files, leave=False, unit="file", delay=2, disable=None):
        try:
            sound = audio.read(file, recognizer.front_end.rate)
            tqdm.write(f"{file}\t{recognizer.recognize(sound, isolated=isolated).text}", sys.stdout)
        except AsrlabError as error:
            tqdm.write(f"asrlab: {error}", sys.stderr)
            status = 1
    return status


def train(name: str, output: Path, lexicon: Path | None) -> int:
    require_writable(output)
    corpus = _corpus(name)
    entries, utterances = read_lexicon(lexicon) if lexicon else {}, corpus.utterances("train")
    if len(entries) > MOST_WORDS:
        said = {word for one in utterances for word in one.text.split()}
        entries = {word: entries.get(word, []) for word in sorted(said)}
    if lexicon:
        corpus = corpus._replace(lexicon=lambda: entries)
    recognizer = corpus.train(utterances, progress=True)
    recognizer.save(output)
    print(f"Saved {output}: {recognizer}")
    return 0


def score(
    name: str,
    model: str | None,
    language: Path | None,
    *,
    isolated: bool,
    adapt: bool,
    as_json: bool,
) -> int:
    recognizer = Recognizer.load(model or ("an4" if name == "an4" else "digits"))
    if language:
        recognizer = recognizer.changed(language=read_arpa(language))
    utterances = _corpus(name).utterances("test")
    result = evaluate(recognizer, utterances, isolated=isolated, adapt=adapt, progress=True)
    errors, scored = result.errors, len(result.outcomes)
    figures = {
        "wer": errors.rate,
        "errors": errors.errors,
        **asdict(errors),
        "interval": result.interval,
    }
    about = {"utterances": scored, "skipped": len(utterances) - scored, "adapted": result.adapted}
    how = f"{scored} utterances{', adapted to each speaker' * result.adapted}"
    print(json.dumps(figures | about) if as_json else f"{how}: {result}")
    return 0


def download(name: str) -> int:
    needs = {key: [archive] for key, archive in ARCHIVES.items()} | {"digits": [*ARCHIVES.values()]}
    for archive in choose(needs, name, "corpus to download"):
        print(f"{archive.name} is in {archive.fetch()}")
    return 0
