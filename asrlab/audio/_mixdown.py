"""Blocks of channels as one channel at one rate. A long file is read twice, not held whole."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from asrlab._support.arrays import Floats, Seconds
from asrlab.audio._codecs import Block, Reader
from asrlab.audio._resampling import resampler
from asrlab.errors import AsrlabError

KEPT_BYTES = 100_000_000
STRAY: Seconds = 0.2  # A damaged frame can claim any rate.


class Part:
    """A stretch of one format, and the sums that tell how to mix its channels."""

    def __init__(self, rate: int, channels: int) -> None:
        self.rate, self.length = rate, 0
        self._sums, self._products = np.zeros(channels), np.zeros((channels, channels))

    def add(self, channels: Floats) -> None:
        self.length += len(channels)
        self._sums += np.ones(len(channels)) @ channels
        self._products += channels.T @ channels

    @property
    def weights(self) -> Floats:
        """Average the live channels, turning over any that would cancel the strongest."""
        products = self._products - np.outer(self._sums, self._sums) / self.length
        powers = np.maximum(products.diagonal(), 0)
        live = powers >= powers.max() / 100
        signs = np.where(products[powers.argmax()] < 0, -1.0, 1.0)
        return np.asarray(signs * signs[powers.argmax()] * live / live.sum())

    def mixed(self, blocks: Iterable[Block], rate: int) -> Iterator[Floats]:
        weights = self.weights
        samples = (block.channels @ weights for block in blocks)
        if rate == self.rate:
            yield from samples
            return
        # Without its mean, the sound has no step at either end for the filter to ring on.
        mean = self._sums @ weights / self.length
        push = resampler(self.rate, rate)
        yield from (push(piece - mean, False) + mean for piece in samples)
        yield push(np.zeros(0), True) + mean


def _format(block: Block) -> tuple[int, int]:
    return block.rate, block.channels.shape[1]


def mix_down(reader: Reader, name: str, rate: int | None) -> tuple[NDArray[np.float32], int]:
    """Without a `rate`, a file that changes its own gets the highest."""
    parts, kept, size = list[Part](), list[Block](), 0
    for form, blocks in groupby(reader.blocks(), _format):
        parts.append(Part(*form))
        for block in blocks:
            if not np.isfinite(block.channels).all():
                raise AsrlabError(f"{name} holds NaN or infinite samples. Export it again.")
            parts[-1].add(block.channels.astype(float))
            size += block.channels.nbytes
            kept += [block] * (size <= KEPT_BYTES)
    if not size:
        raise AsrlabError(f"{name} holds no samples. Record it again.")
    rate = rate or max(parts, key=lambda part: (part.length / part.rate > STRAY, part.rate)).rate
    samples = np.empty(sum(part.length * rate // part.rate + 2 for part in parts), np.float32)
    again, filled = groupby(kept if size <= KEPT_BYTES else reader.blocks(), _format), 0
    for part, (_, blocks) in zip(parts, again, strict=False):
        for piece in part.mixed(blocks, rate):
            fitting = piece[: len(samples) - filled]  # The file may still be growing.
            samples[filled : filled + len(fitting)] = fitting
            filled += len(fitting)
    return samples[:filled], rate
