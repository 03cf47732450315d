"""The convolutional network, against SciPy's correlation and against its own claims of reach."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from asrlab import AsrlabError, corpora
from asrlab.models.convolution import ConvolutionalNetwork, convolved
from asrlab.models.network import Layer
from asrlab.models.time_delay import TimeDelayNetwork
from asrlab.recognizer import Recognizer
from asrlab.recognizer.scorers import Hybrid
from asrlab.workbook.site.live import host
from tests.models.reach import measured_context


def random_layers(*shapes):
    random = np.random.default_rng(0)
    return [Layer(random.normal(0, 0.3, one), random.normal(0, 0.3, one[-1])) for one in shapes]


@pytest.fixture(scope="module")
def network():
    return ConvolutionalNetwork(
        layers=random_layers((20, 16), (32, 16), (16, 3)),
        offsets=np.array([0]),
        mean=np.array([1.0, -2.0]),
        spread=np.array([2.0, 0.5]),
        delays=np.array([[-3, 1]]),
        bands=np.random.default_rng(1).normal(size=(2, 8)),
        kernels=random_layers((3, 4, 1, 6), (5, 3, 6, 5)),
        strides=np.array([2, 1]),
    )


@pytest.fixture
def stored(network, tmp_path):
    """The default recognizer, with this network stretched to its frames and its densities."""
    model, path = Recognizer.load().model, tmp_path / "model.npz"
    size, classes = len(model.scorer.network.mean), model.tree.densities
    stretched = replace(
        network,
        layers=random_layers((20, 16), (32, 16), (16, classes)),
        mean=np.zeros(size),
        spread=np.full(size, 20.0),
        bands=np.random.default_rng(1).normal(0, 0.3, (size, 8)),
    )
    Recognizer(replace(model, scorer=Hybrid(stretched, np.zeros(classes)))).save(path)
    return path


def correlated(units, weights, stride):
    zeros = np.zeros_like(units[:, : (weights.shape[1] - 1) // 2])
    padded = np.concatenate([zeros, units, zeros], axis=1)
    each = [signal.correlate(padded, one, "valid") for one in np.moveaxis(weights, -1, 0)]
    return np.concatenate(each, axis=2)[:, ::stride]


@pytest.mark.parametrize(("bands", "stride"), [(1, 1), (3, 1), (3, 2), (6, 2), (4, 3)])
def test_a_kernel_slides_as_in_scipy(bands, stride):
    random = np.random.default_rng(2)
    units, weights = random.normal(size=(7, 11, 2)), random.normal(size=(3, bands, 2, 4))
    expected = correlated(units, weights, stride)
    np.testing.assert_allclose(convolved(units, weights, stride), expected)


@pytest.mark.parametrize("count", [1, 2, 12])
def test_it_is_a_time_delay_network_on_what_the_kernels_find(network, count):
    frames = np.random.default_rng(3).normal(size=(count, 2))
    spectra = (frames - network.mean) / network.spread @ network.bands
    units = spectra[[0, 0, 0, *range(count), -1, -1, -1], :, None]
    for (weights, biases), stride in zip(network.kernels, network.strides, strict=True):
        units = np.maximum(correlated(units, weights, stride) + biases, 0)
    rest = TimeDelayNetwork(network.layers, network.offsets, np.zeros(20), 1, network.delays)
    expected = rest.log_posteriors(units.reshape(count, 20))
    np.testing.assert_allclose(network.log_posteriors(frames), expected)


def test_its_context_is_exactly_the_frames_that_matter(network):
    assert network.context == measured_context(network, seed=4) == (6, 4)


@pytest.mark.parametrize(
    "name", ["network.bands", "network.strides", "kernel.weights.1", "kernel.biases.1"]
)
def test_damaged_kernels_get_a_message(stored, name):
    assert isinstance(Recognizer.load(stored).model.scorer.network, ConvolutionalNetwork)
    with np.load(stored) as file:
        arrays = dict(file)
    whole = arrays.pop(name)
    for damaged in (None, whole[1:], whole[..., 1:], whole * np.nan, np.stack([whole] * 3)):
        extra = {} if damaged is None else {name: damaged}
        np.savez(stored, **arrays, **extra)
        with pytest.raises(AsrlabError, match="damaged"):
            Recognizer.load(stored)


def test_a_time_delay_network_without_kernels_is_stored_too(tmp_path):
    model = Recognizer.load().model
    size, classes = len(model.scorer.network.mean), model.tree.densities
    layers, steps = random_layers((2 * size, 8), (16, 8), (8, classes)), np.array([-1, 1])
    plain = TimeDelayNetwork(layers, steps, np.zeros(size), np.full(size, 20.0), steps[None])
    Recognizer(replace(model, scorer=Hybrid(plain, np.zeros(classes)))).save(tmp_path / "plain.npz")
    frames = model.front_end(corpora.synthetic_audio("john/six_2"))
    found = Recognizer.load(tmp_path / "plain.npz").model.scorer.scores(frames)
    np.testing.assert_allclose(found, plain.log_posteriors(frames), atol=0.02)


def test_the_site_multiplies_by_every_layer_in_its_own_way_and_gets_the_same(stored, monkeypatch):
    model, multiply, used = Recognizer.load(stored).model, host.Weights.__rmatmul__, []
    frames, network = model.front_end(corpora.synthetic_audio("john/six_2")), model.scorer.network
    scorer = host._load(stored).model.scorer

    def watched(weights, inputs):
        used.append(weights.flags.f_contiguous)
        return multiply(weights, inputs)

    monkeypatch.setattr(host.Weights, "__rmatmul__", watched)
    np.testing.assert_allclose(scorer.scores(frames), model.scorer.scores(frames), atol=1e-3)
    assert used == [True] * (len(network.kernels) + len(network.layers))
