"""Embedded training: phone models from whole utterances, with no boundaries given (chapter 14)."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Floats, Integers
from asrlab._support.progress import with_bar
from asrlab.decoding.graph import Expansion
from asrlab.models import Hmm, Mixtures
from asrlab.models.emissions import as_mixtures, only
from asrlab.models.gaussians import Points, pooled, variance_floors
from asrlab.models.mixture import share_out
from asrlab.models.training import count
from asrlab.models.tying import Tree, grow_tree
from asrlab.recognizer.phones import POSITIONS, Inventory
from asrlab.recognizer.settings import Recipe

FLAT_ROUNDS = 8
FRAMES_A_LEAF = 80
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
        self.m_step(gaussians=1)

    def e_step(self, *, viterbi: bool) -> None:
        """Align each utterance with its transcript, by the best path or by all paths."""
        found = []
        for transcript, (first, after) in zip(self.transcripts, pairwise(self.edges), strict=True):
            sentence = transcript.sentence_hmm
            gamma = occupancies(sentence, self.frames[first:after], self, viterbi)
            t, state = np.nonzero(gamma > LEAST_SHARE)
            found.append((first + t, state, sentence.tying[state], gamma[t, state]))
        self.shares = Shares(*map(np.concatenate, zip(*found, strict=True)))

    def m_step(self, gaussians: int) -> None:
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
                parts = share_out(mixture.log_terms(points))[1] * weights[:, None]
                mixture = mixture.refit(points, parts, self.floors)
            mixtures[density] = mixture
        self.mixtures = Mixtures(mixtures)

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


def train_mixtures(trainer: Trainer, recipe: Recipe, progress: bool) -> None:
    # From the flat start, no one path is worth trusting, so these rounds are Baum-Welch.
    for _ in with_bar(range(FLAT_ROUNDS), "Flat start", progress):
        trainer.e_step(viterbi=False)
        trainer.m_step(gaussians=1)
    trainer.e_step(viterbi=True)
    if recipe.tied_states:  # Small monophone mixtures give the alignment that the tree needs.
        grow_mixtures(trainer, min(4, recipe.gaussians), progress)
        trainer.tie(recipe.tied_states, FRAMES_A_LEAF)
    grow_mixtures(trainer, recipe.gaussians, progress)


def grow_mixtures(trainer: Trainer, gaussians: int, progress: bool) -> None:
    """Split the mixtures to 2, 4, 8 ... Gaussians, with two rounds of Viterbi training at each."""
    sizes = [min(2**n, gaussians) for n in range(1, 1 + math.ceil(math.log2(gaussians)))]
    for size in with_bar(sorted(2 * sizes or [1]), "Mixtures", progress):
        trainer.m_step(gaussians=size)
        trainer.e_step(viterbi=True)


def occupancies(sentence: Hmm, frames: Floats, trainer: Trainer, viterbi: bool) -> Floats:
    """γ(t, j) in the HMM of a whole transcript. The states of one phone share their mixtures."""
    used, column = np.unique(trainer.densities[sentence.tying], return_inverse=True)
    log_b = only(trainer.mixtures, used).scores(Points(frames)).take(column, axis=1)
    return count(sentence.chain, log_b, np.array([0, len(frames)]), viterbi).occupancy


def _grouped(values: Integers, count: int) -> list[Integers]:
    """The indices at which `values` is 0, those at which it is 1, and so on."""
    order = np.argsort(values, kind="stable")
    return np.split(order, np.searchsorted(values[order], range(1, count)))
