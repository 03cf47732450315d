"""How well the template recognizers do on real voices (FSDD).

    python -m benchmarks.accuracy [--development]

Each speaker enrols takes 5 to 9 of every digit, and is tested on takes 0 to 4. Settings are chosen
with --development, which tests on takes 10 to 49 instead.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from asrlab import audio, corpora
from asrlab.corpora import Utterance
from asrlab.decoding import Confusions, WordErrors, confusions, word_errors
from asrlab.matching import TemplateRecognizer

FIRST_TEMPLATE_TAKE = 5
TEST_TAKES, DEVELOPMENT_TAKES = range(5), range(10, 50)
STRINGS_PER_SPEAKER = 50


@dataclass(frozen=True)
class Speaker:
    recognizer: TemplateRecognizer
    tests: list[Utterance]


def speakers(templates_per_word: int, test_takes: range = TEST_TAKES) -> Iterator[Speaker]:
    utterances = corpora.fsdd()
    for name in sorted({utterance.speaker for utterance in utterances}):
        own = [utterance for utterance in utterances if utterance.speaker == name]
        recognizer = TemplateRecognizer()
        for utterance in own:
            if 0 <= utterance.take - FIRST_TEMPLATE_TAKE < templates_per_word:
                recognizer.enroll(utterance.text, utterance.read())
        yield Speaker(recognizer, [utterance for utterance in own if utterance.take in test_takes])


def isolated_words(group: list[Speaker]) -> Confusions:
    return confusions(
        (test.text, speaker.recognizer.match(test.read()).word)
        for speaker in group
        for test in speaker.tests
    )


def digit_strings(group: list[Speaker], pause: float) -> WordErrors:
    """Strings of 3 to 7 of a speaker's takes, drawn at random and joined."""
    random = np.random.default_rng(0)
    errors = WordErrors(0, 0, 0, 0)
    for speaker in group:
        for _ in range(STRINGS_PER_SPEAKER):
            drawn = random.choice(len(speaker.tests), random.integers(3, 8), replace=False)
            takes = [speaker.tests[index] for index in drawn]
            string = audio.join([take.read() for take in takes], pause=pause)
            heard = speaker.recognizer.match_connected(string).words
            errors += word_errors([take.text for take in takes], heard)
    return errors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--development", action="store_true")
    takes = DEVELOPMENT_TAKES if parser.parse_args().development else TEST_TAKES
    for templates in (1, 5):
        group = list(speakers(templates, takes))
        print(f"Isolated digits, {templates} a word: {isolated_words(group)}")
    for pause in (0.0, 0.2):
        print(f"Strings, 5 a word, pauses of {pause} s: {digit_strings(group, pause)}")


if __name__ == "__main__":
    main()
