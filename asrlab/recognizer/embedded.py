"""Embedded training: phone models from whole utterances, with no boundaries given (chapter 14)."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from asrlab._arrays import Floats, Integers
from asrlab._progress import with_bar
from asrlab.decoding.graph import Expansion
from asrlab.models import Mixtures
from asrlab.models.emissions import as_mixtures, only
from asrlab.models.gaussians import Points, pooled, variance_floors
from asrlab.models.mixture import share_out
from asrlab.models.training import count
from asrlab.models.tying import Tree, grow_tree
from asrlab.recognizer.phones import POSITIONS, Inventory

LEAST_SHARE = 0.01
FRAMES_A_GAUSSIAN = 30
LEAST_FRAMES = 3
EM_ROUNDS = 3  # of each mixture on its own frames, between two alignments


class Shares(NamedTuple):
    """State `states[n]` of its transcript has the part `weights[n]` of the frame `frames[n]`."""

    frames: Integers
    states: Integers
    contexts: Integers
    weights: Floats


class Trainer:
    """Holds the utterances, and the models and the alignment as they improve."""

    mixtures: Mixtures

    def __init__(
        self,
        inventory: Inventory,
        transcripts: Sequence[Expansion],
        frames: Sequence[Floats],
        floor: float,
    ) -> None:
        self.inventory, self.transcripts, self.floor = inventory, transcripts, floor
        self.edges = np.cumsum([0, *map(len, frames)])
        self.tree = Tree.untied(len(inventory.phones), POSITIONS)
        none = np.empty(0, np.int64)
        self.shares = Shares(none, none, none, np.empty(0))
        self.restart(np.concatenate(frames))  # With no alignment yet, this is a flat start.

    def restart(self, frames: Floats) -> None:
        """Keep the alignment, and start again from single Gaussians on these frames."""
        self.frames, self.floors = frames, variance_floors(frames, self.floor)
        self.densities = self.inventory.densities(self.tree)
        flat = pooled(frames, self.tree.densities, "diagonal", self.floors)
        self.mixtures = Mixtures(as_mixtures(flat))
        self.refit(1)

    def align(self, *, hard: bool) -> None:
        """The E step on each utterance's own sentence HMM: by Viterbi if `hard`, or Baum-Welch."""
        found = []
        for transcript, (first, after) in zip(self.transcripts, pairwise(self.edges), strict=True):
            sentence, whole = transcript.sentence_hmm, np.array([0, after - first])
            used, columns = np.unique(self.densities[sentence.tying], return_inverse=True)
            scores = only(self.mixtures, used).scores(Points(self.frames[first:after]))
            occupancy = count(sentence.chain, scores.take(columns, axis=1), whole, hard).occupancy
            t, state = np.nonzero(occupancy > LEAST_SHARE)
            found.append((first + t, state, sentence.tying[state], occupancy[t, state]))
        self.shares = Shares(*map(np.concatenate, zip(*found, strict=True)))

    def refit(self, gaussians: int) -> None:
        """The M step, after splitting each mixture towards `gaussians`, if its frames allow."""
        mixtures, densities = as_mixtures(self.mixtures), self.densities[self.shares.contexts]
        for density, own in enumerate(_grouped(densities, len(mixtures))):
            # Several tied states may each have a share of one frame.
            frames, same = np.unique(self.shares.frames[own], return_inverse=True)
            points, weights = (
                Points(self.frames[frames]),
                np.bincount(same, self.shares.weights[own]),
            )
            if weights.sum() < LEAST_FRAMES:
                continue
            wanted = min(gaussians, int(weights.sum() / FRAMES_A_GAUSSIAN))
            mixture = mixtures[density].split(max(wanted, len(mixtures[density].weights)))
            for _ in range(EM_ROUNDS if len(mixture.weights) > 1 else 1):
                parts = share_out(mixture._terms(points))[1] * weights[:, None]
                mixture = mixture._refit(points, parts, self.floors)
            mixtures[density] = mixture
        self.mixtures = Mixtures(mixtures)

    def grow(self, gaussians: int, progress: bool) -> None:
        """Double the mixtures until they have `gaussians`, with two rounds at each size."""
        sizes = [min(2**n, gaussians) for n in range(1, 1 + (gaussians - 1).bit_length())]
        for size in with_bar(sorted(2 * sizes or [1]), "Mixtures", progress):
            self.refit(size)
            self.align(hard=True)

    def tie(self, leaves: int, least_frames: float) -> None:
        """Give the states contexts, tied by a tree, with one Gaussian each."""
        moments = []
        for own in _grouped(self.shares.contexts, len(self.densities)):
            points, weights = self.frames[self.shares.frames[own]], self.shares.weights[own]
            moments.append([weights.sum(), *weights @ points, *weights @ points**2])
        shape, contexts = (len(self.inventory.phones), POSITIONS), list(self.inventory.contexts)
        self.tree = grow_tree(
            contexts,
            np.array(moments),
            shape,
            self.floors,
            leaves=leaves,
            least_frames=least_frames,
        )
        self.restart(self.frames)

    def utterances(self) -> list[Floats]:
        return np.split(self.frames, self.edges[1:-1])

    def states(self, n: int) -> Integers:
        """The state of each frame of utterance n, after a hard alignment."""
        return self.shares.states[self.edges[n] : self.edges[n + 1]]

    def labels(self) -> list[Integers]:
        """The density of each frame of each utterance, after a hard alignment."""
        return np.split(self.densities[self.shares.contexts], self.edges[1:-1])


def _grouped(values: Integers, count: int) -> list[Integers]:
    """The indices at which `values` is 0, those at which it is 1, and so on."""
    order = np.argsort(values, kind="stable")
    return np.split(order, np.searchsorted(values[order], range(1, count)))
