"""Every kind of recognizer in the course, on the same two tests and on one thread.

python -m benchmarks.comparison

It needs the four corpora of data/README.md and whisper-tiny, and writes data/comparison.json. The
tests are AN4's test split, and 50 sentences by speakers of speechocean762 who are set aside.
The templates are cut from AN4's training split, where the shipped model aligns its words.
"""

import json
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from threadpoolctl import threadpool_limits

from asrlab import corpora
from asrlab._support.files import shipped_folder
from asrlab.audio import Audio
from asrlab.corpora import Utterance
from asrlab.decoding import WordErrors, word_errors
from asrlab.matching import Template, TemplateRecognizer
from asrlab.recognizer import LetterModel, Recognizer, Whisper
from asrlab.recognizer.recipes import an4_lexicon
from asrlab.recognizer.whisper._download import MEGABYTES
from benchmarks.an4_ladder import TIED
from data.recipes.make_letters import an4
from data.recipes.sources import is_digit_string, speech_commands, speechocean

TEMPLATES_A_WORD, SENTENCES = 5, 50
WHISPER_HOURS = 680_000  # from its model card


class System(NamedTuple):
    hear: Callable[[Audio], str]
    megabytes: float
    hours: float


def sentences() -> list[Utterance]:
    return [one for one in speechocean()["test"] if not is_digit_string(one)][::8][:SENTENCES]


def hours(utterances: list[Utterance]) -> float:
    return sum(one.read().duration for one in utterances) / 3600


def templates(aligner: Recognizer) -> System:
    recognizer, counts, seconds = TemplateRecognizer(), Counter[str](), 0.0
    for one in corpora.an4("train")[::-3]:
        if any(counts[word] < TEMPLATES_A_WORD for word in one.text.split()):
            for word, start, end in aligner.align(sound := one.read(), one.text).words:
                if counts[word] < TEMPLATES_A_WORD and end - start > 0.2:
                    frames = recognizer.front_end(sound.cut(start, end))
                    recognizer.templates.append(Template(word, frames))
                    counts[word], seconds = counts[word] + 1, seconds + end - start
    size = 4 * sum(one.frames.size for one in recognizer.templates) / 1e6
    return System(
        lambda sound: " ".join(recognizer.match_connected(sound).words), size, seconds / 3600
    )


def of_recognizer(recognizer: Recognizer) -> System:
    with TemporaryDirectory() as folder:
        recognizer.save(path := Path(folder, "model.npz"))
        size = path.stat().st_size / 1e6
    return System(lambda sound: recognizer.recognize(sound).text, size, hours(corpora.an4("train")))


def systems() -> dict[str, System]:
    hybrid, letters, whisper = Recognizer.load("an4"), LetterModel.load(), Whisper.load()
    recipe = replace(TIED, adapts=False)
    heard = (
        an4()["train"] + speechocean()["train"] + corpora.fsdd("train") + speech_commands()["train"]
    )
    spelling = (
        (shipped_folder("data") / "models" / "letters.npz").stat().st_size / 1e6,
        hours(heard),
    )
    return {
        "Templates": templates(hybrid),
        "GMM-HMM": of_recognizer(Recognizer.train(corpora.an4("train"), an4_lexicon(), recipe)),
        "Hybrid": of_recognizer(hybrid),
        "CTC, greedy": System(letters.spell, *spelling),
        "CTC, with the bigram": System(
            partial(letters.spell, language=hybrid.model.language), *spelling
        ),
        "Whisper": System(
            lambda sound: whisper.recognize(sound).text, MEGABYTES["whisper-tiny"], WHISPER_HOURS
        ),
    }


def main() -> None:
    tests = {"an4": corpora.an4("test"), "sentences": sentences()}
    sounds = {name: [(one.text, one.read()) for one in own] for name, own in tests.items()}
    minutes = sum(sound.duration for own in sounds.values() for _, sound in own) / 60
    results = {}
    with threadpool_limits(1):
        for name, (hear, megabytes, trained_on) in systems().items():
            hear(sounds["an4"][0][1])
            start = time.process_time()
            errors = {
                test: sum(
                    (word_errors(text, hear(sound)) for text, sound in own), WordErrors(0, 0, 0, 0)
                )
                for test, own in sounds.items()
            }
            seconds = (time.process_time() - start) / minutes
            figures = {"megabytes": megabytes, "hours": trained_on, "seconds": seconds}
            results[name] = {test: asdict(one) for test, one in errors.items()} | {
                key: round(value, 2) for key, value in figures.items()
            }
            print(name, *errors.values(), figures, sep="\n  ", flush=True)
    text = json.dumps({"version": 1, "systems": results}, indent=1)
    (shipped_folder("data") / "comparison.json").write_text(text + "\n", "utf-8")


if __name__ == "__main__":
    main()
