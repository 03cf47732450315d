"""A stream must end where `recognize` does, and show words long before that."""

import gc
import tracemalloc
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from asrlab import AsrlabError, audio, corpora
from asrlab.audio import Audio
from asrlab.features.endpoints import band_levels
from asrlab.recognizer import Recognition, Recognizer

STORED = Path(__file__).parents[1] / "stored"
MODELS = ["digits", "an4", *(STORED / f"version_1_{kind}.npz" for kind in ("gmm", "tandem"))]


def quiet(seconds):
    return Audio(np.zeros(round(16000 * seconds)), 16000)


def in_a_room(*sounds):
    return audio.add_noise(audio.join([quiet(1), *sounds, quiet(1)]), 30)


def pieces(sound, seconds):
    size = round(seconds * sound.rate)
    return [
        Audio(sound.samples[first : first + size], sound.rate)
        for first in range(0, len(sound.samples), size)
    ]


@pytest.fixture(scope="module")
def strings():
    return audio.join([one.read() for one in corpora.synthetic("string", speaker="john")], pause=1)


@pytest.mark.parametrize(
    ("model", "rate"), [*zip(MODELS, [48000, 16000, 44100, 8000], strict=True)]
)
def test_a_stream_ends_as_recognize_does_wherever_it_was_cut(model, rate, strings):
    recognizer, sound = Recognizer.load(model), in_a_room(strings).resample(rate)
    assert sound.duration > 20
    cuts = [0, 0, 1, 2, 130, *np.random.default_rng(0).integers(len(sound.samples), size=25)]
    stream = recognizer.stream()
    for first, after in pairwise([*sorted(cuts), None]):
        so_far = stream.push(Audio(sound.samples[first:after], rate))
    whole = recognizer.recognize(sound)
    assert len(whole.words) > 20
    assert stream.finish() == whole == stream.finish()
    assert so_far.times[:3] == whole.times[:3]
    assert [one.start for one in so_far.times] == sorted(one.start for one in so_far.times)


@pytest.mark.parametrize("model", ["digits", "an4"])
def test_a_word_shows_as_it_ends_and_stays_once_it_is_settled(model):
    recognizer, sound = Recognizer.load(model), in_a_room(corpora.synthetic_audio("john/string_5"))
    stream = recognizer.stream()
    steps = [stream.push(piece) for piece in pieces(sound, 0.1)]
    final = stream.finish()
    assert final.text == "one six one eight zero"
    for count, word in enumerate(final.times, 1):
        shown = next(
            n for n, one in enumerate(steps, 1) if one.words[:count] == final.words[:count]
        )
        assert word.start < 0.1 * shown < word.end + 0.3
        assert steps[-1].times[count - 1][1:3] == pytest.approx(word[1:3], abs=0.1)
    settled = [one.words[: len(one.words) - one.unsettled] for one in steps]
    assert all(words == final.words[: len(words)] for words in settled)
    assert len(settled[-1]) >= 4
    assert any(one.unsettled for one in steps)


@pytest.mark.parametrize("rate", [8000, 44100])
def test_levels_that_were_measured_piece_by_piece_are_those_of_the_whole(rate, strings):
    stream, sound = Recognizer.load().stream(), in_a_room(strings).cut(0, 18).resample(rate)
    for piece in pieces(sound, 0.3):
        stream.push(piece)
    assert stream._segmenter.start > 0
    assert stream._levels == pytest.approx(band_levels(stream._segmenter.held()), abs=0.01)


def test_the_noise_before_the_first_word_leaves_no_words_behind():
    """Until speech comes, a relative level takes the room for the loudest sound."""
    stream = Recognizer.load(STORED / "version_1_gmm.npz").stream()
    sound = in_a_room(quiet(1), corpora.synthetic_audio("john/six_0"))
    texts = [stream.push(piece).text for piece in pieces(sound, 0.1)]
    assert set(texts[:20]) == {""}
    assert texts[-1] == stream.finish().text == "six"


def test_a_stream_holds_no_more_after_minutes_than_after_one(strings):
    stream, held = Recognizer.load().stream(), []
    stream.push(strings)  # This loads the compiled loops.
    tracemalloc.start()
    for _ in range(8):
        for piece in pieces(strings, 12):
            stream.push(piece)
        gc.collect()
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert max(held[4:]) - max(held[:4]) < strings.samples.nbytes


def test_a_stream_names_what_it_cannot_take_and_loses_nothing():
    recognizer, sound = Recognizer.load(), corpora.synthetic_audio("john/string_5")
    assert recognizer.stream().finish() == Recognition(())
    stream = recognizer.stream()
    stream.push(sound.cut(0, 1))
    for wrong, message in [(sound.samples, "Expected Audio"), (sound.resample(8000), "one sampl")]:
        with pytest.raises(AsrlabError, match=message):
            stream.push(wrong)
    stream.push(sound.cut(1, 9))
    assert stream.finish() == recognizer.recognize(sound)
    with pytest.raises(AsrlabError, match="finished"):
        stream.push(sound)
