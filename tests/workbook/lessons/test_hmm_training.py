"""The training stepper of chapter 12, and what the lesson claims about it."""

import re

import numpy as np
import pytest

from asrlab import corpora, models, widgets
from tests.widget_calls import block, shown
from tests.workbook.lessons.test_hmm_beer_jugs import SIX

U, A, I_ = 10, 19, 10  # the frames of /u/, /a/ and /i/ in the utterance shown


def stepper(method):
    why = corpora.toy_language().train.words["why"]
    return widgets.training_stepper(why, 3, axes=("F1", "F2"), method=method)


def occupancies(view):
    layers = block(view, "charts")["charts"][-1]["layers"]
    return np.array([layer["y"] for layer in layers if layer["kind"] == "line"])


def frames_of_states(view):
    return occupancies(view).sum(axis=1)


@pytest.mark.parametrize("method", ["viterbi", "baum-welch"])
def test_the_training_stepper_ends_with_the_true_durations(method):
    panel = stepper(method)
    ends = [shown(panel, iteration=30, start=start)["summary"] for start in ("flat", "linear")]
    if method == "viterbi":  # From a flat start, it is left with two states of one frame.
        assert ", 0, 0. " in ends.pop(0)
    for end in ends:
        assert "converged" in end
        stays = [float(number) for number in re.findall(r"\b0\.\d+", end)]
        assert stays == pytest.approx([0.85] * 3, abs=0.05)


def test_viterbi_training_from_a_flat_start_leaves_all_the_vowels_to_state_1():
    panel = stepper("viterbi")
    assert frames_of_states(shown(panel)).tolist() == [U + A + I_ - 2, 1, 1]
    assert "run out" not in repr(panel)
    assert frames_of_states(shown(panel, iteration=30)).tolist() == [U + A + I_ - 2, 1, 1]
    end = shown(panel, start="linear")
    assert (frames_of_states(end).tolist(), end["last_step"]) == ([U, A, I_], 3)


def test_ties_after_a_flat_start_do_not_depend_on_rounding():
    why = corpora.toy_language().train.words["why"]
    for scale in (1, 1 + 1e-13, 3):
        takes = [scale * one for one in why]
        trained = models.viterbi_training(models.flat_start(takes, 3), takes).model
        stay = 1 - len(takes) / sum(len(one) - 2 for one in takes)
        assert trained.chain.matrix.diagonal()[1:-1] == pytest.approx([stay, 0, 0])


def test_baum_welch_slopes_from_the_start_and_fits_two_or_four_states():
    panel = stepper("baum-welch")
    first, _, last = np.diff(occupancies(shown(panel)))
    assert first.max() <= 0 <= last.min()
    two, four = (frames_of_states(shown(panel, iteration=30, states=count)) for count in (2, 4))
    assert two == pytest.approx([U + A, I_], abs=0.1)
    assert four == pytest.approx([U, A - 0.5, 1, I_ - 0.5], abs=0.2)


def test_the_occupancy_that_the_text_works_out():
    alpha, beta = (np.exp(run(SIX, "HVVQHH").grid) for run in (models.forward, models.backward))
    assert (alpha[4, 3], beta[4, 3], beta[5, 3]) == pytest.approx((0.031, 0.0903, 0.21), abs=5e-5)
    assert alpha[4] @ beta[4] == pytest.approx(0.00327, abs=5e-6)
    assert models.occupancy(SIX, "HVVQHH")[3, 2] == pytest.approx(0.86, abs=0.005)
