"""Compare digit models on development speech, so that no choice needs the test's speakers.

    python -m benchmarks.development [FILE ...]

It needs the four corpora of data/README.md. Each FILE is compared with the shipped model. The
speakers whom data/recipes/sources.py sets aside for tuning give almost no errors as recorded,
so there are harder copies too, and words cut out of sentences.
"""

import argparse
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from asrlab import corpora
from asrlab._support.arrays import Integers
from asrlab.audio import Audio
from asrlab.corpora import DIGITS, Utterance
from asrlab.decoding import word_errors
from asrlab.recognizer import Recognizer
from asrlab.recognizer.evaluation import RESAMPLES
from benchmarks.strangers import RATE, below, in_a_room, noise_alone, noises
from data.recipes.sources import (
    SOUNDS_LIKE,
    VOCABULARY,
    is_digit_string,
    lexicon,
    speech_commands,
    speechocean,
)

ROOMS, STRING_COPIES, NOISE_TRIES = 3, 12, 60
SHORTEST, LONGEST = 0.24, 0.7  # seconds, of a cut word that can pass for a lone one
PACES, NOISE_RANGE = (0.75, 1.5), (0, 8)  # times as fast; decibels below the speech
FADE = 300  # samples


class Trial(NamedTuple):
    """A recording and its altered copies, and the digits that each of them should give."""

    kind: str
    text: str
    sounds: list[Audio]


def cut_words(sentences: Sequence[Utterance]) -> Iterator[tuple[str, Audio]]:
    """The shipped model aligns them, whichever model is scored."""
    aligner, random = Recognizer.load().with_words(lexicon()), np.random.default_rng(0)
    for one in sentences:
        sound = one.read(RATE)
        for word, start, end in aligner.align(sound, one.text).words:
            if end - start >= SHORTEST and (word in DIGITS or end - start < LONGEST):
                samples = sound.cut(start, end).samples.copy()
                samples[-FADE:] *= np.linspace(1, 0, FADE)
                samples = np.pad(samples, RATE // 4)
                hiss = random.normal(0, samples.std() / 100, len(samples))
                yield word, Audio(samples + hiss, RATE)


def trials() -> Iterator[Trial]:
    random, accented = np.random.default_rng(0), speechocean()["tune"]
    kinds = list(noises(accented).values())
    # AN4's digit strings are a test, and so are left out.
    spelled = [one for one in corpora.an4("test") if not {*one.text.split()} <= {*VOCABULARY}]
    lone = [(one.text, one.read(RATE)) for one in speech_commands()["tune"]]
    for word, sound in [*lone, *cut_words([*spelled, *accented])]:
        if word in DIGITS:
            rooms = [in_a_room(sound, kinds[n % len(kinds)], random) for n in range(ROOMS)]
            yield Trial("lone digits", word, [sound, *rooms])
        elif word not in (*VOCABULARY, *SOUNDS_LIKE):
            yield Trial("other words", "", [sound])
    for one in corpora.synthetic("word"):
        yield Trial("synthetic digits", one.text, [one.read(RATE)])
    for one in accented:
        sounds = [one.read(RATE)]
        if not is_digit_string(one):
            yield Trial("other sentences", "", sounds)
            continue
        samples = sounds[0].samples
        for n in range(STRING_COPIES):
            noise = kinds[n % len(kinds)](len(samples), random)
            noisy = samples + below(samples, noise, random.uniform(*NOISE_RANGE))
            rate = round(RATE * random.uniform(*PACES), -2)
            sounds += [Audio(noisy, RATE), Audio(samples, rate)]
        yield Trial("digit strings", one.text, sounds)
    for kind in kinds * NOISE_TRIES:
        yield Trial("noise", "", [noise_alone(kind, random)])


def errors(model: Recognizer, trial: Trial) -> int:
    return sum(word_errors(trial.text, model.recognize(one).text).errors for one in trial.sounds)


def change(differences: Integers) -> str:
    """With a 95% interval. Copies of one recording fail together, so whole trials are drawn."""
    sums = np.random.default_rng(0).choice(differences, (RESAMPLES, len(differences))).sum(axis=1)
    low, high = np.quantile(sums, [0.025, 0.975])
    return f"{differences.sum():+d} ({low:+.0f} to {high:+.0f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*")
    models = {name: Recognizer.load(name) for name in ["digits", *parser.parse_args().files]}
    listed = list(trials())
    kinds = np.array([one.kind for one in listed])
    groups = {kind: kinds == kind for kind in np.unique(kinds)} | {"all": kinds != ""}
    sizes = np.array([len(one.sounds) * max(len(one.text.split()), 1) for one in listed])
    counts = {
        name: np.array([errors(model, one) for one in listed]) for name, model in models.items()
    }
    for name, own in counts.items():
        print(f"{name}: word errors, in so many digits said or sounds without one")
        for kind, chosen in groups.items():
            against = "" if name == "digits" else change((own - counts["digits"])[chosen])
            print(f"  {kind:17}{own[chosen].sum():5} in{sizes[chosen].sum():6}  {against}")


if __name__ == "__main__":
    main()
