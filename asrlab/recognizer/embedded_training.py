"""Embedded training: phone models from whole utterances, with no boundaries given (chapter 14)."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Floats, Integers
from asrlab._support.progress import with_bar
from asrlab.decoding.graph import Expansion
from asrlab.models import Hmm, Mixture, Mixtures
from asrlab.models.emissions import as_mixtures, only
from asrlab.models.gaussians import Points, pooled, variance_floors
from asrlab.models.mixture import share_out
from asrlab.models.training import count
from asrlab.models.tying import Tree, grow_tree
from asrlab.recognizer.phones import POSITIONS, Inventory
from asrlab.recognizer.settings import Recipe

FLAT_ROUNDS = 8
MONOPHONE_GAUSSIANS = 4  # at most, before the states are tied
FRAMES_A_LEAF = 80  # The tree makes no leaf with fewer.
LEAST_SHARE = 0.01  # A state's share of a frame is dropped if it is no more than this.
FRAMES_A_GAUSSIAN = 30
LEAST_FRAMES = 3  # A mixture with fewer is left as it is.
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
        self.inventory = inventory
        self.transcripts = transcripts
        self.floor = floor
        lengths = [len(utterance) for utterance in frames]
        self.edges = np.cumsum([0, *lengths])  # where each utterance starts, and the last ends
        self.tree = Tree.untied(len(inventory.phones), POSITIONS)
        none = np.empty(0, np.int64)
        self.shares = Shares(none, none, none, np.empty(0))
        self.restart(np.concatenate(frames))  # With no alignment yet, this is a flat start.

    def restart(self, frames: Floats) -> None:
        """Keep the alignment, and start again from single Gaussians on these frames."""
        self.frames = frames
        self.floors = variance_floors(frames, self.floor)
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
            t, j = np.nonzero(gamma > LEAST_SHARE)
            found.append(Shares(first + t, j, sentence.tying[j], gamma[t, j]))
        self.shares = Shares(
            frames=np.concatenate([shares.frames for shares in found]),
            states=np.concatenate([shares.states for shares in found]),
            contexts=np.concatenate([shares.contexts for shares in found]),
            weights=np.concatenate([shares.weights for shares in found]),
        )

    def m_step(self, gaussians: int) -> None:
        """The M step, after splitting each mixture towards `gaussians`, if its frames allow."""
        mixtures = as_mixtures(self.mixtures)
        densities = self.densities[self.shares.contexts]  # of each share
        for density, own in enumerate(_grouped(densities, len(mixtures))):
            # Several tied states may each have a share of one frame. Those shares are added up.
            frames, places = np.unique(self.shares.frames[own], return_inverse=True)
            weights = np.asarray(np.bincount(places, self.shares.weights[own]), float)
            if weights.sum() >= LEAST_FRAMES:
                points = Points(self.frames[frames])
                mixtures[density] = self._fitted(mixtures[density], points, weights, gaussians)
        self.mixtures = Mixtures(mixtures)

    def _fitted(self, mixture: Mixture, points: Points, weights: Floats, gaussians: int) -> Mixture:
        """One mixture, split and then fitted to its weighted frames."""
        affordable = int(weights.sum() / FRAMES_A_GAUSSIAN)
        wanted = min(gaussians, affordable)
        size = max(wanted, len(mixture.weights))  # A mixture never shrinks.
        mixture = mixture.split(size)
        rounds = EM_ROUNDS if len(mixture.weights) > 1 else 1
        for _ in range(rounds):
            _, shares = share_out(mixture.log_terms(points))
            mixture = mixture.refit(points, shares * weights[:, None], self.floors)
        return mixture

    def tie(self, leaves: int, least_frames: float) -> None:
        """Give the states contexts, tied by a tree, with one Gaussian each."""
        moments = []  # For each context, these are all that it takes to fit a Gaussian.
        for own in _grouped(self.shares.contexts, len(self.densities)):
            points = self.frames[self.shares.frames[own]]
            weights = self.shares.weights[own]
            sums = weights @ points
            sums_of_squares = weights @ points**2
            moments.append([weights.sum(), *sums, *sums_of_squares])
        self.tree = grow_tree(
            list(self.inventory.contexts),
            np.array(moments),
            (len(self.inventory.phones), POSITIONS),
            self.floors,
            leaves=leaves,
            least_frames=least_frames,
        )
        self.restart(self.frames)

    def utterances(self) -> list[Floats]:
        """The frames of each utterance."""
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
        grow_mixtures(trainer, min(MONOPHONE_GAUSSIANS, recipe.gaussians), progress)
        trainer.tie(recipe.tied_states, FRAMES_A_LEAF)
    grow_mixtures(trainer, recipe.gaussians, progress)


def grow_mixtures(trainer: Trainer, gaussians: int, progress: bool) -> None:
    """Split the mixtures to 2, 4, 8 ... Gaussians, with two rounds of Viterbi training at each."""
    for size in with_bar(mixture_sizes(gaussians), "Mixtures", progress):
        trainer.m_step(gaussians=size)
        trainer.e_step(viterbi=True)


def occupancies(sentence: Hmm, frames: Floats, trainer: Trainer, viterbi: bool) -> Floats:
    """γ(t, j) in the HMM of a whole transcript. The states of one phone share their mixtures."""
    densities = trainer.densities[sentence.tying]  # the number of each state's mixture

    # A phone can come several times in a sentence, but its mixtures are scored only once.
    used, column_of_state = np.unique(densities, return_inverse=True)
    mixtures = only(trainer.mixtures, used)
    scores = mixtures.scores(Points(frames))
    log_b = scores.take(column_of_state, axis=1)

    # Count along the best path if `viterbi` is true, and else along all paths (chapter 12).
    edges = np.array([0, len(frames)])  # All the frames are one utterance.
    counts = count(sentence.chain, log_b, edges, viterbi)
    return counts.occupancy


def mixture_sizes(gaussians: int) -> list[int]:
    """The size of the mixtures in each round.

    >>> mixture_sizes(6)
    [2, 2, 4, 4, 6, 6]
    """
    if gaussians == 1:
        return [1]
    sizes = []
    size = 1
    while size < gaussians:
        size = min(2 * size, gaussians)
        sizes += [size, size]
    return sizes


def _grouped(values: Integers, count: int) -> list[Integers]:
    """The indices at which `values` is 0, those at which it is 1, and so on."""
    order = np.argsort(values, kind="stable")
    starts = np.searchsorted(values[order], range(1, count))
    return np.split(order, starts)
