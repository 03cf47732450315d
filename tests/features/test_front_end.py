import json
from dataclasses import FrozenInstanceError

import numpy as np
import pytest
from scipy.fft import dct

from asrlab import AsrlabError, audio, corpora, features
from asrlab.audio import Audio
from asrlab.features import FrontEnd, cepstrum
from asrlab.features.front_end import KINDS, RELATIVE_FLOOR, RELATIVE_WEIGHT
from asrlab.matching import TemplateRecognizer
from benchmarks import feature_comparison

VERSION_1 = (
    '{"version": 1, "kind": "plp", "rate": 8000, "frame_length": 0.025, "frame_step": 0.01, '
    '"preemphasis": 0.97, "window": "hamming", "filters": 20, "low": 0.0, "high": null, '
    '"dynamic_range": null, "order": 12, "coefficients": 13, "lifter": 22, "level": "c0", '
    '"subtract_mean": true, "deltas": 2, "delta_reach": 2, "delta_method": "regression", '
    '"delta_weight": 1.0}'
)


@pytest.fixture(scope="module")
def speech():
    return audio.add_noise(corpora.synthetic_audio("john/sentence_0"), 40)


def test_the_classic_39_features_equal_their_parts(speech):
    static = features.mfcc(speech)
    np.testing.assert_allclose(FrontEnd()(speech), static)
    np.testing.assert_allclose(FrontEnd(kind="lfcc")(speech), features.mfcc(speech, scale="linear"))
    static[:, 0] = np.log(10 ** (features.energy(speech) / 10))
    slopes = features.deltas(static)
    expected = np.hstack([static - static.mean(axis=0), slopes, features.deltas(slopes)])
    np.testing.assert_allclose(
        FrontEnd(level="energy", deltas=2, subtract_mean=True)(speech), expected, atol=1e-9
    )


def test_a_front_end_runs_the_code_that_chapter_03_lists(speech, monkeypatch):
    front_end = FrontEnd(deltas=1)
    usual = front_end(speech)
    listed = cepstrum.cepstra_of_bands
    monkeypatch.setattr(cepstrum, "cepstra_of_bands", lambda B, dct: -listed(B, dct))
    np.testing.assert_array_equal(front_end(speech), -usual)


def test_every_setting_reaches_the_cepstra_and_their_relative_level(speech):
    settings = {
        "rate": 8000,
        "frame_length": 0.03,
        "frame_step": 0.015,
        "preemphasis": 0.9,
        "window": "hann",
        "filters": 18,
        "low": 120,
        "high": 3500,
        "dynamic_range": 60,
    }
    logs = FrontEnd(kind="mel", level="none", **settings)(speech)
    expected = dct(logs, norm="ortho")[:, :9]
    level = logs.mean(axis=1)
    expected[:, 0] = RELATIVE_WEIGHT * np.maximum(level - level.max(), RELATIVE_FLOOR)
    front_end = FrontEnd(level="relative", coefficients=9, lifter=0, **settings)
    np.testing.assert_allclose(front_end(speech), expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_is_finite_stored_and_usable_by_a_recognizer(kind):
    front_end = FrontEnd(
        kind=kind,
        rate=8000,
        filters=np.int64(20),
        level="none",
        deltas=1,
        dynamic_range=65,
        frame_step=0.0128,
    )
    assert FrontEnd.from_json(front_end.to_json()) == front_end
    for samples in (np.zeros(200), np.sin(np.arange(800)), np.int16([3, -4] * 200)):
        assert np.isfinite(front_end(Audio(samples, 8000))).all()
    recognizer, words = TemplateRecognizer(front_end=front_end), ("four", "nine")
    for word in words:
        recognizer.enroll(word, corpora.synthetic_audio(f"john/{word}_7"))
    takes = [corpora.synthetic_audio(f"john/{word}_0") for word in words]
    assert tuple(recognizer.match(take).word for take in takes) == words
    string = recognizer.match_connected(audio.join(takes, pause=0.3), word_penalty=1)
    assert string.words == words
    assert string.times[1][0] == pytest.approx(takes[0].duration + 0.42, abs=0.1)


@pytest.mark.parametrize("kind", sorted(set(KINDS) - {"mel"}))
def test_volume_moves_only_the_level(kind, speech):
    loud, quiet = (FrontEnd(kind=kind)(Audio(speech.samples * gain, 16000)) for gain in (1, 0.1))
    np.testing.assert_allclose(loud[:, 1:], quiet[:, 1:], atol=1e-6)
    assert (loud[:, 0] > quiet[:, 0] + 1).all()


def test_settings_stored_in_version_1_open():
    expected = FrontEnd(kind="plp", rate=8000, filters=20, subtract_mean=True, deltas=2)
    for stored in (
        VERSION_1,
        VERSION_1.replace("8000", "8000.0"),
        VERSION_1.encode("utf-16"),
        VERSION_1.encode("utf-8-sig"),
    ):
        assert FrontEnd.from_json(stored) == expected
    with pytest.raises(FrozenInstanceError):
        expected.kind = "mfcc"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "Update asrlab"),
        ({"colour": "red"}, "colour"),
        ({"kind": "fancy"}, "Choose from"),
        ({"filters": 200}, "filters are empty"),
        ({"high": 9000}, "above half the sampling rate"),
        ({"order": 30}, "too few for order 30"),
        ({"frame_length": 25}, "not ms"),
        ({"window": ["hann"]}, "window"),
        ({"subtract_mean": "false"}, "subtract_mean"),
    ],
)
def test_newer_or_impossible_settings_get_a_message(change, cause):
    with pytest.raises(AsrlabError, match=cause):
        FrontEnd.from_json(json.dumps(json.loads(VERSION_1) | change))


@pytest.mark.parametrize("text", ["", "[]", VERSION_1[:50], b"\xff\x00\x80"])
def test_damaged_settings_get_a_message(text):
    with pytest.raises(AsrlabError, match="not front-end settings"):
        FrontEnd.from_json(text)


def test_the_shipped_comparison_is_what_the_benchmark_measures(fsdd):
    sounds = feature_comparison.trimmed_takes()
    for condition, name in [("within", "MFCC"), ("across", "LPCC")]:
        measured = feature_comparison.measure(feature_comparison.SYSTEMS[name], sounds, condition)
        assert measured.right == pytest.approx(
            corpora.feature_comparison(condition)[name].right, abs=2
        )


def test_what_chapter_08_says_of_the_comparison():
    within, across = (
        {name: 100 * one.accuracy for name, one in corpora.feature_comparison(c).items()}
        for c in ("within", "across")
    )
    cepstra = ["MFCC", "LFCC", "LPCC", "PLP"]
    assert np.ptp([within[name] for name in cepstra]) < 1
    assert (
        min(map(within.get, cepstra))
        > within["LPC, Itakura distance"]
        > within["reflection coefficients"] + 3
    )
    assert round(within["MFCC"] - within["MFCC, no lifter"]) == 1
    assert all(
        abs(within[name] - within["MFCC"]) < 0.5
        for name in within
        if "every" in name or "deltas" in name
    )
    assert within["MFCC, mean subtracted"] < within["MFCC"] - 2
    assert across["MFCC, mean subtracted"] > across["MFCC"] + 2
    assert (max(across, key=across.get), min(cepstra, key=across.get)) == ("LPCC", "MFCC")
    assert round(np.ptp(list(across.values()))) == 12
    assert all(within[name] - across[name] > 25 for name in within)
