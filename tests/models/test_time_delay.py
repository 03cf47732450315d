"""The time-delay network, against sums over single frames and against its own claims of reach."""

import numpy as np
import pytest
from scipy.special import log_softmax

from asrlab import AsrlabError, corpora, widgets
from asrlab.audio import Audio
from asrlab.features.endpoints import trim
from asrlab.models.network import Layer
from asrlab.models.time_delay import TimeDelayNetwork
from asrlab.recognizer import Recognizer
from asrlab.recognizer.stream import Draft
from tests.models.reach import measured_context
from tests.widget_calls import block, shown

OFFSETS, DELAYS = [-1, 0, 1], [[-2, 1], [-4, -1]]


@pytest.fixture(scope="module")
def network():
    random = np.random.default_rng(0)
    shapes = [(6, 16), (32, 16), (32, 16), (16, 3)]
    layers = [Layer(random.normal(0, 0.3, one), random.normal(0, 0.3, one[1])) for one in shapes]
    mean, spread = np.array([1.0, -2.0]), np.array([2.0, 0.5])
    return TimeDelayNetwork(layers, np.array(OFFSETS), mean, spread, np.array(DELAYS))


@pytest.mark.parametrize("count", [1, 3, 12])
def test_it_equals_the_recursion_that_defines_it(network, count):
    frames = np.random.default_rng(1).normal(size=(count, 2))

    def units(level, t):
        t = min(max(t, 0), count - 1)
        if level == 0:
            return (frames[t] - network.mean) / network.spread
        weights, biases = network.layers[level - 1]
        below = np.concatenate([units(level - 1, t + d) for d in [OFFSETS, *DELAYS][level - 1]])
        return np.maximum(below @ weights + biases, 0) + (units(level - 1, t) if level > 1 else 0)

    weights, biases = network.layers[-1]
    expected = [log_softmax(units(3, t) @ weights + biases) for t in range(count)]
    np.testing.assert_allclose(network.log_posteriors(frames), expected)


def test_its_context_is_exactly_the_frames_that_matter(network):
    assert network.context == measured_context(network, seed=2) == (7, 2)


def test_a_draft_scores_its_pieces_as_it_would_the_whole_and_waits_little():
    model, sound = Recognizer.load().model, corpora.synthetic_audio("john/string_5")
    assert model.reach * model.step <= 0.15 < model.memory * model.step
    # The first piece has the loudest frame, against which the others are measured.
    frames = model.front_end(sound)
    ends = np.arange(frames[:, 0].argmax() * model.step + 0.3, sound.duration + 0.1, 0.1)
    in_pieces, at_once = Draft(model, 0), Draft(model, 0)
    assert len(ends) > 3
    assert all(in_pieces.follow(sound, end) for end in ends)
    assert at_once.follow(sound, ends[-1])
    # The front end takes away the mean of the samples so far, which moves a little.
    assert in_pieces.search.best == pytest.approx(at_once.search.best, abs=0.1)


def test_damaged_delays_get_a_message(tmp_path):
    Recognizer.load().save(tmp_path / "model.npz")
    with np.load(tmp_path / "model.npz") as stored:
        arrays = dict(stored)
    delays = arrays.pop("network.delays")
    for damaged in (None, delays[1:], delays[:, :1], delays * np.nan, delays.ravel()):
        extra = {} if damaged is None else {"network.delays": damaged}
        np.savez(tmp_path / "model.npz", **arrays, **extra)
        with pytest.raises(AsrlabError, match="damaged"):
            Recognizer.load(tmp_path / "model.npz")


def test_a_word_with_fewer_frames_than_states_is_heard_and_drawn_within_its_recording():
    digits, word = Recognizer.load(), trim(corpora.synthetic_audio("john/six_2"))
    for seconds in (0.14, 0.3):
        size = round(seconds * word.rate)
        kept = [piece[: size // 7] for piece in np.array_split(word.samples, 7)]
        quick = Audio(np.concatenate(kept), word.rate)
        (heard,) = digits.changed(reject=0).recognize(quick, isolated=True).times
        assert 0 <= heard.start < heard.end <= quick.duration
        assert block(shown(widgets.recognizer_stages(digits, quick)), "stages")
    assert heard.word == "six"
