"""Digits inside sentences: the measure of them, and what the default model hears."""

from shutil import which

import pytest

from asrlab import corpora
from asrlab.recognizer import Recognizer
from benchmarks.running_speech import Tally, fewest_errors, tally
from data.recipes.synthesis import espeak
from tests.conftest import lacking

VOICES = ["en-gb", "en-us"]
MISLABELLED = pytest.mark.xfail(
    reason="The recipe labels the vowel of eSpeak's “nine” as “n”: see data/README.md", strict=True
)


@pytest.fixture(scope="module")
def digits():
    return Recognizer.load()


@pytest.mark.parametrize(
    ("said", "heard", "errors"),
    [
        ("go to room four", "four", 0),
        ("go to room four", "two four", 0),
        ("go to room four", "three four", 1),
        ("go to room four", "two", 1),
        ("we won", "one one", 1),
        ("dial oh nine nine", "nine", 2),
    ],
)
def test_a_word_that_sounds_like_a_digit_is_no_error_either_way(said, heard, errors):
    assert fewest_errors(said.split(), heard.split()) == errors


def test_a_sentence_counts_for_its_lone_digits_or_its_string_or_its_false_digits():
    def counted(said, heard):
        return tally(said.split(), heard.split(), seconds=30)

    assert counted("one or one or six", "one six five") == Tally(lone_found=2, lone_said=3)
    assert counted("line five five", "nine five five") == Tally(string_errors=1, string_words=2)
    assert counted("fine for me", "five four") == Tally(false_digits=1, minutes=0.5)


def heard_in(digits, text, voice):
    if not which("espeak-ng"):
        lacking("espeak-ng is not installed")
    return digits.recognize(espeak(text, voice, pace=1)).text


@pytest.mark.parametrize("voice", VOICES)
@pytest.mark.parametrize(
    ("said", "heard"),
    [
        ("The code is four seven one nine, thank you.", "four seven one nine"),
        ("My number is oh seven six five.", "oh seven six five"),
        *((" ".join([word] * 3),) * 2 for word in corpora.DIGITS[:9]),
        pytest.param("nine nine nine", "nine nine nine", marks=MISLABELLED),
    ],
)
def test_the_default_model_hears_a_string_of_digits(digits, voice, said, heard):
    assert heard_in(digits, said, voice) == heard


def test_it_finds_most_lone_digits_in_a_sentence(digits):
    found = [
        word in heard_in(digits, f"Press {word} and then stop.", voice).split()
        for word in corpora.DIGITS
        for voice in VOICES
    ]
    assert sum(found) >= 0.8 * len(found)
