"""Decision trees that tie the states of a phone in different contexts (chapter 14)."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Flags, Floats, Integers

LEAF = -1  # A leaf has this in place of a side.
SIDES = ("left", "right")
TINY_COUNT = 1e-9  # This stands in for a count of 0, which cannot be divided by.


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
        count = phones * positions
        roots = np.arange(count).reshape(phones, positions)
        nodes = np.array([(LEAF, density, 0, 0) for density in range(count)])
        no_questions = np.zeros((0, 0), bool)
        return cls(roots, nodes, no_questions)

    @property
    def densities(self) -> int:
        """How many leaves there are."""
        sides = self.nodes[:, 0]
        return int(np.count_nonzero(sides == LEAF))

    @cached_property
    def origins(self) -> Integers:
        """The root that each density grew from, counted along `roots.flat`."""
        root_of_node = np.zeros(len(self.nodes), np.int64)
        root_of_node[self.roots.ravel()] = np.arange(self.roots.size)
        root_of_density = np.zeros(self.densities, np.int64)
        for node, (side, number, yes, no) in enumerate(self.nodes):  # Parents come first.
            if side == LEAF:
                root_of_density[number] = root_of_node[node]
            else:
                root_of_node[yes] = root_of_node[node]
                root_of_node[no] = root_of_node[node]
        return root_of_density

    @property
    def phones(self) -> Integers:
        """The phone that each density belongs to."""
        positions = int(self.roots.shape[1])
        return self.origins // positions

    def with_pooled(self, scores: Floats) -> Floats:
        """The scores of the densities, and after them each root's best, in whatever context."""
        by_root = np.argsort(self.origins, kind="stable")
        first_of_each_root = np.searchsorted(self.origins[by_root], np.arange(self.roots.size))
        best = np.maximum.reduceat(scores[:, by_root], first_of_each_root, axis=1)
        return np.hstack([scores, best])

    def density(self, context: Context) -> int:
        """Answer the questions from the root down, and give the density of the leaf."""
        node = self.roots[context.phone, context.position]
        side, number, yes, no = self.nodes[node]
        neighbours = (context.left, context.right)
        while side != LEAF:
            is_listed = self.questions[number, neighbours[side]]
            node = yes if is_listed else no
            side, number, yes, no = self.nodes[node]
        return int(number)

    def question(self, node: int, names: Sequence[str]) -> tuple[str, list[str], int, int]:
        """The side that is asked about, the `names` that give yes, and the nodes for yes and no."""
        side, number, yes, no = self.nodes[node].tolist()
        asked = self.questions[number]
        if np.count_nonzero(asked) > len(asked) / 2:  # The shorter list asks the same.
            asked = ~asked
            yes, no = no, yes
        listed = [names[phone] for phone in np.flatnonzero(asked).tolist()]
        return SIDES[side], listed, yes, no

    def lines(self, node: int, names: Sequence[str]) -> list[str]:
        """The questions from `node` down, indented. `names` are those of the neighbours."""
        if self.nodes[node, 0] == LEAF:
            density = self.nodes[node, 1]
            return [f"tied state {density}"]
        side, listed, yes, no = self.question(node, names)
        lines = [f"Is the phone on the {side} one of: {' '.join(listed)}?"]
        for answer, branch in [("yes", yes), ("no", no)]:
            first, *rest = self.lines(branch, names)
            lines.append(f"  {answer}: {first}")
            lines.extend(f"  {line}" for line in rest)
        return lines


def _fit(moments: Floats, floors: Floats) -> Floats:
    """The log-likelihood, less a constant, of frames with these sums of 1, x and x², under the
    one Gaussian that fits them."""
    counts = moments[..., :1]
    averages = moments[..., 1:] / np.maximum(counts, TINY_COUNT)
    means, mean_squares = np.split(averages, 2, axis=-1)
    variances = np.maximum(mean_squares - means**2, floors)
    return np.asarray(-0.5 * (counts * np.log(variances)).sum(axis=-1))


def _questions(moments: Floats, floors: Floats) -> Flags:
    """Sets of phones that sound alike: each alone, and each group met by merging the nearest."""
    counts = moments[:, :1]
    moments = moments / np.maximum(counts, TINY_COUNT)  # A rare phone counts as much as any.
    groups = list(np.eye(len(moments), dtype=bool))  # A group has a flag for each phone.
    questions = list(groups)
    while len(groups) > 2:  # The set of all the phones would ask nothing.
        sums = _sums_of_sets(np.array(groups), moments)
        alone = _fit(sums, floors)
        together = _fit(sums[:, None] + sums, floors)  # for each pair of groups
        losses = alone[:, None] + alone - together
        np.fill_diagonal(losses, np.inf)  # A group cannot merge with itself.
        nearest_pair = divmod(int(losses.argmin()), len(groups))
        first, second = sorted(nearest_pair)
        merged = groups[first] | groups[second]
        groups[first] = merged
        del groups[second]
        questions.append(merged)
    return np.array(questions)


def _sums_of_sets(sets: Flags, moments: Floats) -> Floats:
    """For each row of flags, the sum of the rows of `moments` that it flags."""
    return np.asarray(sets @ moments)


def _best_split(
    answers: Flags, moments: Floats, floors: Floats, least_frames: float
) -> tuple[float, int]:
    """The most that one question gains on the contexts of a leaf, and its row in `answers`."""
    whole = moments.sum(axis=0)
    yes = _sums_of_sets(answers, moments)
    no = whole - yes
    gains = _fit(yes, floors) + _fit(no, floors) - _fit(whole, floors)
    frames_in_smaller_part = np.minimum(yes[:, 0], no[:, 0])
    gains[frames_in_smaller_part < least_frames] = 0
    best = int(gains.argmax())
    return float(gains[best]), best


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
    phone_count, position_count = shape
    roots = Tree.untied(phone_count, position_count).roots
    lefts, rights, phones, positions = np.array(contexts).T
    is_of_phone = np.eye(phone_count)[phones]  # 1 for a context's own phone, and 0 for the others
    questions = _questions(is_of_phone.T @ moments, floors)
    # Each question is asked of the left neighbours, and then each of the right ones.
    answers = np.concatenate([questions[:, lefts], questions[:, rights]])

    nodes: list[tuple[int, int, int, int]] = []
    members: list[Integers] = []  # the contexts that reach each node
    waiting: list[tuple[float, int, int]] = []  # a heap of the leaves that a question would help

    def add_leaf(own: Integers) -> int:
        node = len(nodes)
        nodes.append((LEAF, 0, 0, 0))
        members.append(own)
        gain, best = _best_split(answers[:, own], moments[own], floors, least_frames)
        if gain > 0:
            heapq.heappush(waiting, (-gain, node, best))  # A heap gives its least item first.
        return node

    root_of_context = roots[phones, positions]
    for root in range(roots.size):
        add_leaf(np.flatnonzero(root_of_context == root))

    leaf_count = roots.size
    while waiting and leaf_count < leaves:
        _, node, best = heapq.heappop(waiting)
        own = members[node]
        says_yes = answers[best, own]
        yes = add_leaf(own[says_yes])
        no = add_leaf(own[~says_yes])
        side, question = divmod(best, len(questions))
        nodes[node] = (side, question, yes, no)
        leaf_count += 1

    grown = np.array(nodes)
    is_leaf = grown[:, 0] == LEAF
    grown[is_leaf, 1] = np.arange(leaf_count)  # Each leaf gets a density of its own.
    return Tree(roots, grown, questions)
