"""Train a time-delay network to spell, from recordings and their texts alone (chapter 17)."""

from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, Integers, as_frames, require_count, require_number
from asrlab.errors import AsrlabError
from asrlab.models.ctc import ctc
from asrlab.models.network import (
    LEAST_SPREAD,
    TINY_SLOPE,
    WARM_UP,
    Adam,
    Layer,
    Numbers,
    forward_pass,
    random_layer,
    relu,
    relu_slope,
    share_done,
    shuffled_batches,
)
from asrlab.models.time_delay import TimeDelayNetwork, spliced

Spelled: TypeAlias = Sequence[tuple[ArrayLike, str]]

OFFSETS = (-1, 0, 1)  # the frames that the first layer looks at
DECAY = 0.05  # how strongly each step pulls the weights towards 0
LAST_LAYER_GAIN = 0.1  # With small weights here, all the symbols start about equally likely.


class Epoch(NamedTuple):
    """`loss` is the mean over the examples during the epoch, and NaN before the first."""

    network: TimeDelayNetwork
    loss: float


def ctc_gradients(
    network: TimeDelayNetwork, batch: Spelled, symbols: Sequence[str]
) -> tuple[float, list[Layer]]:
    """The summed loss of some utterances, which are heard in a row, and its gradient."""
    *hidden, last = network.layers
    offsets = [network.offsets, *network.delays]  # the frames that each hidden layer looks at
    utterances = [network.scaled(frames) for frames, _ in batch]
    texts = [text for _, text in batch]

    # The forward pass keeps what each hidden layer took in and gave out.
    inputs = []
    outputs = []
    units = np.concatenate(utterances)
    for n, layer in enumerate(hidden):
        x = spliced(units, offsets[n])
        h = relu(x @ layer.weights + layer.biases)
        inputs.append(x)
        outputs.append(h)
        units = h if n == 0 else units + h  # the residual connection
    log_y = forward_pass([last], units).log_posteriors

    loss, gamma = _ctc_of_each(log_y, utterances, texts, symbols)
    g: Numbers = np.exp(log_y) - gamma  # y - γ
    g = _quick_to_use(g, like=units)

    # The backward pass goes from the last layer down to the first.
    gradient = [Layer(weights=units.T @ g, biases=g.sum(axis=0))]
    g_units = g @ last.weights.T
    for n in reversed(range(len(hidden))):
        g = g_units * relu_slope(outputs[n])  # A unit that was off passes nothing back.
        gradient.insert(0, Layer(weights=inputs[n].T @ g, biases=g.sum(axis=0)))
        if n > 0:  # The layer's input also went round it, so the old signals stay.
            g_inputs = g @ hidden[n].weights.T
            g_units += _unspliced(g_inputs, offsets[n])
    return loss, gradient


def _ctc_of_each(
    log_y: Numbers, utterances: Sequence[Numbers], texts: Sequence[str], symbols: Sequence[str]
) -> tuple[float, Floats]:
    """The summed loss of utterances whose rows lie end to end in `log_y`, and their targets γ."""
    losses = []
    targets = []
    start = 0
    for frames, text in zip(utterances, texts, strict=True):
        end = start + len(frames)
        result = ctc(log_y[start:end], symbols, text)
        losses.append(result.loss)
        targets.append(result.targets)
        start = end
    return sum(losses), np.concatenate(targets)


def _quick_to_use(signals: Numbers, like: Numbers) -> Numbers:
    """In the network's own type of number, and with 0 for tiny ones, which are slow to use."""
    rounded = np.where(abs(signals) > TINY_SLOPE, signals, 0)
    return rounded.astype(like.dtype)


