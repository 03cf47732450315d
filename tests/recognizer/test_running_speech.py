"""Digits inside sentences: the measure of them, and what the default model hears."""

from shutil import which

import pytest

from asrlab import corpora
from asrlab.recognizer import Recognizer
from benchmarks.running_speech import Tally, fewest_errors, tally
from data.recipes.synthesis import espeak
from tests.conftest import lacking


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


@pytest.mark.parametrize("voice", ["en-gb", "en-us"])
@pytest.mark.parametrize(
    ("said", "heard"),
    [
        ("The code is four seven one nine, thank you.", "four seven one nine"),
        ("nine nine nine", "nine nine nine"),
        ("My number is oh seven six five.", "oh seven six five"),
        ("Press six and then stop.", "six"),
    ],
)
def test_the_default_model_hears_the_digits_of_a_sentence(digits, voice, said, heard):
    if not which("espeak-ng"):
        lacking("espeak-ng is not installed")
    assert digits.recognize(espeak(said, voice, pace=1)).text == heard


@pytest.mark.parametrize("voice", ["john", "ljspeech", "cori"])
def test_it_hears_the_one_digit_of_a_bundled_sentence(digits, voice):
    sound = corpora.synthetic_audio(f"{voice}/sentence_1")  # seven people sit beside the sea
    assert digits.recognize(sound).text == "seven"
