"""Train a time-delay network to spell, from recordings and their texts alone (chapter 17)."""

import math
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Integers, as_frames, require_count, require_number
from asrlab.errors import AsrlabError
from asrlab.models.ctc import ctc
from asrlab.models.network import WARM_UP, Adam, Layer, Numbers, forward_pass
from asrlab.models.time_delay import TimeDelayNetwork, spliced

Spelled: TypeAlias = Sequence[tuple[ArrayLike, str]]

OFFSETS, DECAY = (-1, 0, 1), 0.05


class Epoch(NamedTuple):
    """`loss` is the mean over the examples during the epoch, and NaN before the first."""

    network: TimeDelayNetwork
    loss: float


def ctc_gradients(
    network: TimeDelayNetwork, batch: Spelled, symbols: Sequence[str]
) -> tuple[float, list[Layer]]:
    """The summed loss of some utterances, which are heard in a row, and its gradient."""
    utterances = [network.scaled(frames) for frames, _ in batch]
    (first, *middle, last), steps = network.layers, [network.offsets, *network.delays]
    units, inputs, outputs = np.concatenate(utterances), [], []
    for n, (weights, biases) in enumerate([first, *middle]):
        inputs.append(spliced(units, steps[n]))
        outputs.append(np.maximum(inputs[n] @ weights + biases, 0))
        units = outputs[n] + units if n else outputs[n]
    log_y = forward_pass([last], units).log_posteriors

    pieces = np.split(log_y, np.cumsum([len(one) for one in utterances])[:-1])
    results = [ctc(own, symbols, text) for own, (_, text) in zip(pieces, batch, strict=True)]
    g = np.exp(log_y) - np.concatenate([one.targets for one in results])  # y - γ
    g = np.where(abs(g) > 1e-12, g, 0).astype(units.dtype)  # Tinier numbers are slow to use.

    gradient, g = [Layer(units.T @ g, g.sum(axis=0))], g @ last.weights.T
    for n in reversed(range(len(inputs))):
        own = g * (outputs[n] > 0)
        gradient.append(Layer(inputs[n].T @ own, own.sum(axis=0)))
        if n > 0:  # A layer's input also went round it, so that g stays.
            g += _unspliced(own @ middle[n - 1].weights.T, steps[n])
    return sum(one.loss for one in results), gradient[::-1]


def _unspliced(signals: Numbers, offsets: Integers) -> Numbers:
    """Hand each part of a spliced row back to the row that it came from."""
    reach, parts = int(abs(offsets).max()) + 1, np.hsplit(signals, len(offsets))
    total = np.zeros((len(signals) + 2 * reach, parts[0].shape[1]), signals.dtype)
    for offset, part in zip(offsets, parts, strict=True):
        total[reach + offset :][: len(part)] += part
    total[reach] += total[:reach].sum(axis=0)
    total[-reach - 1] += total[-reach:].sum(axis=0)
    return total[reach:-reach]


def fit_ctc(
    examples: Spelled | Callable[[int], Spelled],
    symbols: Sequence[str],
    *,
    width: int = 32,
    reaches: Sequence[int] = (2, 4),
    passes: int = 40,
    batch: int = 4,
    rate: float = 0.01,
    seed: int = 0,
    optimizer: Callable[[Sequence[Layer]], Adam] = Adam,
) -> Iterator[Epoch]:
    """Learn from pairs of (frames, text). Gives the network as it starts, and after each epoch.

    `symbols` has the blank first. There is a layer of `width` units, and then one for each of
    `reaches`, which looks that many frames to either side. A minibatch has `batch` utterances.
    `examples` may be a function that gives fresh ones for each epoch.

    >>> *_, last = fit_ctc([([0, 0, 9, 0], "a"), ([0, 0, 0, 0], "")], "-a")
    >>> last.loss < 0.5
    True
    """
    for count in (width, passes, batch, len(reaches), *reaches):
        require_count(count, "width, reach, or number of layers, passes or utterances in a batch")
    require_number(rate, "learning rate")
    fresh = examples if callable(examples) else lambda n: examples
    if not (listed := fresh(0)):
        raise AsrlabError("There are no examples. Give pairs of frames and their text.")
    random = np.random.default_rng(seed)
    network = untrained(listed, len(symbols), width, reaches, random)
    descent = optimizer(network.layers)
    yield Epoch(deepcopy(network), np.nan)
    for n in range(passes):
        if n > 0:
            listed = fresh(n)
        total = 0.0
        for chosen, share in minibatches(listed, batch, n, passes, random):
            loss, slopes = ctc_gradients(network, chosen, symbols)
            descent.step(slopes, rate * share, DECAY)
            total += loss
        yield Epoch(deepcopy(network), total / len(listed))


def minibatches(
    examples: Spelled, size: int, epoch: int, passes: int, random: np.random.Generator
) -> Iterator[tuple[Spelled, float]]:
    """Those of one epoch, each with its share of the learning rate, which rises and then falls."""
    count = math.ceil(len(examples) / size)
    for index, chosen in enumerate(np.array_split(random.permutation(len(examples)), count)):
        done = (epoch + (index + 0.5) / count) / passes
        yield [examples[k] for k in chosen], min(done / WARM_UP, 1, 2 * (1 - done))


def untrained(
    examples: Spelled, classes: int, width: int, reaches: Sequence[int], random: np.random.Generator
) -> TimeDelayNetwork:
    utterances = [as_frames(frames, "list of frames") for frames, _ in examples]
    if len({one.shape[1] for one in utterances}) > 1:
        raise AsrlabError("The examples' frames differ in their dimensions. Use one front end.")
    frames = np.concatenate(utterances)

    def layer(inputs: int, outputs: int, gain: float) -> Layer:
        weights = random.normal(0, gain / inputs**0.5, (inputs, outputs))
        return Layer(weights.astype(np.float32), np.zeros(outputs, np.float32))

    # The layers' outputs add up, so each starts small.
    middle = [layer(2 * width, width, 1 / len(reaches) ** 0.5) for _ in reaches]
    layers = [layer(len(OFFSETS) * frames.shape[1], width, 1), *middle, layer(width, classes, 0.1)]
    mean, spread, delays = (
        frames.mean(axis=0),
        frames.std(axis=0) + 1e-6,
        np.outer(reaches, [-1, 1]),
    )
    return TimeDelayNetwork(layers, np.array(OFFSETS), mean, spread, delays)
