"""The model of other speech: what it is made of, what it turns away, and its file."""

import json
import math

import numpy as np
import pytest

from asrlab import AsrlabError, audio, corpora
from asrlab.decoding import WordNetwork
from asrlab.models.tying import Tree
from asrlab.recognizer import Recipe, Recognizer
from asrlab.recognizer.background import background_model
from asrlab.recognizer.model import no_worse_than_start
from asrlab.recognizer.phones import STAY, Inventory


@pytest.fixture(scope="module")
def digits():
    return Recognizer.load()


def version(recognizer, path):
    recognizer.save(path)
    with np.load(path) as stored:
        return json.loads(stored["about"].tobytes())["version"]


def test_a_background_is_the_bigram_of_the_other_words():
    inventory = Inventory.of({"key": "k i", "quay": "k i", "a": "a", "ka": "k a", "kak": "k a k"})
    hmm = background_model(inventory, Tree.untied(len(inventory.phones), 3), ["key"], weight=1)
    assert {inventory.phones[density // 3] for density in hmm.tying} == {"a", "k"}
    np.testing.assert_allclose(hmm.chain.matrix[:-1].sum(axis=1), 1)
    # “ak” is none of them. One of three starts with a, one a goes on to k, and one k ends a word.
    frames = np.zeros((6, len(hmm.emissions)))
    expected = 3 * math.log(1 / 3) + 6 * math.log(1 - STAY)
    assert hmm.path_log_likelihood(frames, [1, 2, 3, 4, 5, 6]) == pytest.approx(expected)


def test_digits_are_picked_out_of_other_speech(digits):
    said = [corpora.synthetic_audio(f"john/{name}") for name in ("sentence_2", "string_1")]
    heard = digits.recognize(audio.join([*said, said[0]], pause=0.3), alternatives=3)
    assert heard.text == "three one four"
    assert heard.alternatives[0].words == heard.words
    assert len({one.words for one in heard.alternatives}) == 3
    before, after = heard.background
    assert before.start < 0.3
    assert before.end == pytest.approx(said[0].duration, abs=0.3)
    assert heard.times[-1].end < after.start


def test_the_penalty_turns_other_speech_into_false_alarms(digits):
    sounds = [one.read() for one in corpora.synthetic("sentence") if "seven" not in one.text]

    def alarms(recognizer):
        return sum(len(recognizer.recognize(sound).words) for sound in sounds)

    assert alarms(digits) <= 2
    assert alarms(digits.changed(background_penalty=1000)) > 10


def test_a_digit_is_as_likely_after_other_speech_as_after_a_digit(digits):
    log = digits.model.network.log_probability
    assert log("five six") - log("five") == pytest.approx(math.log(1 / 12))
    assert log("five") - log("") == pytest.approx(math.log(1 / 12))


@pytest.mark.parametrize("name", ["john/string_0", "ljspeech/string_1", "cori/string_2"])
def test_the_last_digit_settles_in_the_pause_after_it(digits, name):
    sound = corpora.synthetic_audio(name)
    paused = audio.Audio(np.pad(sound.samples, (0, sound.rate)), sound.rate)
    heard = digits.stream().push(audio.add_noise(paused, 35, seed=0))
    assert heard.words
    assert heard.unsettled == 0


def test_a_pause_leads_back_to_the_start_only_where_that_gains_nothing():
    arcs = [(0, 1, "a", -2), (1, 1, "a", -1), (2, 1, "a", -3), (3, 2, "a", -1), (4, 1, "a", -1)]
    arcs += [(1, node, "b", 0) for node in (2, 3, 4)]
    assert no_worse_than_start(WordNetwork(arcs, {0: -1, 1: -1, 2: 0, 3: 0, 4: -2})) == [1]


def test_the_babble_of_a_crowd_gives_no_digits(digits):
    random = np.random.default_rng(0)
    speech = np.concatenate([one.read().samples for one in corpora.synthetic("sentence")])
    for _ in range(10):
        firsts = random.integers(len(speech) - 48000, size=12)
        babble = sum(speech[first : first + 48000] for first in firsts)
        assert digits.recognize(audio.Audio(babble / 12, 16000)).text == ""


def test_the_default_model_has_every_phone_of_english_for_new_words(digits):
    assert len(digits.phones[1:]) == 39
    said = "she sells fresh fish at the market"
    ways = ["sh iy", "s eh l z", "f r eh sh", "f ih sh", "ae t", "dh ah", "m aa r k ah t"]
    wider = digits.with_words({**dict(zip(said.split(), ways, strict=True)), "ring": "r ih ng"})
    dear = wider.changed(word_penalty=30)
    sound = corpora.synthetic_audio("john/sentence_0")
    assert wider.recognize(sound).text == "she sells fresh fish at market"  # as chapter 14 says
    assert dear.recognize(sound).text == "she"
    assert wider.recognize(corpora.synthetic_audio("john/string_1")).text == "three one four"


def test_a_learner_trains_a_background_and_only_new_parts_need_version_2(tmp_path):
    path, takes = tmp_path / "model.npz", corpora.synthetic("word", speaker="john")
    spotter = Recognizer.train(takes[::2], None, Recipe(vocabulary=["six"], background=True))
    strict = Recognizer.train(takes[::4], None, Recipe(skips=False, copies=0))
    spotted = [one.text for one in takes[1::2] if spotter.recognize(one.read()).words]
    assert spotted.count("six") == 4
    assert len(spotted) <= 6  # of 40
    sound = corpora.synthetic_audio("john/string_5")
    for recognizer in (spotter.changed(background_penalty=7), strict.with_words({"x": "six_0"})):
        assert version(recognizer, path) == 2
        again = Recognizer.load(path)
        assert again.settings == recognizer.settings
        assert again.recognize(sound, alternatives=2) == recognizer.recognize(sound, alternatives=2)
    assert again.model.word_models["six"].chain.fewest_frames == 9
    assert version(Recognizer.load("an4"), path) == 1


def test_a_background_that_cannot_be_had_is_refused():
    takes = corpora.synthetic("word", speaker="john")[:8]
    for vocabulary in ([], ["zero"]):
        with pytest.raises(AsrlabError, match="outside the recipe's vocabulary"):
            Recognizer.train(takes, None, Recipe(vocabulary=vocabulary, background=True))
    with pytest.raises(AsrlabError, match="no background"):
        Recognizer.load("an4").changed(background_penalty=5)


@pytest.mark.parametrize("part", ["sources", "targets", "log_a", "tying"])
def test_a_damaged_background_gets_a_message(part, digits, tmp_path):
    digits.save(tmp_path / "model.npz")
    with np.load(tmp_path / "model.npz") as stored:
        arrays, name = dict(stored), f"background.{part}"
    lacking = {key: array for key, array in arrays.items() if key != name}
    for damaged in (
        lacking,
        {**arrays, name: arrays[name][:9]},
        {**arrays, name: np.nan * arrays[name]},
    ):
        np.savez(tmp_path / "model.npz", **damaged)
        with pytest.raises(AsrlabError, match="damaged"):
            Recognizer.load(tmp_path / "model.npz")
