"""What else a search nearly chose: the lattice, N-best lists and word posteriors (chapter 14)."""

import heapq
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Floats, Integers
from asrlab._support.jit import Loop
from asrlab.decoding.decoder import Search
from asrlab.decoding.graph import BACKGROUND, SILENCE
from asrlab.decoding.word_arcs import ENDED, STARTING, Copies, Survivors, find_arcs
from asrlab.models.logs import log_add, log_sum
from asrlab.models.ngrams import Words

LATTICE_BEAMS = (40, 60, 90, 130, 200, 300)  # A list that is still short at the last stays short.

Span = tuple[str, int, int]  # A word, its first frame, and the frame after its last.


class Alternative(NamedTuple):
    words: Words
    score: float


@Loop
def add_along(totals: Floats, sources: Integers, targets: Integers, gains: Floats) -> None:
    """The forward algorithm, on arcs that come in order."""
    for arc in range(len(gains)):
        totals[targets[arc]] = log_add(totals[targets[arc]], totals[sources[arc]] + gains[arc])


@dataclass(frozen=True, eq=False)
class Lattice:
    """Arc n spells `names[words[n]]`, and adds `gains[n]`. Point p is at the frame `frames[p]`.

    A path goes from point 0 through a pause, a word, a pause and so on, and a pause may be empty.
    Other speech counts as a pause.
    `best[p]` is the best score up to a point at which a word starts.
    """

    names: Words
    words: Integers
    sources: Integers
    targets: Integers
    gains: Floats
    frames: Integers
    best: Floats
    endings: Floats

    @classmethod
    def of(cls, search: Search, lattice_beam: float) -> "Lattice":
        """Every path that the beam kept, and that is within `lattice_beam` of the best one.

        The search must have kept its history.
        """
        expansion, seen = search.expansion, Survivors(*search.history)
        names = (SILENCE, *sorted({copy.word for copy in expansion.copies} - {SILENCE, BACKGROUND}))
        numbers = {name: number for number, name in enumerate(names)} | {BACKGROUND: 0}
        words, firsts, nodes = np.array(
            [(numbers[copy.word], copy.first, copy.node) for copy in expansion.copies]
        ).T
        copies = Copies(np.append(firsts, expansion.states), words == 0, expansion.owners)
        onward = np.full((search.frames + 1, len(expansion.endings), 2), -np.inf)
        onward[-1, :, STARTING] = expansion.endings
        loop, least = (
            find_arcs.sized(int(8 * min(lattice_beam, 999) * search.frames)),
            search.best - lattice_beam,
        )
        found = np.array(loop(expansion.reverse, copies, seen, search.links, onward, least))
        (copy, node, first, after), gains = found[:, :4].T.astype(np.int64), found[:, 4]

        words, is_word = words[copy], words[copy] > 0
        sources = np.ravel_multi_index(
            (first, node, np.where(is_word, STARTING, ENDED)), onward.shape
        )
        targets = np.ravel_multi_index(
            (after, nodes[copy], np.where(is_word, ENDED, STARTING)), onward.shape
        )
        word_ends = np.union1d(targets[is_word], [0])
        kept, empty = is_word | np.isin(sources, word_ends), np.zeros(len(word_ends), np.int64)
        words, gains = np.append(words[kept], empty), np.append(gains[kept], empty)
        sources = np.append(sources[kept], word_ends)
        targets = np.append(targets[kept], word_ends + STARTING)

        order = np.argsort(targets, kind="stable")
        keys, points = np.unique(np.append(sources[order], targets[order]), return_inverse=True)
        frames, node, kind = np.unravel_index(keys, onward.shape)
        is_last = (frames == search.frames) & (kind == STARTING)
        best = seen.score[np.minimum(frames, search.frames - 1), expansion.states + node]
        endings = np.where(is_last, expansion.endings[node], -np.inf)
        sources, targets = np.split(points, 2)
        return cls(names, words[order], sources, targets, gains[order], frames, best, endings)

    def _before(self, word: int, onward: Floats) -> Floats:
        """From the best scores from each point to the end, those with this word put in front."""
        arcs, earlier = self.words == word, np.full(len(onward), -np.inf)
        np.maximum.at(earlier, self.sources[arcs], self.gains[arcs] + onward[self.targets[arcs]])
        return earlier

    def alternatives(self, count: int) -> list[Alternative]:
        """The best different sentences, by an A* search. They grow from the end, and `best` tells
        exactly how well each can still be completed."""
        found: list[Alternative] = []
        waiting: list[tuple[float, bool, Words, int, Floats]] = [(0, True, (), 0, self.endings)]
        while waiting and len(found) < count:
            cost, is_partial, words, word, onward = heapq.heappop(waiting)
            if not is_partial:
                found.append(Alternative(words, -cost))
                continue
            onward = self._before(0, self._before(word, onward) if word else onward)
            if onward[0] > -np.inf:
                heapq.heappush(waiting, (-float(onward[0]), False, words, 0, onward))
            promise = np.full(len(self.names), -np.inf)
            totals = self.best[self.sources] + self.gains + onward[self.targets]
            np.maximum.at(promise, self.words, totals)
            for word in (1 + np.flatnonzero(promise[1:] > -np.inf)).tolist():
                longer = (self.names[word], *words)
                heapq.heappush(waiting, (-float(promise[word]), True, longer, word, onward))
        return found

    def spans(self, sentence: Words) -> list[Span]:
        """Where the words lie on the best path that spells this sentence."""
        steps = [0, *(step for word in sentence for step in (self.names.index(word), 0))]
        onward = [self.endings]
        for word in reversed(steps[1:]):
            onward.append(self._before(word, onward[-1]))
        point, found = 0, []
        for word, rest in zip(steps, reversed(onward), strict=True):
            arcs = np.flatnonzero((self.sources == point) & (self.words == word))
            target = self.targets[arcs[(self.gains[arcs] + rest[self.targets[arcs]]).argmax()]]
            found.append((self.names[word], int(self.frames[point]), int(self.frames[target])))
            point = target
        return found[1::2]

    def posteriors(self, spans: list[Span], scale: float) -> list[float]:
        """For each word, the share of all paths that have that word at its middle frame.

        Scores are first multiplied by `scale`, which makes up for their overconfidence.
        """
        gains, loop = scale * self.gains, add_along.sized(2 * len(self.gains))
        alpha, beta = np.full(len(self.frames), -np.inf), scale * self.endings
        alpha[0] = 0
        loop(alpha, self.sources, self.targets, gains)
        total = log_sum(alpha + beta)
        loop(beta, self.targets[::-1].copy(), self.sources[::-1].copy(), gains[::-1].copy())
        shares = np.exp(alpha[self.sources] + gains + beta[self.targets] - total)
        starts, ends, found = self.frames[self.sources], self.frames[self.targets], []
        for word, first, after in spans:
            middle = (first + after) // 2
            same = (starts <= middle) & (middle < ends) & (self.words == self.names.index(word))
            found.append(min(1.0, float(shares[same].sum())))
        return found


def n_best(search: Search, count: int) -> tuple[Lattice, list[Alternative]]:
    """A lattice that is wide enough for the best `count` sentences, and those sentences."""
    for lattice_beam in LATTICE_BEAMS:
        lattice = Lattice.of(search, lattice_beam)
        # Beyond the lattice beam, a better sentence or a better timing may be missing.
        listed = [
            one for one in lattice.alternatives(count) if one.score > search.best - lattice_beam
        ]
        if len(listed) == count:
            break
    return lattice, listed
