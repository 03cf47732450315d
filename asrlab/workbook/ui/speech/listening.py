"""The kernel's half of a live Record button: pieces of sound in, and blocks to show out.

The browser keeps the take itself, so nothing here can lose it.
"""

import io
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from asrlab._support.arrays import Floats, Seconds
from asrlab.audio import Audio, _wav
from asrlab.audio._mixdown import Part
from asrlab.audio._resampling import resampler
from asrlab.workbook.ui.charts.charts import Scale
from asrlab.workbook.ui.panel import Handler, Json, Reply, Request

SHOWN: Seconds = 5.0
RECENT = Scale("time before now (s)", -SHOWN, 0, ticks=list(range(-int(SHOWN), 1)))
PATIENCE: Seconds = 10.0  # for a microphone that hears nothing


class Live(NamedTuple):
    """What to show now. If the take `is_over`, a `remark` may say why."""

    blocks: Sequence[Json]
    is_over: bool = False
    remark: str = ""


class Listener(Protocol):
    """Follows one take, whose pieces it gets at its own sampling `rate`."""

    rate: int

    def hear(self, piece: Audio, settings: Json) -> Live: ...


class Listening:
    """`begin` makes a listener from the controls' values.

    `prepare` does any slow work beforehand, when the learner reaches for the button.
    """

    def __init__(
        self, begin: Callable[[Json], Listener], prepare: Handler = lambda request: Reply()
    ) -> None:
        self._begin = begin
        self.handlers: dict[str, Handler] = {"prepare": prepare, "listen": self._listen}

    def _listen(self, request: Request) -> Reply:
        channels, rate = _wav.decode(io.BytesIO(request.buffers[0]))
        settings = request.arguments["settings"]
        if request.arguments["isFirst"]:
            self._listener = self._begin(settings)
            self._mix = Part(rate, channels.shape[1])
            self._resample = resampler(rate, self._listener.rate)
        self._mix.add(channels.astype(float))
        samples = self._resample(channels @ self._mix.weights, False)
        return Reply(self._listener.hear(Audio(samples, self._listener.rate), settings)._asdict())


class Framer:
    """Cuts frames from sound that comes in pieces, so that each is analysed only once."""

    def __init__(self, rate: int, length: Seconds, step: Seconds) -> None:
        self._rate, self._size, self._hop = rate, round(length * rate), round(step * rate)
        self._held: Floats = np.empty(0)
        self.now: Seconds = 0.0  # when the next frame starts

    def push(self, piece: Audio) -> list[Audio]:
        held = np.concatenate([self._held, piece.samples])
        starts = range(0, len(held) - self._size + 1, self._hop)
        self._held = held[len(starts) * self._hop :]
        self.now += len(starts) * self._hop / self._rate
        return [Audio(held[first : first + self._size], self._rate) for first in starts]
