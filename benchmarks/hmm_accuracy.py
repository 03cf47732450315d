"""Whole-word HMMs on FSDD: on its official split, and with each speaker left out in turn.

    python -m benchmarks.hmm_accuracy [--development]

Settings are chosen with --development, which uses the training takes alone.
"""

import argparse
import warnings
from collections.abc import Sequence
from functools import cache

import numpy as np

from asrlab import AsrlabWarning, corpora, features, models
from asrlab._support.arrays import Floats
from asrlab.corpora import Utterance
from asrlab.corpora.augmentation import augmented
from asrlab.decoding import confusions

FRONT_END = features.FrontEnd(
    rate=8000,
    filters=20,
    low=100,
    high=3800,
    dynamic_range=65,
    coefficients=10,
    level="relative",
    deltas=2,
)
STATES, SKIP, FLOOR, GAUSSIANS, ROUNDS = 14, 0.1, 0.35, (1, 2, 4), 6


@cache
def versions(one: Utterance) -> tuple[Floats, Floats]:
    """The frames of a take, and of a copy with a random speed, room, channel and noise."""
    sound, random = one.read(), np.random.default_rng(list(one.name.encode()))
    return FRONT_END(sound), FRONT_END(augmented(sound, random).audio)


def train_word(takes: Sequence[Floats]) -> models.Hmm:
    model = models.linear_start(takes, STATES, skip=SKIP, floor=FLOOR)
    for count in GAUSSIANS:
        model = models.baum_welch(model.split(count), takes, rounds=ROUNDS, floor=FLOOR).model
    return model


def results(train: Sequence[Utterance], test: Sequence[Utterance]) -> list[tuple[str, str]]:
    classifier = models.Classifier(
        {
            digit: train_word(
                [take for one in train if one.text == digit for take in versions(one)]
            )
            for digit in corpora.DIGITS
        }
    )
    return [(one.text, classifier.classify(versions(one)[0])) for one in test]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--development", action="store_true")
    train, test = corpora.fsdd("train"), corpora.fsdd("test")
    if parser.parse_args().development:
        train, test = (
            [one for one in train if (one.take % 9 < 2) == held] for held in (False, True)
        )
    warnings.simplefilter("ignore", AsrlabWarning)  # A few copies are too short for the model.
    print("Known speakers:", confusions(results(train, test)), flush=True)
    everything, pairs = train + test, []
    for speaker in sorted({one.speaker for one in everything}):
        others, own = (
            [one for one in everything if (one.speaker == speaker) == held]
            for held in (False, True)
        )
        found = results(others, own)
        print(f"  without {speaker}: {confusions(found).accuracy:.1%}", flush=True)
        pairs += found
    print("Each speaker left out:", confusions(pairs))


if __name__ == "__main__":
    main()
