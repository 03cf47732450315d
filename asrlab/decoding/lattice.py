"""What else a search nearly chose: N-best lists and word posteriors (chapter 14).

Each word link is an arc: a word, from the node and frame at which the word before it
ended, to its own. Together they are the lattice.
"""

import heapq
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asrlab._arrays import Floats, Integers, require_count
from asrlab.decoding.decoder import Search, TimedWord
from asrlab.decoding.graph import SILENCE
from asrlab.jit import Loop
from asrlab.models.logs import log_add, log_sum
from asrlab.models.ngrams import Words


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
    """Arc n spells `words[n]`, and adds `gains[n]`. Point p is at the frame `frames[p]`."""

    words: np.ndarray
    sources: Integers
    targets: Integers
    gains: Floats
    frames: Integers
    best: Floats
    endings: Floats

    @classmethod
    def of(cls, search: Search) -> "Lattice":
        (states, afters, scores, befores), expansion = search.links, search.expansion
        nodes, count = expansion.graph.node[states] - expansion.states, len(expansion.endings)
        keys, points = np.unique(np.append(afters * count + nodes, 0), return_inverse=True)
        # The start was put last, which is where the link -1 of a first word points.
        gains, best = scores - np.append(scores, 0)[befores], np.full(len(keys), -np.inf)
        np.maximum.at(best, points, np.append(scores, 0))
        endings = np.where(keys // count == search.frames, expansion.endings[keys % count], -np.inf)
        words = np.array([copy.word for copy in expansion.copies], object)[expansion.owners[states]]
        return cls(words, points[befores], points[:-1], gains, keys // count, best, endings)

    def alternatives(self, count: int) -> list[Alternative]:
        """The best different sentences. They grow from the end, always the most promising first."""
        require_count(count, "number of alternatives")
        order = np.argsort(self.targets, kind="stable")
        firsts = np.searchsorted(self.targets[order], np.arange(len(self.frames) + 1))
        waiting: list[tuple[float, int, Words, float]] = [
            (-self.best[point] - self.endings[point], point, (), self.endings[point])
            for point in np.flatnonzero(np.isfinite(self.endings)).tolist()
        ]
        heapq.heapify(waiting)
        found: list[Alternative] = []
        seen: set[tuple[int, Words]] = set()
        while waiting and len(found) < count:
            _, point, words, score = heapq.heappop(waiting)
            if (point, words) in seen:
                continue
            seen.add((point, words))
            if point == 0:
                found.append(Alternative(words, float(score)))
            for arc in order[firsts[point] : firsts[point + 1]]:
                word, source, longer = (
                    self.words[arc],
                    int(self.sources[arc]),
                    score + self.gains[arc],
                )
                more = words if word == SILENCE else (word, *words)
                heapq.heappush(waiting, (-self.best[source] - longer, source, more, longer))
        return found

    def posteriors(self, timed: tuple[TimedWord, ...], scale: float) -> list[float]:
        """For each word, the share of all paths that have that word at its middle frame.

        Scores are first multiplied by `scale`, which makes up for their overconfidence.
        """
        gains, loop = scale * self.gains, add_along.sized(2 * len(self.gains))
        before, after = np.full(len(self.frames), -np.inf), scale * self.endings
        before[0] = 0
        loop(before, self.sources, self.targets, gains)
        total = log_sum(before + after)
        loop(after, self.targets[::-1].copy(), self.sources[::-1].copy(), gains[::-1].copy())
        shares = np.exp(before[self.sources] + gains + after[self.targets] - total)
        likely = np.flatnonzero(shares > 1e-9)
        starts, ends = self.frames[self.sources[likely]], self.frames[self.targets[likely]]
        found = []
        for one in timed:
            middle = (one.first + one.after) // 2
            same = (starts <= middle) & (middle < ends) & (self.words[likely] == one.word)
            found.append(min(1.0, float(shares[likely[same]].sum())))
        return found
