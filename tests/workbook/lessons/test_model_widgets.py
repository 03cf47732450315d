"""The widgets of chapters 00 and 10 to 15, and what the lessons claim about them."""

import io

import numpy as np
import pytest
import soundfile

from asrlab import AsrlabError, corpora, models, widgets
from asrlab.audio import Audio
from asrlab.decoding import Decoder
from asrlab.models import Discrete, Hmm, MarkovChain
from asrlab.recognizer import Recognizer
from asrlab.workbook.lessons.any_result import trace_of
from asrlab.workbook.lessons.chapters import chapters
from tests.decoding.test_decoder import NETWORKS
from tests.random_models import random_frames, random_hmm
from tests.widget_calls import block, call, shown

AXES = ("F1", "F2")
MOVES = {(0, 1): 1, (1, 1): 0.5, (1, 2): 0.4, (1, 3): 0.1, (2, 2): 0.6, (2, 3): 0.3, (2, 4): 0.1}
SIX = Hmm(
    MarkovChain.from_arcs(4, MOVES | {(3, 3): 0.4, (3, 4): 0.6, (4, 4): 0.5, (4, 5): 0.5}),
    Discrete("HVQ", [[0.8, 0.1, 0.1], [0.1, 0.8, 0.1], [0.2, 0.1, 0.7], [0.7, 0.1, 0.2]]),
)


@pytest.fixture(scope="module")
def toy():
    return corpora.toy_language()


def results(seed):
    random = np.random.default_rng(seed)
    hmms = {word: random_hmm(random, "discrete", int(random.integers(1, 3))) for word in "abc"}
    frames, pause = random_frames(random, "discrete", 6), random_hmm(random, "discrete", 1)
    yield from (run(hmms["a"], frames) for run in (models.forward, models.backward, models.viterbi))
    for network in NETWORKS.values():
        options = {"beam": 6, "silence": pause, "word_penalty": 1} if seed % 2 else {}
        yield Decoder(network, hmms, language_weight=2, **options).decode(frames, keep_working=True)


@pytest.mark.parametrize("seed", range(6))
def test_the_working_that_is_shown_gives_every_cell(seed):
    for result in results(seed):
        trace = trace_of(result)
        cells = {cell.at: cell for cell in trace.cells()}
        assert len(cells) == np.isfinite(trace.total).sum()
        for cell in list(cells.values())[1:]:
            totals = [way.total for way in cell.candidates]
            combined = np.logaddexp.reduce(totals) if trace.keeps == "sum" else max(totals)
            assert cell.value == pytest.approx(combined)
            assert trace.keeps == "sum" or totals[cell.winner] == pytest.approx(cell.value)
            for way in cell.candidates:
                assert way.previous == cells[way.source].value
                assert sum(term.value for term in way.terms) == pytest.approx(way.total)
        path = [point for retreat in trace.backtrace for point in retreat.points]
        assert [cells[at].candidates[cells[at].winner].source for at in path[:-1]] == path[1:]
        assert shown(widgets.step(result))["blocks"]


def test_the_last_jug_is_viterbis_score_and_the_winner_is_always_the_fullest():
    stepper = block(shown(widgets.trellis_stepper(SIX, "HVVQHH")), "stepper")
    jugs, score = stepper["jugs"], models.viterbi(SIX, "HVVQHH").log_likelihood
    assert stepper["cells"][-1]["value"] == f"−{-score:.2f}"
    assert (jugs["levels"][0], max(jugs["levels"])) == (0, 1)
    for cell, level, poured in list(
        zip(stepper["cells"], jugs["levels"], jugs["poured"], strict=True)
    )[1:]:
        assert poured[cell["winner"]] == level == max(poured)


def test_editing_the_observations_and_the_transitions_changes_the_path():
    panel = widgets.trellis_stepper(SIX, "HVVQHH")
    assert "1 2 2 4," in shown(panel, observations="hvvh")["summary"]
    moves = shown(panel)["settings"]["a"]
    moves[2][3] = ""
    assert "Row 2 of the transitions adds up to 0.9" in shown(panel, a=moves)["problem"]
    moves[2][2] = "0,4"
    assert "1 2 3 4," in shown(panel, a=moves)["summary"]
    assert "cannot emit “<”" in shown(panel, observations="<b>")["problem"]
    assert "takes 3 frames" in shown(panel, observations="H")["problem"]
    assert "No path" in shown(widgets.trellis_stepper(SIX, "H", "forward"))["summary"]
    assert shown(panel, observations="HV" * 100)["blocks"]


def test_the_priors_turn_the_test_point_from_i_to_e(toy):
    panel = widgets.gaussian_classifier(toy.train.vowels, toy.priors, axes=AXES, test=(645, 1760))
    assert "“i”" in shown(panel)["summary"]
    assert "“e”" in shown(panel, priors=True)["summary"]


def test_an_unseen_pair_is_impossible_until_it_is_smoothed():
    panel = widgets.ngram_counter("we hear why\nyou are here", "we hear you")
    assert "probability 0, and perplexity ∞" in shown(panel)["summary"]
    assert "∞" not in shown(panel, smoothing="witten-bell", order="3")["summary"]
    assert "<b>" in block(shown(panel, text="<b> =SUM(1)"), "table")["columns"]
    assert "no words" in shown(panel, text=" ")["problem"]


def test_a_decoding_without_its_working_gets_a_message():
    with pytest.raises(AsrlabError, match="keep_working=True"):
        widgets.step(Decoder(NETWORKS["loop"], dict.fromkeys("abc", SIX)).decode("HVQH"))


def test_the_stages_share_a_time_axis_and_each_word_can_be_played():
    panel = widgets.recognizer_stages(Recognizer.load(), "john/string_0")
    stages = block(shown(panel), "stages")
    assert len({stage["chart"]["x"]["high"] for stage in stages["stages"]}) == 1
    assert {one["page"] for one in [*stages["stages"], stages["last"]]} <= {
        one.path.name for one in chapters()
    }
    (reply,) = call(panel, "play", {"index": 1})
    clip, word = soundfile.info(io.BytesIO(reply["buffers"][0])), stages["words"][1]
    assert (word["word"], clip.duration) == (
        "two",
        pytest.approx(word["end"] - word["start"], abs=0.03),
    )
    for samples in (
        np.zeros(16000),
        np.ones(450),
        np.random.default_rng(0).normal(size=16000 * 40),
    ):
        assert "no words" in repr(
            widgets.recognizer_stages(Recognizer.load(), Audio(samples, 16000))
        )
