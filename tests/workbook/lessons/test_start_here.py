import numpy as np
import pytest

from asrlab import corpora, widgets
from asrlab.audio import Audio
from asrlab.recognizer import Recognizer
from asrlab.workbook.ui.panel.blocks import spectrogram_strength
from tests.widget_calls import block, shown
from tests.workbook.lessons.test_speech_production import pixels


@pytest.fixture(scope="module")
def stages():
    return block(shown(widgets.recognizer_stages(Recognizer.load("digits"))), "stages")


def test_the_path_climbs_through_the_band_of_each_word_that_is_heard(stages):
    assert stages["rows"][0] == "silence"
    assert {*corpora.DIGITS} <= {*stages["rows"]}
    path = stages["stages"][-1]["chart"]["layers"][-1]
    times, heights = np.array(path["x"], float), np.array(path["y"], float)
    for word in stages["words"]:
        own = heights[(word["start"] < times) & (times < word["end"])]
        assert {*own.astype(int)} == {stages["rows"].index(word["word"])}
        assert (np.diff(own) >= 0).all()
        assert own[-1] - own[0] > (0.2 if word["word"] == "zero" else 0.3)  # one of four strokes


def test_the_end_of_one_lights_up_the_end_of_seven(stages):
    scores = pixels(stages["stages"][-1]["chart"]["layers"][0])
    end = round(50 * (stages["words"][0]["end"] - stages["stages"][-1]["chart"]["x"]["low"]))
    bands = scores[end - 4 : end].reshape(4, len(stages["rows"]), -1)
    lit = {stages["rows"][row] for row in np.flatnonzero(bands[:, :, -5:].max(axis=(0, 2)) > 0.7)}
    assert "seven" in lit
    assert "four" not in lit


def test_zero_and_one_have_several_pronunciations():
    models = Recognizer.load("digits").model.word_models
    ways = {word: sum(models[word].chain.sources == 0) for word in ("zero", "one", "six")}
    assert min(ways["zero"], ways["one"]) > ways["six"] == 1


def test_a_large_vocabulary_gets_no_more_names_than_fit():
    rows = block(shown(widgets.recognizer_stages(Recognizer.load("an4"))), "stages")["rows"]
    assert len(rows) > 100
    assert 5 < sum(map(bool, rows)) <= 13


def test_silence_lies_at_the_bottom_of_the_speech_detector():
    panel = widgets.recognizer_stages(Recognizer.load("digits"), Audio(np.zeros(16000), 16000))
    chart = block(shown(panel), "stages")["stages"][1]["chart"]
    assert set(chart["layers"][-1]["y"]) == {chart["y"]["low"]}


def test_silence_draws_a_blank_spectrogram_and_soft_speech_a_full_one():
    rounding = np.random.default_rng(0).integers(-1, 2, 16000) / 32768
    for samples in (np.zeros(16000), rounding):
        assert spectrogram_strength(Audio(samples, 16000)).max() < 0.1
    word = corpora.synthetic_audio("john/six_0")
    assert spectrogram_strength(Audio(word.samples / 10, word.rate)).max() > 0.9
