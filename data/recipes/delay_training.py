"""Train the default model's time-delay network, with PyTorch.

Speech Commands has only four of the digits here. A plain network learns to tell its microphones,
and then favours those four. So in training, each group of exercises has its own priors added to the
network's outputs, and a digit that it lacks is no rival. Knowing the corpus then gains the network
nothing, and it has to go by the speech.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import torch
from torch import Tensor, nn

from asrlab._arrays import Floats, Integers
from asrlab._progress import with_bar
from asrlab.corpora import DIGITS
from asrlab.decoding.graph import Expansion
from asrlab.models.network import Layer
from asrlab.models.time_delay import TimeDelayNetwork
from asrlab.recognizer.alignment import best_states
from asrlab.recognizer.model import Model
from asrlab.recognizer.network_training import PRIOR_WEIGHT, halved
from asrlab.recognizer.scorers import Hybrid
from data.recipes.practice import FRONT_END, KINDS, PORTIONS, Exercise, Practice
from data.recipes.rivals import Rivals

WIDTH, OFFSETS = 256, (-2, -1, 0, 1, 2)
DELAYS = ((-1, 1), (-2, 0), (-1, 2), (-3, 0), (-2, 2), (-5, 0))
BATCH = 3000  # frames
RATE, DECAY, MOMENTUM = 0.004, 0.1, 0.9
PASSES = 30
WARM_UP, COOL_DOWN, MMI_FROM, REALIGN_AFTER = 0.2, 15, 2, 3  # in passes
DROPOUT = 0.08
SHARED_PRIOR = 0.05  # of a group's priors comes from all the groups, so that none is 0
FEWEST_TAKES = 20  # of a digit in a pass, or else its corpus lacks it


class Learner(nn.Module):
    """A `TimeDelayNetwork` with batch normalization, which `finished` folds into the weights."""

    def __init__(self, mean: Floats, spread: Floats, classes: int) -> None:
        super().__init__()
        self.mean, self.spread = mean, spread
        sizes = [len(OFFSETS) * len(mean), *(len(row) * WIDTH for row in DELAYS)]
        self.hidden = nn.ModuleList(nn.Linear(size, WIDTH, bias=False) for size in sizes)
        self.norms = nn.ModuleList(nn.BatchNorm1d(WIDTH, momentum=0.03) for _ in sizes)
        self.last = nn.Linear(WIDTH, classes)

    def forward(self, batch: Sequence[Exercise]) -> Tensor:
        sizes = np.array([len(one.frames) for one in batch])
        owners, ends = np.repeat(np.arange(len(batch)), sizes), np.cumsum(sizes)
        limits = (ends - sizes)[owners, None], ends[owners, None] - 1
        frames = np.concatenate([one.frames for one in batch])
        units = torch.from_numpy((frames - self.mean) / self.spread).float()
        for n, steps in enumerate([OFFSETS, *DELAYS]):
            around = torch.from_numpy(np.clip(np.arange(len(owners))[:, None] + steps, *limits))
            spliced = units.index_select(0, around.ravel()).view(len(owners), -1)
            output = self.norms[n](self.hidden[n](spliced)).relu_()
            kept = (torch.rand(len(batch), WIDTH) > DROPOUT) / (1 - DROPOUT)  # for an utterance
            units = torch.addcmul(units, output, kept[owners]) if n else output
        return self.last(units)

    @torch.no_grad()  # type: ignore[untyped-decorator]
    def finished(self) -> TimeDelayNetwork:
        parts = []
        for linear, norm in zip(self.hidden, self.norms, strict=True):
            gains = norm.weight / (norm.running_var + norm.eps).sqrt()
            parts.append((linear.weight.T * gains, norm.bias - gains * norm.running_mean))
        parts.append((self.last.weight.T, self.last.bias))
        layers = [Layer(*(x.detach().contiguous().numpy() for x in part)) for part in parts]
        return TimeDelayNetwork(layers, np.array(OFFSETS), self.mean, self.spread, np.array(DELAYS))


class Optimizer:
    """Muon (Jordan and others, 2024) for the hidden weights, and Adam for the rest.

    Muon makes a step equally long in all its directions, and so needs fewer passes.
    """

    def __init__(self, learner: Learner) -> None:
        self.means = {layer.weight: torch.zeros_like(layer.weight) for layer in learner.hidden}
        rest = [*learner.norms.parameters(), *learner.last.parameters()]
        self.adam = torch.optim.AdamW(rest, betas=(MOMENTUM, 0.99), weight_decay=DECAY / 4)

    def step(self, rate: float) -> None:
        self.adam.param_groups[0]["lr"] = rate
        self.adam.step()
        for weights, mean in self.means.items():
            x = weights.grad + MOMENTUM * mean.mul_(MOMENTUM).add_(weights.grad)
            x /= x.norm() + 1e-12
            for _ in range(5):  # Each round brings the singular values nearer to 1.
                square = x @ x.T
                x = 3.4445 * x + (2.0315 * square @ square - 4.775 * square) @ x
            weights.data.mul_(1 - rate * DECAY).sub_(x, alpha=rate * 0.2 * max(x.shape) ** 0.5)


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
    learner = Learner(frames.mean(axis=0), frames.std(axis=0), classes)
    optimizer = Optimizer(learner)
    for n in with_bar(range(PASSES), "Network", True):
        log_priors, biases, absent = priors(exercises, classes)
        listed, discounts = list(batches(exercises)), PRIOR_WEIGHT * log_priors
        for index, batch in enumerate(listed):
            done = n + (index + 0.5) / len(listed)
            logits, sizes = learner(batch), [len(one.frames) for one in batch]
            labels = torch.from_numpy(np.concatenate([one.labels[:, 0] for one in batch]))
            groups = np.repeat([one.group for one in batch], sizes)
            loss = nn.functional.cross_entropy(
                logits + torch.tensor(biases).float()[groups], labels
            )
            if done > MMI_FROM:
                scores = logits.detach().numpy() - discounts.astype(np.float32)
                slopes = [
                    rivals.slopes(own, one.labels[:, 1], absent[one.group])
                    for one, own in zip(batch, np.split(scores, np.cumsum(sizes)[:-1]), strict=True)
                ]
                pull = (logits * torch.from_numpy(np.concatenate(slopes))).sum() / len(labels)
                loss = loss + pull
            learner.zero_grad()
            loss.backward()
            optimizer.step(RATE * min(done / WARM_UP, 1, (PASSES - done) / COOL_DOWN))
        scorer = Hybrid(halved(learner.finished()), discounts)
        if n + 1 == REALIGN_AFTER:
            transcripts = [transcript for transcript, _ in alignments]
            practice.label(realigned(scorer, practice, transcripts, densities), densities)
        if n + 1 < PASSES:
            exercises = list(practice.one_pass())
    return replace(model, scorer=scorer)
