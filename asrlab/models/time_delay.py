"""A network in which every layer looks at neighbouring frames, and not just the first."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, Integers
from asrlab.models.network import Network, Numbers, forward_pass


@dataclass(frozen=True, eq=False, repr=False)
class TimeDelayNetwork(Network):
    """Each layer between the first and the last has a row of `delays`. At frame t it takes the
    units at t + those, and adds its output to the units at t.

    So it hears far with few weights: what it made of one frame serves the frames around it too.
    """

    delays: Integers

    @property
    def context(self) -> tuple[int, int]:
        steps = [self.offsets, *self.delays]
        return -sum(int(min(0, *row)) for row in steps), sum(int(max(0, *row)) for row in steps)

    def inputs(self, frames: ArrayLike) -> Numbers:
        """A row for each frame, for the first layer."""
        return self.scaled(frames)

    def log_posteriors(self, frames: ArrayLike) -> Floats:
        (weights, biases), *middle, last = self.layers
        units = np.maximum(spliced(self.inputs(frames), self.offsets) @ weights + biases, 0)
        for (weights, biases), delays in zip(middle, self.delays, strict=True):
            units += np.maximum(spliced(units, delays) @ weights + biases, 0)
        return forward_pass([last], units).log_posteriors.astype(float)


def spliced(rows: Numbers, offsets: Integers) -> Numbers:
    """Row t has the rows t + `offsets` side by side. The first and last stand in for any beyond."""
    around = np.arange(len(rows))[:, None] + offsets
    return rows.take(around, axis=0, mode="clip").reshape(len(rows), -1)
