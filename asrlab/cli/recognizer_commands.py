"""The commands that train, evaluate and run a recognizer, and that fetch its corpora."""

import json
import sys
import warnings
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path

from tqdm import tqdm

from asrlab import audio
from asrlab._support.arrays import choose
from asrlab._support.files import expand_pattern, require_writable
from asrlab._support.progress import with_bar
from asrlab._support.words import spoken_words
from asrlab.corpora import Utterance
from asrlab.corpora._archives import ARCHIVES
from asrlab.corpora._listing import some
from asrlab.corpora.own import read_own
from asrlab.decoding import read_lexicon
from asrlab.errors import AsrlabError, AsrlabWarning
from asrlab.models import read_arpa
from asrlab.recognizer import Recipe, Recognizer, Whisper, evaluate
from asrlab.recognizer._examples import Example, read_examples
from asrlab.recognizer.evaluation import listener
from asrlab.recognizer.recipes import CORPORA
from asrlab.recognizer.whisper import _download as whisper_files

MOST_WORDS = 1000  # A larger lexicon is a general dictionary, and not the words to be heard.


@contextmanager
def warnings_as_lines() -> Iterator[None]:
    with warnings.catch_warnings(action="always", category=AsrlabWarning):
        warnings.showwarning = lambda message, *_, **__: tqdm.write(
            f"asrlab: {message}", sys.stderr
        )
        yield


def _own(name: str) -> list[Utterance]:
    """A corpus's name comes before a folder, which ./NAME still gives."""
    if not Path(name).exists():
        raise AsrlabError(f"{name} is not a folder. Give one, or one of: {', '.join(CORPORA)}.")
    found = read_own(Path(name))
    print(found, file=sys.stderr)
    return found.utterances


def _in_own_order(utterances: Sequence[Utterance], rate: int) -> list[Example]:
    """Training draws random numbers as it goes, so file names must not decide the order."""
    examples = read_examples(with_bar(utterances, "Reading", True), rate)
    return sorted(examples, key=lambda one: (one.words, zlib.crc32(one.audio.samples.data)))


def _load(model: str) -> Recognizer | Whisper:
    """To name one of the hub's Whispers is to ask for it."""
    if not whisper_files.is_whisper(model):
        return Recognizer.load(model)
    name = whisper_files.short_name(model)
    if name in whisper_files.MEGABYTES and not Path(model).is_dir():
        whisper_files.download(name)
    return Whisper.load(model)


def recognize(files: Sequence[str], model: str, isolated: bool, language: str | None) -> int:
    rate, hear = listener(_load(model), isolated, language)
    status = 0
    files = [file for name in files for file in expand_pattern(name)]
    for file in tqdm(files, leave=False, unit="file", delay=2, disable=None):
        try:
            tqdm.write(f"{file}\t{hear(audio.read(file, rate)).text}", sys.stdout)
        except AsrlabError as error:
            tqdm.write(f"asrlab: {error}", sys.stderr)
            status = 1
    return status


def train(name: str, output: Path, lexicon: Path | None) -> int:
    require_writable(output)
    entries = read_lexicon(lexicon) if lexicon else None
    corpus = CORPORA.get(name)
    recipe = corpus.recipe if corpus else Recipe()
    utterances = corpus.utterances("train") if corpus else _own(name)
    if entries:
        said = dict.fromkeys(word for one in utterances for word in spoken_words(one.text))
        if unknown := [word for word in said if word not in entries]:
            raise AsrlabError(f"{lexicon} has no pronunciation for {some(unknown, 8)}. Add them.")
        if len(entries) > MOST_WORDS:
            entries = {word: entries[word] for word in sorted(said)}
    examples = utterances if corpus else _in_own_order(utterances, recipe.front_end.rate)
    phones = entries or (corpus.lexicon() if corpus else None)
    recognizer = Recognizer.train(examples, phones, recipe, progress=True)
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
    language_code: str | None,
) -> int:
    recognizer = _load(model or ("an4" if name == "an4" else "digits"))
    if language:
        if isinstance(recognizer, Whisper):
            raise AsrlabError(
                "Whisper's decoder is its language model. Leave out --language-model."
            )
        recognizer = recognizer.changed(language=read_arpa(language))
    utterances = CORPORA[name].utterances("test") if name in CORPORA else _own(name)
    said = {word for one in utterances for word in one.text.split()}
    known = said if isinstance(recognizer, Whisper) else set(spoken_words(recognizer.words))
    if unknown := sorted(said - known):
        warnings.warn(f"The model cannot hear {some(unknown, 8)}.", AsrlabWarning, stacklevel=1)
    result = evaluate(
        recognizer,
        utterances,
        isolated=isolated,
        adapt=adapt,
        progress=True,
        language=language_code,
    )
    if name not in CORPORA:  # The interval is drawn at random, and must not follow file names.
        result = replace(result, outcomes=tuple(sorted(result.outcomes, key=lambda one: one[1:3])))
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
    name = name.removeprefix(whisper_files.PUBLISHER)
    if name in whisper_files.MEGABYTES:
        print(f"{name} is in {whisper_files.download(name)[0].parent}")
    for archive in choose(needs | {one: [] for one in whisper_files.MEGABYTES}, name, "download"):
        print(f"{archive.name} is in {archive.fetch()}")
    return 0
