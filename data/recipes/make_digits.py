"""Train the shipped model `digits` on four corpora. data/README.md says where to get them.

python -m data.recipes.make_digits
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from asrlab import corpora
from asrlab.corpora import DIGITS, Utterance
from asrlab.corpora.download import data_folder
from asrlab.decoding import read_lexicon
from asrlab.models.ngrams import END, START, NgramModel
from asrlab.recognizer import Recognizer
from asrlab.recognizer.background import background_model
from asrlab.recognizer.embedded_training import Trainer
from asrlab.recognizer.examples import Example, read_examples
from asrlab.recognizer.model import Model
from asrlab.recognizer.network_training import NetworkTrainer
from asrlab.recognizer.recipes import DIGITS_RECIPE, an4_lexicon
from asrlab.recognizer.scorers import Scorer
from asrlab.recognizer.settings import SearchSettings
from asrlab.recognizer.training import train_model
from data.recipes.practice import FRONT_END, VOCABULARY, Practice

COMMANDS = ("zero", "one", "five", "eight", "up", "down", "left", "right", "go")
MIXTURES_RECIPE = replace(DIGITS_RECIPE, tied_states=600)
BACKGROUND_WEIGHT = 2.0  # More would make a long word dear, and so split a digit off it.
TRAINING_SEARCH = SearchSettings(language_weight=4, word_penalty=7, background_penalty=15)
SEARCH = replace(TRAINING_SEARCH, word_penalty=0, background_penalty=55, beam=80, reject=0.05)
FIRST_DIGIT = 1 / 1000  # times as likely as a digit that follows another


def by_speaker(utterances: list[Utterance], **parts: slice) -> dict[str, list[Utterance]]:
    """Each of `parts` gets that slice of the speakers, and "train" gets the rest."""
    speakers = sorted({one.speaker for one in utterances})
    homes = {speaker: part for part, chosen in parts.items() for speaker in speakers[chosen]}
    return {
        part: [one for one in utterances if homes.get(one.speaker, "train") == part]
        for part in ("train", *parts)
    }


def speechocean() -> dict[str, list[Utterance]]:
    found = corpora.folder(data_folder() / "speechocean762" / "train")
    return by_speaker(found, tune=slice(3, None, 12), test=slice(0, None, 6))


def speech_commands() -> dict[str, list[Utterance]]:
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


def lexicon() -> dict[str, list[tuple[str, ...]]]:
    """Both lexicons' pronunciations, without the marks of stress."""
    merged = read_lexicon(data_folder() / "speechocean762" / "resource" / "lexicon.txt")
    for word, ways in an4_lexicon().items():
        merged.setdefault(word, []).extend(map(tuple, ways))
    return {
        word: [tuple(re.sub(r"\d", "", phone) for phone in way) for way in ways]
        for word, ways in merged.items()
    }


def examples() -> Iterator[Example]:
    """Each has the name of its corpus in place of its speaker."""
    sources = {
        "fsdd": corpora.fsdd("train"),
        "an4": corpora.an4("train"),
        "speech_commands": speech_commands()["train"],
        "speechocean762": speechocean()["train"],
    }
    utterances = [replace(one, speaker=name) for name, own in sources.items() for one in own]
    return read_examples(utterances, 16000)


def first_alignment() -> tuple[Model, Trainer, Sequence[Example]]:
    """Mixtures give the tied states, and the labels that the network starts from."""
    teachers = []

    def no_network(teacher: NetworkTrainer) -> Scorer:
        teachers.append(teacher)
        return teacher.trainer.mixtures

    model = train_model(examples(), lexicon(), MIXTURES_RECIPE, True, no_network)
    return model, teachers[0].trainer, teachers[0].examples


def in_strings(flat: NgramModel) -> NgramModel:
    """Digits come in strings. After other speech the search is at the start of a sentence again,
    so a dear first digit keeps the background out of a string, and stray digits out of talk."""
    return NgramModel(
        {**flat.logs, (START, END): flat.logs[END,]}, {(START,): math.log(FIRST_DIGIT)}
    )


def with_network(model: Model, trainer: Trainer, aligned: Sequence[Example]) -> Model:
    from data.recipes.delay_training import train_network  # The benchmarks do without PyTorch.

    background = background_model(trainer.inventory, trainer.tree, VOCABULARY, BACKGROUND_WEIGHT)
    model = replace(model, front_end=FRONT_END, background=background, settings=TRAINING_SEARCH)
    alignments = [(one, trainer.states(n)) for n, one in enumerate(trainer.transcripts)]
    practice = Practice(model, aligned, np.random.default_rng(0))
    model = train_network(model, practice, alignments, trainer.densities)
    return replace(model, language=in_strings(model.language), settings=SEARCH)


if __name__ == "__main__":
    finished = Recognizer(with_network(*first_alignment()))
    finished.save(Path(__file__).parents[1] / "models" / "digits.npz")
