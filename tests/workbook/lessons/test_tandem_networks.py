"""What chapter 15 says that its widgets show."""

import re

import numpy as np
import pytest
from scipy.special import log_softmax

from asrlab import AsrlabError, audio, corpora, models, widgets
from asrlab.recognizer import Recognizer
from tests.widget_calls import block, shown

TINY = [([[1, 2], [0.5, -1]], [-0.5, 0.8]), ([[1, -0.5], [-1, 2]], [0, 0])]
CLASSES, AXES = ["/e/", "/i/"], ["F1", "F2"]


@pytest.fixture(scope="module")
def vowels():
    toy = corpora.toy_language()
    parts = toy.train, toy.test
    return [{name: points[::5] for name, points in part.vowels.items()} for part in parts]


def notes(view):
    return " ".join(one["text"] for one in view["blocks"] if one["kind"] == "note")


def drawn_texts(view, chart=0):
    layers = block(view, "charts")["charts"][chart]["layers"]
    return [text for layer in layers for text in layer.get("texts", [])]


def test_one_neuron_is_on_for_two_vowels_at_a_time(vowels):
    scaled = {name: (points - [600, 1400]) / [150, 400] for name, points in vowels[0].items()}
    panel = widgets.neuron_explorer(scaled)

    def lit(v2):
        means = {name: points.mean(axis=0).tolist() for name, points in scaled.items()}
        views = {name: shown(panel, v2=v2, x1=x1, x2=x2) for name, (x1, x2) in means.items()}
        return {name for name, view in views.items() if not view["summary"].endswith("h = 0.")}

    assert (lit(2), lit(0)) == ({"e", "i"}, {"a", "i"})


def finite_differences(x):
    """In the order of the drawing: by layer, by input, and by unit."""

    def loss(layers):
        (first, u), (second, w) = layers
        return -log_softmax(second @ np.maximum(first @ np.array(x) + u, 0) + w)[1]

    for n, i, j in np.ndindex(2, 2, 2):
        layers = [(np.array(weights, float), biases) for weights, biases in TINY]
        before = loss(layers)
        layers[n][0][j, i] += 1e-7
        yield (loss(layers) - before) / 1e-7


@pytest.mark.parametrize("x", [[1, 0.5], [1, 1.5], [-0.4, 0.3]])
def test_the_drawn_derivatives_are_the_finite_differences(x):
    texts = drawn_texts(shown(widgets.backprop_stepper(TINY, x, CLASSES, "/i/", start=8)))
    drawn = [float(text[4:].replace("−", "-")) for text in texts if text.startswith("∂")]
    assert drawn == pytest.approx(list(finite_differences(x)), abs=0.0051)


def test_each_step_has_the_numbers_of_the_lesson():
    panel = widgets.backprop_stepper(TINY, [1, 0.5], CLASSES, "/i/")
    ends = ["= 0.5.", "h = 0.8.", "= 0.1.", "= 0.27.", "= 1.31.", "= −0.73.", "−0.73.", "= −1.83."]
    for step, end in enumerate([*ends, "−1.83.", "was 1.31, and is now 0.26."]):
        assert notes(shown(panel, step=step)).endswith(end)
    assert "is now 1.31" in notes(shown(panel, rate=0))
    assert "Unit 2 is off, so g = 0." in notes(shown(panel, step=7, x2=1.5))
    assert drawn_texts(shown(panel, step=8)).count("∂ = 0") == 4
    assert "z = ?" in drawn_texts(shown(panel, step=1))


def results(panel, **changes):
    """The training loss, the test loss, and the percentage that is right."""
    return [float(one) for one in re.findall(r"\d+\.?\d*", notes(shown(panel, **changes)))]


def test_the_regions_grow_unless_the_network_or_the_rate_is_wrong(vowels):
    panel = widgets.network_trainer(*vowels, axes=AXES)
    assert results(panel)[2] < 30
    assert results(panel, epoch=5)[2] > 90
    loss, _, right = results(panel, epoch=30)
    assert right == pytest.approx(97, abs=1)
    assert results(panel, hidden="1")[2] == pytest.approx(70, abs=2)
    assert results(panel, hidden="8", rate="0.0003")[0] == pytest.approx(1.5, abs=0.05)
    assert results(panel, rate="3")[0] > 2 * loss


def test_wrong_labels_are_learned_by_heart(vowels):
    train, names = vowels[0], list(vowels[0])
    flawed = {
        name: np.vstack([train[name][:8], train[names[k - 1]][-2:]]) for k, name in enumerate(names)
    }
    panel = widgets.network_trainer(flawed, vowels[1], axes=AXES, hidden=[64, 64], epochs=150)
    early, late = results(panel, epoch=5), results(panel, epoch=150)
    assert late[0] < early[0] / 2
    assert late[1] > 2 * early[1]
    assert early[2] > 90
    assert late[2] == pytest.approx(80, abs=4)


def test_watching_a_training_gives_each_epoch_and_changes_nothing():
    examples, history = [([0, 0, 9, 9], [0, 0, 1, 1])], []
    models.fit_network(examples, 2, passes=3, watch=history.append)
    outputs = [network.log_posteriors([1, 8]) for network in history]
    assert len({output.tobytes() for output in outputs}) == 4
    alone = models.fit_network(examples, 2, passes=3).model
    np.testing.assert_array_equal(outputs[-1], alone.log_posteriors([1, 8]))


def test_the_posteriorgram_spells_the_digits_and_noise_takes_the_weak_phones():
    machine = Recognizer.load("an4")
    assert "351 → 384 → 384 → 384 → 300, 546,348" in repr(machine.model.scorer.network)
    texts = drawn_texts(shown(widgets.posteriorgram(machine, "john/string_5")), 1)
    assert texts[16:0:-1][:5] == ["sil", "hh", "w", "ah", "n"]
    # The opening “hh” lies beside its row's name, so it has no label of its own.
    assert " ".join(texts[17:]) == "w ah n s ih k s w w ah n ey t z iy r uw ow"
    sound = corpora.synthetic_audio("john/string_5")
    clean, noisy = (machine.phone_posteriors(audio.add_noise(sound, snr)) for snr in (60, 0))
    assert machine.phones[clean[12].argmax()] == "hh"
    for phone in "nsktz":
        column = machine.phones.index(phone)
        shares = noisy[clean.argmax(axis=1) == column].mean(axis=0)
        assert shares.argmax() == (column if phone == "n" else 0), phone


def test_networks_remove_a_third_and_a_half_of_the_errors_on_an4():
    ladder = corpora.an4_ladder("flat")
    left = [ladder[name].errors / ladder["tied triphones"].errors for name in ("tandem", "hybrid")]
    assert left == pytest.approx([2 / 3, 1 / 2], abs=0.05)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: widgets.backprop_stepper(TINY[:1], [1, 2], CLASSES, "/i/"), "two layers"),
        (lambda: widgets.backprop_stepper(TINY, [1, 2], CLASSES, "/a/"), "/a/"),
        (lambda: widgets.neuron_explorer([[1, 2]]), "named groups"),
        (
            lambda: widgets.network_trainer(
                dict.fromkeys("ab", np.eye(2)), dict.fromkeys("ba", np.eye(2)), axes=AXES
            ),
            "same names",
        ),
    ],
)
def test_bad_input_gets_a_sentence(make, message):
    with pytest.raises(AsrlabError, match=message):
        make()
