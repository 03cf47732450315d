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
DEAD_RATIO = 100  # A channel is dead if the strongest has over this many times its power.


class Part:
    """A stretch of one format, and the sums that tell how to mix its channels."""

    def __init__(self, rate: int, channels: int) -> None:
        self.rate = rate
        self.length = 0
        self._sums = np.zeros(channels)
        self._products = np.zeros((channels, channels))

    def add(self, channels: Floats) -> None:
        self.length += len(channels)
        self._sums += np.ones(len(channels)) @ channels
        self._products += channels.T @ channels

    @property
    def weights(self) -> Floats:
        """Average the live channels, turning over any that would cancel the strongest."""
        products = self._products - np.outer(self._sums, self._sums) / self.length
        powers = np.maximum(products.diagonal(), 0)
        strongest = powers.argmax()
        is_live = powers >= powers[strongest] / DEAD_RATIO
        shares = np.where(is_live, 1 / np.count_nonzero(is_live), 0.0)
        signs = np.where(products[strongest] < 0, -1.0, 1.0)
        return np.asarray(signs * signs[strongest] * shares)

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
    parts: list[Part] = []
    kept: list[Block] = []
    size = 0
    for form, blocks in groupby(reader.blocks(), _format):
        parts.append(Part(*form))
        for block in blocks:
            if not np.isfinite(block.channels).all():
                raise AsrlabError(f"{name} holds NaN or infinite samples. Export it again.")
            parts[-1].add(block.channels.astype(float))
            size += block.channels.nbytes
            if size <= KEPT_BYTES:
                kept.append(block)
    if not size:
        raise AsrlabError(f"{name} holds no samples. Record it again.")
    if rate is None:
        lasting = [part for part in parts if part.length / part.rate > STRAY]
        rate = max(part.rate for part in lasting or parts)
    samples = np.empty(sum(part.length * rate // part.rate + 2 for part in parts), np.float32)
    again = groupby(kept if size <= KEPT_BYTES else reader.blocks(), _format)
    filled = 0
    for part, (_, blocks) in zip(parts, again, strict=False):
        for piece in part.mixed(blocks, rate):
            fitting = piece[: len(samples) - filled]  # The file may still be growing.
            samples[filled : filled + len(fitting)] = fitting
            filled += len(fitting)
    return samples[:filled], rate
