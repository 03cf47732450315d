"""The widgets of chapter 16, used as its text says."""

import math

import numpy as np
import pytest

from asrlab import widgets
from asrlab.decoding import determinize, parse_fst
from asrlab.workbook.lessons.catalogue import EXERCISES
from asrlab.workbook.lessons.finite_state_transducers.drawing import _gaps
from asrlab.workbook.lessons.finite_state_transducers.layout import Link
from tests.widget_calls import block, panel_of, shown


def labels(view):
    chart = [one for one in view["blocks"] if one["kind"] == "charts"][-1]["charts"][0]
    return sorted(
        text for one in chart["layers"] if one["kind"] == "arrows" for text in one["texts"]
    )


def test_the_first_machine_reads_refuses_and_grows():
    panel = panel_of(16, "fst_explorer")
    text = shown(panel)["settings"]["text"]
    assert "“you”. Its weight is 1.2 + 0 + 0 = 1.2" in shown(panel, input="i u")["summary"]
    assert "not accepted" in shown(panel, input="i")["summary"]
    grown = shown(panel, text=f"{text}\n0 5 a are 2\n5 4 e <eps>", input="a e")
    assert "writes “are”" in grown["summary"] and "a:are/2" in labels(grown)
    assert "Line 1" in shown(panel, text="0 x a a")["problem"]
    assert "never settles" in shown(panel, text="0 0 <eps> a\n0", input="")["problem"]
    chain = "\n".join(f"{n} {n + 1} a" for n in range(50))
    assert "too many to draw" in block(shown(panel, text=f"{chain}\n50"), "note")["text"]


def test_composition_drops_here_and_trims_the_starred_pair():
    panel = panel_of(16, "composition_stepper(L")
    assert labels(shown(panel)) == ["a:are/0.92", "i:you/0.51"]
    assert (
        "(1,1): The first moves alone, which gives u:ε, to (0,1)" in shown(panel, step=2)["summary"]
    )
    assert [one for one in labels(shown(panel, step=9)) if "you" in one] == ["i:you", "i:you/0.51"]
    panel = panel_of(16, "composition_stepper(parse")
    assert "(0,1*): No move is possible" in shown(panel, step=3)["summary"]
    assert labels(shown(panel, step=5)) == ["a:ε", "ε:x"]


def test_determinization_pays_its_debts_at_the_second_vowel():
    panel = panel_of(16, "determinization_stepper")
    assert {"u:you/0.3", "e:here"} < set(labels(shown(panel, step=2)))
    owing = widgets.determinization_stepper(parse_fst("0 1 a x\n0 2 a y\n2 1 b <eps>\n1"), step=2)
    assert "ε:x" in labels(shown(owing))


def test_the_graph_follows_its_lexicon():
    panel = panel_of(16, "graph_builder")
    start = shown(panel)
    assert sum(one.startswith("f:") for one in labels(start)) == 2
    assert sum(one.startswith("f:") for one in labels(shown(panel, show="det"))) == 1
    more = {
        "lexicon": start["settings"]["lexicon"] + "\ntoo t uw",
        "grammar": "(four | five) (two | too)",
    }
    assert "cannot be determinized" in shown(panel, **more)["problem"]
    assert shown(panel, marks=True)["summary"].startswith("Heard “four t")
    assert "“no” has no pronunciation" in shown(panel, grammar="no")["problem"]
    assert "Choose from: aa" in shown(panel, lexicon="no n oh")["problem"]
    too_long = shown(panel, lexicon="no n ow", grammar="no " * 100)["problem"]
    assert "allow shorter sentences" in too_long and "beam" not in too_long
    own = {"lexicon": "yes Y EH1 S\nno N OW1\nnine N AY1 N", "grammar": "yes | no | nine"}
    heard = shown(panel, **own, speech={"source": "synthetic", "id": "cori/nine_0"})
    assert block(heard, "headline")["text"] == "nine"


def test_the_exercises_agree_with_the_library():

    two = parse_fst("0 1 a a 0.4\n1 3 a a 0.6\n0 2 a a 1.5\n2 3 a a 0.5\n3")
    assert EXERCISES["semiring-by-hand"].model_answer == pytest.approx(two.total("log"))
    made = determinize(parse_fst("0 1 i you 1.2\n0 2 i here 3\n1 3 u <eps>\n2 3 e <eps> 0.5\n3"))
    (weight,) = (arc.weight for arc in made.arcs if arc.input == "e")
    assert EXERCISES["determinize-by-hand"].model_answer == pytest.approx(weight)
    weights = [[math.inf] * 4 for _ in range(4)]
    for i, j, _, _, weight in two.arcs:
        weights[i][j] = weight
    assert EXERCISES["all-paths-code"].model_answer(np.array(weights)) == pytest.approx(
        two.total("log")
    )


def test_a_steep_arrow_starts_nearer_to_a_wide_state_than_a_level_one():
    texts, places = ["any/1.01", "1", "2"], np.array([[0, 0], [0, 100], [200, 0]])
    steep, level = (_gaps(Link(0, end, "a"), 0, texts, places) for end in (1, 2))
    assert steep == pytest.approx([20, 20])
    assert level == pytest.approx([45.4, 20])
