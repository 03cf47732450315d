"""A small neural network that names the class of each frame (chapter 15)."""

from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from asrlab._support.arrays import Floats, Integers, as_frames, require_count, require_number
from asrlab._support.progress import with_bar
from asrlab.errors import AsrlabError

Numbers: TypeAlias = NDArray[np.floating[Any]]
Examples: TypeAlias = Iterable[tuple[ArrayLike, ArrayLike]]

BLOCK_FRAMES = 1024
MOMENTUM, SQUARES_MOMENTUM, WARM_UP = 0.9, 0.99, 0.03


class Layer(NamedTuple):
    weights: Numbers
    biases: Numbers


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Its input for frame t is the frames t + `offsets`, each less `mean` and divided by `spread`.

    Every layer but the last is followed by a ReLU. `fit_network` makes one.
    """

    layers: Sequence[Layer]
    offsets: Integers
    mean: Numbers
    spread: Numbers

    def __repr__(self) -> str:
        sizes = [len(self.layers[0].weights), *(len(layer.biases) for layer in self.layers)]
        count = sum(part.size for layer in self.layers for part in layer)
        return f"Network({' → '.join(map(str, sizes))}, {count:,} weights)"

    @property
    def context(self) -> tuple[int, int]:
        """How many frames before and after a frame its outputs depend on."""
        return -int(min(0, *self.offsets)), int(max(0, *self.offsets))

    def scaled(self, frames: ArrayLike) -> Numbers:
        frames = as_frames(frames, "list of frames")
        if frames.shape[1] != len(self.mean):
            raise AsrlabError(
                f"The frames have {frames.shape[1]} dimensions, and the network takes "
                f"{len(self.mean)}. Use the features that it was trained on."
            )
        return np.asarray((frames - self.mean) / self.spread, self.layers[0].weights.dtype)

    def log_posteriors(self, frames: ArrayLike) -> Floats:
        """The log probability of each class at each frame of one utterance."""
        scaled = self.scaled(frames)
        around = np.clip(np.arange(len(scaled))[:, None] + self.offsets, 0, len(scaled) - 1)
        blocks = np.split(around, range(BLOCK_FRAMES, len(scaled), BLOCK_FRAMES))
        spliced = (scaled[block].reshape(len(block), -1) for block in blocks)
        outputs = [forward_pass(self.layers, x).log_posteriors for x in spliced]
        return np.concatenate(outputs, dtype=float)


class Forward(NamedTuple):
    """What each layer took in and summed, and the result. Each array has a row for an example."""

    inputs: list[Numbers]
    z: list[Numbers]
    log_posteriors: Numbers


def forward_pass(layers: Sequence[Layer], x: Numbers) -> Forward:
    """Each row of x is an example. So Vx + u is written x @ V + u, with a column for a unit."""
    inputs: list[Numbers] = []
    z: list[Numbers] = []
    for weights, biases in layers:
        inputs.append(np.maximum(z[-1], 0) if z else x)  # the ReLU of the layer before
        z.append(inputs[-1] @ weights + biases)
    logits = z[-1] - z[-1].max(axis=1, keepdims=True)  # so that exp cannot overflow
    return Forward(inputs, z, logits - np.log(np.exp(logits).sum(axis=1, keepdims=True)))


def backward_pass(
    layers: Sequence[Layer], forward: Forward, labels: Integers
) -> tuple[list[Numbers], list[Layer]]:
    """For each layer, the error signals g, and the gradient of the examples' mean loss."""
    g = np.exp(np.maximum(forward.log_posteriors, -30))  # Tinier numbers are slow to use.
    g[np.arange(len(labels)), labels] -= 1
    g /= len(labels)
    signals, gradient = [], []
    for n in reversed(range(len(layers))):
        signals.append(g)
        gradient.append(Layer(weights=forward.inputs[n].T @ g, biases=g.sum(axis=0)))
        if n > 0:  # A unit that was off passes nothing back.
            g = (g @ layers[n].weights.T) * (forward.z[n - 1] > 0)
    return signals[::-1], gradient[::-1]


def cross_entropy(log_posteriors: Numbers, labels: Integers) -> float:
    return -float(log_posteriors[np.arange(len(labels)), labels].mean())


def gradients(
    layers: Sequence[Layer], inputs: Numbers, labels: Integers
) -> tuple[float, list[Layer]]:
    """The loss of a minibatch, and its derivative with respect to every weight and bias."""
    forward = forward_pass(layers, inputs)
    return cross_entropy(forward.log_posteriors, labels), backward_pass(layers, forward, labels)[1]


