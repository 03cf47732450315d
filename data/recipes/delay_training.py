"""Train the default model's time-delay network, with PyTorch.

Speech Commands has only four of the digits here. A plain network learns to tell its microphones,
and then favours those four. So in training, each group of exercises has its own priors added to the
network's outputs, and a digit that it lacks is no rival. Knowing the corpus then gains the network
nothing, and it has to go by the speech.
"""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import accumulate

import numpy as np
import torch
from torch import nn

from asrlab._arrays import Floats, Integers
from asrlab._progress import with_bar
from asrlab.corpora import DIGITS
from asrlab.decoding.graph import Expansion
from asrlab.recognizer.alignment import best_states
from asrlab.recognizer.model import Model
from asrlab.recognizer.network_training import PRIOR_WEIGHT, halved
from asrlab.recognizer.scorers import Hybrid
from data.recipes.learner import Learner, Optimizer, halves
from data.recipes.practice import FRONT_END, KINDS, PORTIONS, Exercise, Practice
from data.recipes.rivals import Rivals

BATCH = 3000  # frames
# Each round has a top rate, the passes that it keeps to it, and those over which it falls to 0.
ROUNDS = ((0.004, 7, 20), (0.0025, 2, 13))
WARM_UP, MMI_FROM, FIRST_REALIGNMENT = 0.2, 2, 3  # in passes
SHARED_PRIOR = 0.05  # of a group's priors comes from all the groups, so that none is 0
FEWEST_TAKES = 20  # of a digit in a pass, or else its corpus lacks it


def rate_at(done: float) -> float:
    """The learning rate after so many passes."""
    for top, steady, falling in ROUNDS:
        if done < steady + falling:
            return top * min(done / WARM_UP, 1, (steady + falling - done) / falling)
        done -= steady + falling
    return 0.0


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


def realigned(
    scorer: Hybrid, practice: Practice, transcripts: Sequence[Expansion], densities: Integers
) -> list[tuple[Expansion, Integers]]:
    """The network knows children and rooms better than the mixtures did."""
    found = []
    for example, transcript in zip(practice.examples, transcripts, strict=True):
        scores = np.repeat(scorer.scores(FRONT_END(example.audio)), 2, axis=0)  # every 10 ms
        scores = np.vstack([scores, scores[-1:]])
        found.append((transcript, best_states(transcript, densities, scores)))
    return found


def train_network(
    model: Model,
    practice: Practice,
    alignments: Sequence[tuple[Expansion, Integers]],
    densities: Integers,
) -> Model:
    """`model` has all but its scorer. `densities` are those of the transcripts' contexts."""
    torch.manual_seed(0)
    torch.set_flush_denormal(True)  # Tinier numbers are slow to use.
    classes, rivals = model.tree.densities, Rivals(model.decoder(False, False).start().expansion)
    practice.label(alignments, densities)
    exercises = list(practice.one_pass())
    frames = np.concatenate([one.frames for one in exercises], dtype=float)
    learner = Learner(frames.mean(axis=0), classes)
    optimizer, threads = Optimizer(learner), ThreadPoolExecutor(torch.get_num_threads())
    *ends, passes = accumulate(steady + falling for _, steady, falling in ROUNDS)
    for n in with_bar(range(passes), "Network", True):
        log_priors, biases, absent = priors(exercises, classes)
        listed, discounts = list(batches(exercises)), PRIOR_WEIGHT * log_priors
        for index, batch in enumerate(listed):
            done = n + (index + 0.5) / len(listed)
            with halves():
                logits = learner([one.frames for one in batch])
            sizes = [len(one.frames) for one in batch]
            labels = torch.from_numpy(np.concatenate([one.labels[:, 0] for one in batch]))
            groups = np.repeat([one.group for one in batch], sizes)
            loss = nn.functional.cross_entropy(
                logits + torch.tensor(biases).float()[groups], labels
            )
            if done > MMI_FROM:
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
            optimizer.step(rate_at(done))
        scorer = Hybrid(halved(learner.finished()), discounts)
        if n + 1 in (FIRST_REALIGNMENT, *ends):
            transcripts = [transcript for transcript, _ in alignments]
            practice.label(realigned(scorer, practice, transcripts, densities), densities)
        if n + 1 < passes:
            exercises = list(practice.one_pass())
    return replace(model, scorer=scorer)