def _unspliced(signals: Numbers, offsets: Integers) -> Numbers:
    """Hand each part of a spliced row back to the row that it came from."""
    parts = np.hsplit(signals, len(offsets))
    rows, width = parts[0].shape
    margin = int(abs(offsets).max()) + 1  # spare rows at each end
    total = np.zeros((margin + rows + margin, width), signals.dtype)
    for offset, part in zip(offsets, parts, strict=True):
        start = margin + offset
        total[start : start + rows] += part

    # The first and the last row stood in for those beyond the ends, so they get their signals.
    inside = total[margin:-margin]
    inside[0] += total[:margin].sum(axis=0)
    inside[-1] += total[-margin:].sum(axis=0)
    return inside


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
    """Train a time-delay network to spell, from recordings and their texts alone (chapter 17).

    The training runs as you loop over the result, an epoch at a time.

    Args:
        examples: A pair of (frames, text) for each utterance. The frames have the shape
            `(frames, dimensions)`. This may also be a function that takes the number of an epoch,
            from 0, and gives fresh pairs.
        symbols: What the network can write, with the blank first. A string stands for its
            characters.
        width: How many units each hidden layer has.
        reaches: After the first layer, there is a hidden layer for each of these numbers. It looks
            that many frames to either side.
        passes: How many epochs to train for.
        batch: The most utterances in a minibatch.
        rate: The learning rate. It rises at the very start, and falls to 0 during the second half.
        seed: A number that fixes the first weights and the order of the utterances.
        optimizer: A function that takes the layers, and gives an object whose method
            `step(slopes, rate, decay)` changes them in place. By default that is Adam.

    Returns:
        An iterator with a named pair for the start, and one after each epoch. `network` is a copy
        of the `Network` at that time. `loss` is the mean CTC loss of an utterance during the epoch,
        in natural logs, and is NaN at the start.

    Examples:
        >>> *_, last = fit_ctc([([0, 0, 9, 0], "a"), ([0, 0, 0, 0], "")], "-a")
        >>> last.loss < 0.5
        True
    """
    for count in (width, passes, batch, len(reaches), *reaches):
        require_count(count, "width, reach, or number of layers, passes or utterances in a batch")
    require_number(rate, "learning rate")
    listed = examples(0) if callable(examples) else examples
    if not listed:
        raise AsrlabError("There are no examples. Give pairs of frames and their text.")
    random = np.random.default_rng(seed)
    network = untrained(listed, len(symbols), width, reaches, random)
    descent = optimizer(network.layers)
    yield Epoch(deepcopy(network), np.nan)

    for epoch in range(passes):
        if epoch > 0 and callable(examples):
            listed = examples(epoch)
        total = 0.0
        for chosen, share_of_rate in minibatches(listed, batch, epoch, passes, random):
            loss, slopes = ctc_gradients(network, chosen, symbols)
            descent.step(slopes, rate * share_of_rate, DECAY)
            total += loss
        yield Epoch(deepcopy(network), total / len(listed))


def minibatches(
    examples: Spelled, size: int, epoch: int, passes: int, random: np.random.Generator
) -> Iterator[tuple[Spelled, float]]:
    """Those of one epoch, each with its share of the learning rate, which rises and then falls."""
    batches = shuffled_batches(len(examples), size, random)
    for index, numbers in enumerate(batches):
        chosen = [examples[number] for number in numbers]
        done = share_done(epoch, passes, index, len(batches))
        rising = done / WARM_UP
        falling = 2 * (1 - done)  # This is below 1 in the second half.
        yield chosen, min(rising, 1, falling)


def untrained(
    examples: Spelled, classes: int, width: int, reaches: Sequence[int], random: np.random.Generator
) -> TimeDelayNetwork:
    """A network with random weights, which scales its input to suit the examples."""
    utterances = [as_frames(frames, "list of frames") for frames, _ in examples]
    dimensions = {one.shape[1] for one in utterances}
    if len(dimensions) > 1:
        raise AsrlabError("The examples' frames differ in their dimensions. Use one front end.")
    frames = np.concatenate(utterances)
    mean = frames.mean(axis=0)
    spread = frames.std(axis=0) + LEAST_SPREAD
    delays = np.array([(-reach, reach) for reach in reaches])

    def layer(inputs: int, units: int, gain: float) -> Layer:
        return random_layer(inputs, units, gain / inputs**0.5, random)

    # The layers' outputs add up, so each starts small.
    middle = [layer(len(row) * width, width, gain=1 / len(reaches) ** 0.5) for row in delays]
    first = layer(len(OFFSETS) * frames.shape[1], width, gain=1)
    last = layer(width, classes, gain=LAST_LAYER_GAIN)
    return TimeDelayNetwork([first, *middle, last], np.array(OFFSETS), mean, spread, delays)
