"""The widgets of chapter 17, used as its text says."""

import numpy as np
import pytest

from asrlab import models
from asrlab.workbook.lessons.catalogue import EXERCISES
from tests.widget_calls import block, panel_of, shown


def test_the_network_first_says_nothing_and_then_spells_in_spikes():
    panel = panel_of(17, "ctc_trainer")

    def curves(epoch):
        view = shown(panel, epoch=epoch)
        blank, letters, _ = block(view, "charts")["charts"][1]["layers"]
        letters = np.array(letters["y"], float).reshape(-1, len(blank["y"]) + 1)[:, :-1]
        return block(view, "headline")["text"], np.array(blank["y"]), letters

    assert curves(0)[1].max() < 0.2
    text, blank, _ = curves(2)
    assert text == "nothing" and blank.mean() > 0.6
    text, blank, letters = curves(30)
    assert text == "six" and (blank > 0.5).mean() > 0.6
    assert (letters > 0.5).sum(axis=1).max() <= 3


def test_the_search_shows_the_sums_that_the_text_works_out():
    panel = panel_of(17, "prefix_stepper(posteriors, symbols, beam=3, frame")
    first = block(shown(panel), "table")["rows"][0]
    assert (first["name"], first["texts"][0]) == ("“t”", "0.6 × 0.4 = 0.24")
    assert first["texts"][1] == "0.6 × 0.4 + 0.3 × 0.4 = 0.36"
    tied = block(shown(panel), "table")["rows"][1:4]
    assert [one["texts"][2:] for one in tied] == [["0.12", "kept"]] * 2 + [["0.12", "dropped"]]
    end = shown(panel, frame=5)
    assert block(end, "table")["rows"][0]["texts"][2] == "0.392"
    assert end["summary"] == "The search ends on “to”. Greedy decoding gives “too”."


def test_the_language_model_turns_the_end_round():
    panel = panel_of(17, "language=prefers_too")
    assert [one["name"] for one in block(shown(panel), "table")["rows"][:2]] == ["“to”", "“too”"]
    assert "“too” 0.028, “to” 0.016. The search ends on “too”" in shown(panel)["summary"]
    assert "ends on “to”" in shown(panel, language=False)["summary"]


def test_the_letter_model_fails_on_a_sentence_as_the_text_says():
    view = shown(panel_of(17, "speller"), speech={"source": "synthetic", "id": "john/sentence_2"})
    greedy, searched, hybrid = (one["text"] for one in view["blocks"] if one["kind"] == "headline")
    assert "p" in greedy and "t" in greedy and "paper ticket" not in f"{greedy} {searched} {hybrid}"


def test_the_exercises_agree_with_the_library():
    signal = 0.4 - models.ctc(np.log([[0.6, 0.4]] * 2), "-a", "a").targets[0, 1]
    assert EXERCISES["ctc-gradient-by-hand"].model_answer == pytest.approx(signal)
    narrow = shown(panel_of(17, "beam=3, frame"), beam=1, frame=5)
    assert narrow["summary"] == "The search ends on “to”. Greedy decoding gives “too”."
