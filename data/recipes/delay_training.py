"""Train the default model's time-delay network, with PyTorch.

Speech Commands has only four of the digits here. A plain network learns to tell its microphones,
and then favours those four. So in training, each group of exercises has its own priors added to the
network's outputs, and a digit that it lacks is no rival. Knowing the corpus then gains the network
nothing, and it has to go by the speech.
"""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import torch
from torch import nn

from asrlab._arrays import Floats, Integers
from asrlab.corpora import DIGITS
from asrlab.recognizer.examples import Example
from asrlab.recognizer.model import Model
from asrlab.recognizer.network_training import PRIOR_WEIGHT, halved
from asrlab.recognizer.scorers import Hybrid
from data.recipes.alterations import FRONT_END
from data.recipes.clips import KINDS, Pools, align
from data.recipes.learner import Learner, Optimizer, halves
from data.recipes.practice import PORTIONS, Exercise, Practice
from data.recipes.rivals import Rivals
from data.recipes.stages import Run

BATCH = 3000  # frames
WARM_UP = 0.2  # passes
SHARED_PRIOR = 0.05  # of a group's priors comes from all the groups, so that none is 0
FEWEST_TAKES = 20  # of a digit in a pass, or else its corpus lacks it


class Plan(NamedTuple):
    """Each of the `rounds` has a top rate, the passes that it keeps to it, and those over which it
    falls to 0. The network aligns the recordings anew after each number of passes in `realigning`.
    """

    rounds: Sequence[tuple[float, int, int]]
    realigning: Sequence[int]
    mmi_from: int
    share: float  # of a full pass's exercises

    @property
    def passes(self) -> int:
        return sum(steady + falling for _, steady, falling in self.rounds)

    def rate_at(self, done: float) -> float:
        """The learning rate after so many passes."""
        for top, steady, falling in self.rounds:
            if done < steady + falling:
                return top * min(done / WARM_UP, 1, (steady + falling - done) / falling)
            done -= steady + falling
        return 0.0


FULL = Plan(rounds=[(0.004, 7, 20), (0.0025, 2, 13)], realigning=[3, 27], mmi_from=2, share=1)
TINY = Plan(rounds=[(0.004, 1, 3)], realigning=[2], mmi_from=1, share=0.1)


def batches(exercises: Iterable[Exercise]) -> Iterator[list[Exercise]]:
    batch = []
    for one in exercises:
        batch.append(one)
        if sum(len(one.frames) for one in batch) >= BATCH:
            yield batch
            batch = []


def priors(exercises: Sequence[Exercise], classes: int) -> tuple[Floats, Floats, list[Integers]]:
    """The log priors, what each group adds to them, and the digits that each group lacks."""
    counts, kinds = np.full((len(PORTIONS), classes), 0.3), np.zeros((len(PORTIONS), len(KINDS)))
    for _, labels, group in exercises:
        np.add.at(counts[group], labels[:, 0], 1)
        kinds[group, labels[:, 1]] += 1
    shared = counts.sum(axis=0) / counts.sum()
    # The forms of one corpus share their priors, for they should sound alike to the network.
    corpora = np.array([corpus for corpus, _ in PORTIONS])
    same = (corpora[:, None] == corpora) | (corpora[:, None] == "noise")
    counts, kinds = same @ counts, same @ kinds
    ratios = counts / counts.sum(axis=1, keepdims=True) / shared
    absent = [np.flatnonzero(row[: len(DIGITS)] < FEWEST_TAKES) for row in kinds]
    return np.log(shared), np.log(SHARED_PRIOR + (1 - SHARED_PRIOR) * ratios), absent


class Progress(NamedTuple):
    """All that the next pass needs. `scorer` is the network as it stands, without PyTorch."""

    learner: Learner
    optimizer: Optimizer
    scorer: Hybrid


def train_pass(
    n: int, before: Progress | None, exercises: Sequence[Exercise], model: Model, plan: Plan
) -> Progress:
    torch.manual_seed(n)
    classes, rivals = model.tree.densities, Rivals(model.decoder(False, False).start().expansion)
    if before:
        learner, optimizer, _ = before
    else:
        frames = np.concatenate([one.frames for one in exercises], dtype=float)
        learner = Learner(frames.mean(axis=0), classes)
        optimizer = Optimizer(learner)
    log_priors, biases, absent = priors(exercises, classes)
    listed, discounts = list(batches(exercises)), PRIOR_WEIGHT * log_priors
    with ThreadPoolExecutor(2) as threads:
        for index, batch in enumerate(listed):
            with halves():
                logits = learner([one.frames for one in batch])
            sizes = [len(one.frames) for one in batch]
            labels = torch.from_numpy(np.concatenate([one.labels[:, 0] for one in batch]))
            groups = np.repeat([one.group for one in batch], sizes)
            biased = logits + torch.tensor(biases).float()[groups]
            loss = nn.functional.cross_entropy(biased, labels)
            if n >= plan.mmi_from:
                scores = logits.detach().numpy() - discounts.astype(np.float32)
                slopes = threads.map(
                    rivals.slopes,
                    np.split(scores, np.cumsum(sizes)[:-1]),
                    [one.labels[:, 1] for one in batch],
                    [absent[one.group] for one in batch],
                )
                pull = (logits * torch.from_numpy(np.concatenate([*slopes]))).sum() / len(labels)
                loss = loss + pull
            learner.zero_grad()
            loss.backward()
            optimizer.step(plan.rate_at(n + (index + 0.5) / len(listed)))
    return Progress(learner, optimizer, Hybrid(halved(learner.finished()), discounts))


def made_ahead(pools: Pools, passes: Sequence[int], share: float) -> Iterator[list[Exercise]]:
    """The exercises of each pass, which are made while the pass before it trains."""
    with ThreadPoolExecutor(1) as maker:
        coming = None
        for n in passes:
            ready, coming = coming, maker.submit(list, Practice(pools, seed=n).one_pass(share))
            if ready:
                yield ready.result()
        if coming:
            yield coming.result()


def train_network(model: Model, mixtures: Model, examples: Sequence[Example], run: Run) -> Hybrid:
    """`model` has all but its scorer. `mixtures` knows every word, and gives the first labels."""
    torch.set_flush_denormal(True)  # Tinier numbers are slow to use.
    plan, aligner = TINY if run.is_tiny else FULL, mixtures
    for first, last in pairwise([0, *plan.realigning, plan.passes]):
        if left := [n for n in range(first, last) if not run.has(f"pass {n + 1}")]:
            alignments = run.stage(f"alignment {first}", partial(align, aligner, examples))
            pools = Pools(model, examples, alignments)
            for n, exercises in zip(left, made_ahead(pools, left, plan.share), strict=True):
                before = run.load(f"pass {n}") if n else None
                run.stage(f"pass {n + 1}", partial(train_pass, n, before, exercises, model, plan))
        # The network knows children and rooms better than the mixtures did.
        scorer: Hybrid = run.load(f"pass {last}").scorer
        aligner = replace(mixtures, front_end=FRONT_END, scorer=scorer)
    return scorer
