"""Change a sampling rate, piece by piece. soxr does it, but a browser has only NumPy."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from asrlab._support.arrays import Floats
from asrlab._support.browser import IN_BROWSER

# A windowed sinc, fitted to soxr's response to an impulse. The cutoff is a share of the lower
# Nyquist frequency, and the reach is in samples at the lower rate.
CUTOFF = 0.95687183
KAISER_BETA = 13.0401
REACH = 97.25
# Sizes have 32 bits in a browser. NumPy there refuses even a view that counts more than 2 GiB.
MOST_VIEWED = 2**26  # numbers


def resampler(old: int, new: int) -> Callable[[Floats, bool], Floats]:
    """A function of a piece, and of whether that is the last."""
    if IN_BROWSER:
        return SincResampler(old, new).push
    import soxr

    stream = soxr.ResampleStream(old, new, 1, "float64")
    push: Callable[[Floats, bool], Floats] = stream.resample_chunk
    return push


@lru_cache(16)
def _filters(down: int, up: int) -> Floats:
    """Row p weighs the old samples around a new one that lies p / `up` past an old one."""
    scale = min(1, up / down)
    side = math.ceil(REACH / scale)
    t = scale * (np.arange(-side, side + 1) - np.arange(up)[:, None] / up)
    window = np.i0(KAISER_BETA * np.sqrt(np.maximum(1 - (t / REACH) ** 2, 0))) / np.i0(KAISER_BETA)
    return np.asarray(scale * CUTOFF * np.sinc(CUTOFF * t) * window * (abs(t) < REACH))


class SincResampler:
    def __init__(self, old: int, new: int) -> None:
        common = math.gcd(old, new)
        self._down = old // common
        self._up = new // common
        self._filters = _filters(self._down, self._up) if old != new else np.ones((1, 1))
        self._side = self._filters.shape[1] // 2
        self._held: Floats = np.zeros(self._side)
        self._taken = self._given = self._dropped = 0

    def push(self, piece: Floats, is_last: bool) -> Floats:
        length = max(1, MOST_VIEWED // self._filters.shape[1])
        *parts, last = np.split(piece, range(length, len(piece), length))
        new = [self._push_short(part, False) for part in parts]
        return np.concatenate([*new, self._push_short(last, is_last)])

    def _push_short(self, piece: Floats, is_last: bool) -> Floats:
        down, up, side = self._down, self._up, self._side
        self._taken += len(piece)
        held = np.concatenate([self._held, piece, np.zeros(2 * side + 1)])
        if is_last:
            ready = (self._taken * up + down // 2) // down
        else:
            # Until the end, a new sample has to wait for the old ones that follow it.
            ready = (self._taken - side) * up // down
        new = np.empty(max(0, ready - self._given))
        windows = sliding_window_view(held, 2 * side + 1)
        for n in range(min(up, len(new))):  # Every `up`th sample has the same filter.
            first, phase = divmod((self._given + n) * down, up)
            own = windows[first - self._dropped :: down][: len(new[n::up])]
            new[n::up] = np.einsum("tk,k->t", own, self._filters[phase])
        self._given += len(new)
        used = self._given * down // up - self._dropped
        self._held = held[used : -2 * side - 1]
        self._dropped += used
        return new
