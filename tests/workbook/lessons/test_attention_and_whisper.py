"""The widgets of chapter 18, used as its text says, and with no weights at hand."""

import numpy as np
import pytest

from asrlab import AsrlabError, models
from asrlab.recognizer.whisper import _download as files
from asrlab.workbook.lessons.catalogue import EXERCISES
from tests.widget_calls import block, panel_of, shown

OTHER = {"source": "synthetic", "id": "cori/sentence_0"}


@pytest.fixture(autouse=True)
def no_weights(monkeypatch):
    monkeypatch.setattr(files, "cached", lambda name: None)


def test_a_long_query_picks_one_key_and_a_short_one_all():
    panel = panel_of(18, "attention_explorer")
    assert block(shown(panel), "table")["rows"][0]["texts"][1:5] == ["3", "2.12", "8.34", "0.798"]
    assert shown(panel, q1=-4, q2=-2)["summary"].endswith("= 60.")
    assert shown(panel, q1=0, q2=0)["summary"].endswith("= 30.")


def test_the_attention_moves_from_left_to_right_and_the_is_a_rival():
    panel = panel_of(18, "ljspeech/sentence_2")
    views = [shown(panel, token=n) for n in range(1, 6)]
    peaks = [np.argmax(block(one, "charts")["charts"][1]["layers"][1]["y"]) for one in views]
    assert peaks == sorted(set(peaks))
    table = block(views[2], "table")
    assert table["columns"][1:3] == ["␣a", "␣the"]
    assert table["rows"][0]["shades"][1] == pytest.approx(1 / 3, abs=0.03)


def test_padding_cures_the_loop():
    panel = panel_of(18, "padded=False")
    assert "sea 7 People”" in shown(panel, token=8)["summary"]
    assert (
        block(shown(panel, padded=True), "headline")["text"] == "Seven people sit beside the sea."
    )


def test_the_headline_is_the_whole_text_from_the_first_token_on():
    view = shown(panel_of(18, "ljspeech/sentence_2"))
    assert block(view, "headline")["text"].lower() == "pick up a paper ticket."
    assert view["summary"].startswith("Token 1 of")


def test_nothing_is_downloaded_until_the_button_is_pressed(monkeypatch):
    asked = []

    def download(name, progress):
        asked.append(name)
        raise AsrlabError("The connection failed.")

    monkeypatch.setattr(files, "download", download)
    view = shown(panel := panel_of(18, "word_timer"), speech=OTHER)
    assert block(view, "asking")["control"]["label"] == "Download Whisper (151 MB)" and not asked
    assert shown(panel, download=1)["blocks"][-1]["text"] == "The connection failed."
    assert block(shown(panel, speech={**OTHER, "id": "cori/one_0"}), "asking") and len(asked) == 1


def test_the_exercises_agree_with_the_library():
    keys = [[1, 1, 0, 0], [0, 0, 1, 1]]
    output = models.attention(keys[:1], keys, [[10], [20]]).outputs.item()
    assert EXERCISES["attention-by-hand"].model_answer == pytest.approx(output)
    x = np.random.default_rng(0).normal(size=(5, 3))
    backwards = models.attention(x[::-1], x[::-1], x[::-1]).outputs
    assert backwards == pytest.approx(models.attention(x, x, x).outputs[::-1])
