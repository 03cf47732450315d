"""Digits inside sentences: how many the default model finds, and how many it invents.

    python -m benchmarks.running_speech [--test] [--curve] [FILE ...]

It needs the four corpora of data/README.md, espeak-ng and Piper (see sentences.py). Choose settings
without --test, which is for the end. That needs Debian's festival, festvox-kdlpc16k,
asterisk-core-sounds-en and asterisk-core-sounds-en-wav.
The sentences are kept in build/sentences, so that every run hears the same ones.
"""

import argparse
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from asrlab.decoding import word_errors
from asrlab.recognizer import Recognizer
from asrlab.recognizer._examples import Example
from asrlab.recognizer.evaluation import RESAMPLES
from benchmarks.sentences import development_sentences, test_sentences
from data.recipes.sources import SOUNDS_LIKE, VOCABULARY
from data.recipes.stages import DATA, Run

PENALTY_STEPS = (-12, -8, -4, 0, 4, 8, 12)  # from the model's own background penalty


class Tally(NamedTuple):
    """A sentence counts in one pair: it has lone digits, or a string, or no digit."""

    lone_found: float = 0
    lone_said: float = 0
    string_errors: float = 0
    string_words: float = 0
    false_digits: float = 0
    minutes: float = 0


def fewest_errors(said: Sequence[str], heard: Sequence[str]) -> int:
    """In the digits of a sentence. A word that sounds like a digit may be heard as it, or not."""
    choices = [
        [word] if word in VOCABULARY else ["", SOUNDS_LIKE[word]]
        for word in said
        if word in VOCABULARY or word in SOUNDS_LIKE
    ]
    return min(word_errors(" ".join(one), heard).errors for one in product(*choices))


def tally(said: Sequence[str], heard: Sequence[str], seconds: float) -> Tally:
    places = [n for n, word in enumerate(said) if word in VOCABULARY]
    if not places:
        return Tally(false_digits=fewest_errors(said, heard), minutes=seconds / 60)
    if 1 in np.diff(places):
        return Tally(string_errors=fewest_errors(said, heard), string_words=len(places))
    digits = [said[n] for n in places]
    found = sum(min(digits.count(word), heard.count(word)) for word in set(digits))
    return Tally(lone_found=found, lone_said=len(digits))


def summary(tallies: Sequence[Tally]) -> str:
    """The three rates, each with a 95% interval from drawing the sentences again."""
    cells = []
    for pairs, scale in zip(np.hsplit(np.array(tallies), 3), (100, 100, 1), strict=True):
        pairs = pairs[pairs[:, 1] > 0]
        if not len(pairs):
            cells.append("")
            continue
        draws = np.random.default_rng(0).choice(pairs, (RESAMPLES, len(pairs))).sum(axis=1)
        low, high = scale * np.quantile(draws[:, 0] / draws[:, 1], [0.025, 0.975])
        count, total = pairs.sum(axis=0)
        cells.append(f"{scale * count / total:.1f} ({low:.0f} to {high:.0f}) in {total:.3g}")
    return "".join(f"{cell:28}" for cell in cells)


def tallies(model: Recognizer, sentences: Sequence[Example]) -> list[Tally]:
    return [
        tally(one.words, model.recognize(one.audio).words, one.audio.duration) for one in sentences
    ]


def report(name: str, model: Recognizer, sentences: Sequence[Example], curve: bool) -> None:
    titles = "% of lone digits found", "% word errors in strings", "false digits a minute"
    print(f"{name:26}", "".join(f"{title:28}" for title in titles))
    found = tallies(model, sentences)
    for source in dict.fromkeys(one.speaker for one in sentences):
        own = [row for row, one in zip(found, sentences, strict=True) if one.speaker == source]
        print(f"  {source:24}", summary(own))
    print(f"  {'all':24}", summary(found))
    for step in PENALTY_STEPS * curve:
        penalty = model.settings.background_penalty + step
        changed = model.changed(background_penalty=penalty, beam=model.settings.beam + step)
        print(f"  {f'background penalty {penalty:g}':24}", summary(tallies(changed, sentences)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", help="models to score beside the shipped one")
    parser.add_argument("--test", action="store_true", help="use the test's voices")
    parser.add_argument("--curve", action="store_true", help="try other background penalties")
    options = parser.parse_args()
    kept = Run("sentences", DATA.parent / "build" / "sentences", is_tiny=False)
    if options.test:
        sentences = kept.stage("test", test_sentences)
    else:
        sentences = kept.stage("development", development_sentences)
    for name in ["digits", *options.files]:
        report(name, Recognizer.load(name), sentences, options.curve)


if __name__ == "__main__":
    main()
