"""A time-delay network that first slides small patterns over the spectrogram."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from asrlab._support.arrays import Integers
from asrlab.models.network import Layer, Network, Numbers, count_weights, relu
from asrlab.models.time_delay import TimeDelayNetwork


@dataclass(frozen=True, eq=False, repr=False)
class ConvolutionalNetwork(TimeDelayNetwork):
    """`bands` turns scaled cepstra back into a smooth spectrum, and the `kernels` slide over it.

    A kernel uses the same weights at every frequency. So what it learns from a man's formant also
    serves for a child's, which lies higher. Each moves up by its one of `strides` bands at a time.
    """

    bands: Numbers
    kernels: Sequence[Layer]
    strides: Integers

    def __repr__(self) -> str:
        count = count_weights(self.kernels)
        return f"{super().__repr__()} after {len(self.kernels)} kernels with {count:,} weights"

    @property
    def margin(self) -> int:
        """How many frames to each side the kernels see together."""
        return sum(len(kernel.weights) // 2 for kernel in self.kernels)

    @property
    def context(self) -> tuple[int, int]:
        before, after = super().context
        return before + self.margin, after + self.margin

    def inputs(self, frames: ArrayLike) -> Numbers:
        spectra = self.scaled(frames) @ self.bands
        # The first and the last frame stand in for those beyond the ends.
        spectra = np.pad(spectra, [(self.margin, self.margin), (0, 0)], mode="edge")
        units: Numbers = spectra[:, :, None]  # At first there is one channel.
        for kernel, stride in zip(self.kernels, self.strides, strict=True):
            units = relu(convolved(units, kernel.weights, stride) + kernel.biases)
        return units.reshape(len(units), -1)


def convolved(units: Numbers, weights: Numbers, stride: int) -> Numbers:
    """`units` is by frame, band and channel. `weights` is by those too, and by new channel.

    Zeros stand in for the bands beyond the ends. Frames without all their neighbours are left out.
    """
    frames, bands, channels, outputs = weights.shape
    margin = (bands - 1) // 2
    padded = np.pad(units, [(0, 0), (margin, margin), (0, 0)])
    every_patch = sliding_window_view(padded, (frames, bands, channels))
    patches = every_patch[:, ::stride]
    # With a row for each patch, the whole convolution is one matrix product.
    rows = patches.reshape(-1, frames * bands * channels)
    sums = rows @ weights.reshape(-1, outputs)
    return np.asarray(sums.reshape(len(patches), -1, outputs))


def with_each_layer(network: Network, change: Callable[[Layer], Layer]) -> Network:
    """A copy of the network, with `change` made to each layer. Kernels count as layers."""
    if isinstance(network, ConvolutionalNetwork):
        kernels = [change(kernel) for kernel in network.kernels]
        network = replace(network, kernels=kernels)
    layers = [change(layer) for layer in network.layers]
    return replace(network, layers=layers)
