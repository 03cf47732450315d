"""Decision trees that tie the states of a phone in different contexts (chapter 14)."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Flags, Floats, Integers

LEAF = -1


class Context(NamedTuple):
    """One state of a phone between two others. Phones are numbers, and so is a word's edge."""

    left: int
    right: int
    phone: int
    position: int


@dataclass(frozen=True, eq=False)
class Tree:
    """A phone's state starts at the node `roots[phone, position]`.

    A node is (side, question, yes, no). It asks if the neighbour on that side (0 is the left) is
    among `questions[question]`. A leaf is (-1, density, 0, 0).
    """

    roots: Integers
    nodes: Integers
    questions: Flags

    @classmethod
    def untied(cls, phones: int, positions: int) -> "Tree":
        """Each state of each phone has one density, whatever its neighbours are."""
        nodes = np.array([(LEAF, leaf, 0, 0) for leaf in range(phones * positions)])
        return cls(np.arange(len(nodes)).reshape(phones, positions), nodes, np.zeros((0, 0), bool))

    @property
    def densities(self) -> int:
        return int((self.nodes[:, 0] == LEAF).sum())

    @cached_property
    def origins(self) -> Integers:
        """The root that each density grew from, counted along `roots.flat`."""
        owners, origins = np.zeros(len(self.nodes), np.int64), np.zeros(self.densities, np.int64)
        owners[self.roots.ravel()] = np.arange(self.roots.size)
        for node, (side, number, yes, no) in enumerate(self.nodes):  # Parents come first.
            if side == LEAF:
                origins[number] = owners[node]
            else:
                owners[[yes, no]] = owners[node]
        return origins

    @property
    def phones(self) -> Integers:
        """The phone that each density belongs to."""
        return self.origins // int(self.roots.shape[1])

    def with_pooled(self, scores: Floats) -> Floats:
        """The scores of the densities, and after them each root's best, in whatever context."""
        order = np.argsort(self.origins, kind="stable")
        firsts = np.searchsorted(self.origins[order], np.arange(self.roots.size))
        return np.hstack([scores, np.maximum.reduceat(scores[:, order], firsts, axis=1)])

    def density(self, context: Context) -> int:
        side, number, yes, no = self.nodes[self.roots[context.phone, context.position]]
        while side != LEAF:
            side, number, yes, no = self.nodes[yes if self.questions[number, context[side]] else no]
        return int(number)

    def question(self, node: int, names: Sequence[str]) -> tuple[str, list[str], int, int]:
        """The side that is asked about, the `names` that give yes, and the nodes for yes and no."""
        side, number, yes, no = self.nodes[node].tolist()
        asked = self.questions[number]
        if asked.sum() > len(asked) / 2:  # The shorter list asks the same.
            asked, yes, no = ~asked, no, yes
        return ("left", "right")[side], [names[n] for n in np.flatnonzero(asked).tolist()], yes, no

    def lines(self, node: int, names: Sequence[str]) -> list[str]:
        """The questions from `node` down, indented. `names` are those of the neighbours."""
        if self.nodes[node, 0] == LEAF:
            return [f"tied state {self.nodes[node, 1]}"]
        side, listed, yes, no = self.question(node, names)
        lines = [f"Is the phone on the {side} one of: {' '.join(listed)}?"]
        for answer, branch in [("yes", yes), ("no", no)]:
            first, *rest = self.lines(branch, names)
            lines += [f"  {answer}: {first}", *(f"  {line}" for line in rest)]
        return lines


def _fit(moments: Floats, floors: Floats) -> Floats:
    """The log-likelihood, less a constant, of frames with these sums of 1, x and x², under the
    one Gaussian that fits them."""
    counts = moments[..., :1]
    means, squares = np.split(moments[..., 1:] / np.maximum(counts, 1e-9), 2, axis=-1)
    variances = np.maximum(squares - means**2, floors)
    return np.asarray(-0.5 * (counts * np.log(variances)).sum(axis=-1))


def _questions(moments: Floats, floors: Floats) -> Flags:
    """Sets of phones that sound alike: each alone, and each group met by merging the nearest."""
    sets = list(np.eye(len(moments), dtype=bool))
    groups = list(sets)
    moments = moments / np.maximum(moments[:, :1], 1e-9)  # A rare phone counts as much as any.
    while len(groups) > 2:
        sums = np.array(groups) @ moments
        alone = _fit(sums, floors)
        losses = alone[:, None] + alone - _fit(sums[:, None] + sums, floors)
        np.fill_diagonal(losses, np.inf)
        first, second = sorted(divmod(int(losses.argmin()), len(groups)))
        groups[first] = groups[first] | groups.pop(second)
        sets.append(groups[first])
    return np.array(sets)


def grow_tree(
    contexts: Sequence[Context],
    moments: Floats,
    shape: tuple[int, int],
    floors: Floats,
    *,
    leaves: int,
    least_frames: float,
) -> Tree:
    """Split whichever leaf gains the most likelihood by a question, until there are `leaves`.

    `moments[c]` sums 1, x and x² over the frames of `contexts[c]`. `shape` is the number of
    phones, and of states in each. Every new leaf has `least_frames` or more.
    """
    table, roots = np.array(contexts), Tree.untied(*shape).roots
    questions = _questions(np.eye(shape[0])[table[:, 2]].T @ moments, floors)
    answers = np.concatenate([questions[:, table[:, side]] for side in (0, 1)])
    start = roots[table[:, 2], table[:, 3]]
    members = [np.flatnonzero(start == root) for root in range(roots.size)]
    nodes, waiting = [(LEAF, 0, 0, 0)] * roots.size, list[tuple[float, int, int]]()

    def consider(node: int) -> None:
        own = members[node]
        whole, yes = moments[own].sum(axis=0), answers[:, own] @ moments[own]
        gains = _fit(yes, floors) + _fit(whole - yes, floors) - _fit(whole, floors)
        gains[np.minimum(yes[:, 0], whole[0] - yes[:, 0]) < least_frames] = 0
        if gains.max() > 0:
            heapq.heappush(waiting, (-gains.max(), node, int(gains.argmax())))

    for root in range(roots.size):
        consider(root)
    while waiting and (len(nodes) + roots.size) // 2 < leaves:
        _, node, best = heapq.heappop(waiting)
        side, question = divmod(best, len(questions))
        nodes[node] = (side, question, len(nodes), len(nodes) + 1)
        for answer in (True, False):
            members.append(members[node][answers[best, members[node]] == answer])
            nodes.append((LEAF, 0, 0, 0))
            consider(len(nodes) - 1)
    grown = np.array(nodes)
    is_leaf = grown[:, 0] == LEAF
    grown[is_leaf, 1] = np.arange(is_leaf.sum())
    return Tree(roots, grown, questions)