class Adam:
    """Moves each number against the running mean of its slope, over that slope's usual size."""

    def __init__(self, layers: Sequence[Layer]) -> None:
        self._parts = [part for layer in layers for part in layer]
        self._means = [np.zeros_like(part) for part in self._parts]
        self._squares = [np.zeros_like(part) for part in self._parts]
        self._steps = 0

    def step(self, slopes: Sequence[Layer], rate: float, decay: float) -> None:
        self._steps += 1
        rate_now = rate * (1 - SQUARES_MOMENTUM**self._steps) ** 0.5 / (1 - MOMENTUM**self._steps)
        flat = [slope for layer in slopes for slope in layer]
        for part, mean, square, slope in zip(
            self._parts, self._means, self._squares, flat, strict=True
        ):
            slope += 1e-12  # A unit that is never on would fade into numbers that are slow to use.
            mean += (1 - MOMENTUM) * (slope - mean)
            square += (1 - SQUARES_MOMENTUM) * (slope * slope - square)
            part *= 1 - rate * decay
            part -= rate_now * mean / (np.sqrt(square) + 1e-8)


class NetworkTraining(NamedTuple):
    """`losses[n]` is the mean cross-entropy during epoch n."""

    model: Network
    losses: Floats


def fit_network(
    examples: Examples | Callable[[int], Examples],
    classes: int,
    *,
    hidden: Sequence[int] = (128, 128),
    offsets: Sequence[int] = (-4, -2, 0, 2, 4),
    passes: int = 10,
    batch: int = 256,
    rate: float = 0.002,
    decay: float = 0.1,
    seed: int = 0,
    progress: bool = False,
    watch: Callable[[Network], object] | None = None,
) -> NetworkTraining:
    """Train on pairs of (frames, a class from 0 for each frame), with one pair for an utterance.

    There are `passes` epochs, in minibatches of up to `batch` frames. `examples` may be a function
    that gives fresh ones for each epoch. The learning `rate` falls to 0 by the end, and `decay`
    pulls the weights towards 0. `watch` gets a copy of the network at first and after each epoch.

    >>> training = fit_network([([0, 0, 9, 9], [0, 0, 1, 1])], 2, offsets=[0], passes=50)
    >>> training.model.log_posteriors([1, 8]).argmax(axis=1).tolist()
    [0, 1]
    """
    require_layers(hidden)
    for count in (classes, passes, batch, len(offsets), *hidden):
        require_count(count, "number of classes, passes, frames in a batch, offsets or units")
    require_number(rate, "learning rate")
    require_number(decay, "decay")
    random, steps = np.random.default_rng(seed), np.array(offsets, np.int64)
    frames, labels, limits = _gathered(examples(0) if callable(examples) else examples, classes)
    mean, spread = frames.mean(axis=0, dtype=float), frames.std(axis=0, dtype=float) + 1e-6
    layers = [
        Layer(random.normal(0, (2 / a) ** 0.5, (a, b)).astype(np.float32), np.zeros(b, np.float32))
        for a, b in pairwise([len(steps) * len(mean), *hidden, classes])
    ]
    adam, losses = Adam(layers), np.zeros(passes)
    network = Network(layers, steps, mean, spread)
    if watch:
        watch(deepcopy(network))
    for n in with_bar(range(passes), "Network", progress):
        if n > 0 and callable(examples):
            frames, labels, limits = _gathered(examples(n), classes)
        scaled = (frames - mean.astype(np.float32)) / spread.astype(np.float32)
        batches = np.array_split(random.permutation(len(frames)), -(-len(frames) // batch))
        for index, chosen in enumerate(batches):
            around = np.clip(chosen[:, None] + steps, limits[chosen, :1], limits[chosen, 1:])
            loss, slopes = gradients(
                layers, scaled[around].reshape(len(chosen), -1), labels[chosen]
            )
            done = (n + (index + 0.5) / len(batches)) / passes
            adam.step(slopes, rate * min(done / WARM_UP, 1 - done), decay)
            losses[n] += loss / len(batches)
        if not np.isfinite(losses[n]):
            raise AsrlabError(f"The training blew up in epoch {n + 1}. Lower the learning rate.")
        if watch:
            watch(deepcopy(network))
    return NetworkTraining(network, losses)


def _gathered(examples: Examples, classes: int) -> tuple[Numbers, Integers, Integers]:
    """All frames and labels, and for each frame the first and last index of its utterance."""
    frames: list[Numbers] = []
    labels = []
    for index, (own, classed) in enumerate(examples):
        frames.append(as_frames(own, f"example at index {index}").astype(np.float32))
        labels.append(np.asarray(classed))
        whole = labels[-1].shape == frames[-1].shape[:1] and labels[-1].dtype.kind in "iu"
        if not (whole and labels[-1].min() >= 0 and labels[-1].max() < classes):
            raise AsrlabError(
                f"The example at index {index} has {len(frames[-1])} frames. Give each a label, "
                f"which is a whole number from 0 to {classes - 1}."
            )
    if len({one.shape[1] for one in frames}) != 1:
        raise AsrlabError("There are no examples, or their dimensions differ. Use one front end.")
    ends = np.cumsum([len(one) for one in frames])
    sizes = np.diff(ends, prepend=0)
    limits = np.repeat(np.column_stack([ends - sizes, ends - 1]), sizes, axis=0)
    return np.concatenate(frames), np.concatenate(labels), limits


def require_layers(hidden: object) -> None:
    if not isinstance(hidden, Iterable):
        raise AsrlabError(f"hidden is {hidden!r}. Give the size of each layer, such as [128, 128].")
