"""What chapter 14 says that its widgets show."""

import numpy as np
import pytest

from asrlab import corpora, widgets
from asrlab.recognizer import Recognizer
from tests.widget_calls import block, shown


@pytest.fixture(scope="module")
def machine():
    return Recognizer.load("an4")


def nodes(view):
    layers = block(view, "charts")["charts"][0]["layers"]
    return [text for layer in layers if layer["kind"] == "nodes" for text in layer["texts"]]


def test_a_word_is_its_phones_states_in_a_row(machine):
    panel = widgets.word_model(machine, "six")
    assert shown(panel)["summary"] == "s1 s2 s3 ih1 ih2 ih3 k1 k2 k3 s1 s2 s3"
    assert len(shown(panel, word="Zero")["blocks"]) == 2
    assert "“hello” has no pronunciation" in shown(panel, word="hello")["problem"]
    assert "Type one word" in shown(panel, word=" ")["problem"]
    assert len(machine.phones[1:]) == 33
    assert machine.model.decoder(False, True).start().expansion.states > 1000


def test_the_drawn_way_down_a_tree_ends_at_the_state_that_the_decoder_uses(machine):
    panel = widgets.decision_tree(machine, "five", state=4)
    assert block(shown(panel), "note")["text"].count("?") == 1
    assert "State 1 of #-ay+#" in shown(panel, word="i", state=1)["summary"]
    for word in ("five", "nine", "september"):
        for state, density in enumerate(machine.model.word_models[word].tying, 1):
            way_down = shown(panel, word=word, state=state)["blocks"][1]["charts"][0]["layers"][-1]
            assert way_down["texts"][-1] == str(density)


def test_adapting_to_its_own_guesses_brings_the_childrens_vowels_home():
    panel = widgets.adaptation_stepper()
    assert shown(panel)["summary"].startswith("25 of 120")
    last = shown(panel, iteration=12)
    assert last["summary"].startswith("0 of 120")
    assert "F1′ = 0.61 F1" in last["blocks"][-1]["text"]


def test_the_lattice_holds_the_right_sentence_and_the_posteriors_of_the_text(machine):
    panel = widgets.dictation(machine, "cori/string_7", show="lattice")
    listed = [row["name"] for row in block(shown(panel), "table")["rows"]]
    assert listed[0] == "h four zero nine six three"
    assert listed[2] == "eight four zero nine six three"
    assert listed[1].endswith(" e")
    assert f"{listed[2]} e" not in listed
    other = widgets.dictation(machine, "cori/string_5", show="lattice")
    assert {"one 0.78", "four 0.22", "c 1.00", "r 1.00"} <= set(nodes(shown(other)))
    assert len(block(shown(other, beam=0), "table")["rows"]) >= 1


def test_words_are_rejected_and_added(machine):
    panel = widgets.dictation(machine, "john/sentence_1")
    assert "people" not in shown(panel)["summary"]
    assert "“seven p c”" in shown(panel, reject=0.7)["summary"]
    assert "“seven c”" in shown(panel, reject=0.85)["summary"]
    typed = "people p iy p ah l\nsit s ih t\nBeside b ih s ay d"
    assert "“seven people sit beside c”" in shown(panel, reject=0, words=typed)["summary"]
    assert "no words" in shown(panel, reject=1)["summary"]
    assert "“x” has no pronunciation" in shown(panel, words="x")["problem"]


def test_any_transcript_is_forced_on_if_its_states_fit(machine):
    aligner = widgets.aligner(machine, "john/string_0", "four two")
    assert shown(aligner, text="four nine two")["summary"] == "f ao r n ay n t uw"
    assert "“<b>” has no pronunciation" in shown(aligner, text="<b>")["problem"]
    assert "shortest path" in shown(aligner, text="seven " * 30)["problem"]


def test_the_usual_beam_makes_no_search_error_on_the_digit_strings(machine):
    strings = [one.read() for one in corpora.synthetic("string")]
    narrow, usual, unpruned = (
        [pruned.recognize(sound).text for sound in strings]
        for pruned in (machine.changed(beam=40), machine, machine.changed(beam=1e6))
    )
    assert machine.settings.beam == 120
    assert narrow != usual == unpruned


def test_at_one_false_alarm_in_five_the_background_misses_fewer_digits():
    curves = {
        name: rows[::-1] if "threshold" in name else rows
        for name, rows in corpora.rejection_curves().items()
    }
    misses = {name: np.interp(0.2, rows[:, 1], rows[:, 2]) for name, rows in curves.items()}
    assert misses == pytest.approx(
        {"confidence threshold": 0.08, "background model": 0.03}, abs=0.01
    )
    assert curves["confidence threshold"][-1, 1:] == pytest.approx([0.85, 0.03], abs=0.01)
