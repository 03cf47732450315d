"""Connectionist temporal classification, as the forward algorithm on a chain (chapter 15)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats
from asrlab.errors import AsrlabError
from asrlab.models.chain import MarkovChain
from asrlab.models.emissions import Scored
from asrlab.models.hmm import Hmm
from asrlab.models.trellis import Trellis, forward, occupancy


class CtcResult(NamedTuple):
    """`targets[t, k]` is the share of the alignments that have symbol k at frame t.

    The gradient of `loss` with respect to a network's logits is its posteriors less these.
    """

    loss: float
    targets: Floats
    trellis: Trellis


def ctc(log_posteriors: ArrayLike, symbols: Sequence[str], text: Sequence[str]) -> CtcResult:
    """-log P(`text`), summed over its alignments. `symbols` names the columns: the blank first.

    >>> round(float(np.exp(-ctc(np.log([[0.5, 0.5]] * 2), "-a", "a").loss)), 2)
    0.75
    """
    names = list(symbols)
    if strangers := [symbol for symbol in text if symbol not in names[1:]]:
        known = " ".join(map(str, names[1:]))
        raise AsrlabError(f"The text holds “{strangers[0]}”. Spell it with: {known}")
    columns = np.zeros(2 * len(text) + 1, np.int64)
    columns[1::2] = [names.index(symbol) for symbol in text]
    hmm = Hmm(_chain(columns.tolist()), Scored(len(names)), columns)
    trellis = forward(hmm, log_posteriors)
    if len(trellis.grid) - 2 < hmm.chain.fewest_frames:
        raise AsrlabError(
            f"This text needs {hmm.chain.fewest_frames:g} frames, and there are "
            f"{len(trellis.grid) - 2}. Give a shorter text, or more frames."
        )
    targets = occupancy(hmm, log_posteriors) @ np.eye(len(names))[columns]
    state_names = tuple(str(names[column]) for column in columns)
    return CtcResult(-trellis.log_likelihood, targets, replace(trellis, names=state_names))


def _chain(columns: list[int]) -> MarkovChain:
    """A blank before, between and after the symbols. Every arc has weight 1."""
    last = len(columns)
    arcs = {(j, j) for j in range(1, last + 1)} | {(j, j + 1) for j in range(last + 1)}
    # A blank can be skipped, unless it is all that parts two equal symbols.
    padded = [None, *columns, -1]
    arcs |= {(j, j + 2) for j in range(0, last, 2) if last > 1 and padded[j] != padded[j + 2]}
    sources, targets = np.array(sorted(arcs)).T.copy()
    return MarkovChain(last, sources, targets, np.zeros(len(arcs)))
