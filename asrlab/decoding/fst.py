"""Weighted finite-state transducers, and their best and total weights (chapter 16)."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

from asrlab._support.arrays import choose, require_count, require_number
from asrlab.decoding._fst_loops import total_by_elimination
from asrlab.errors import AsrlabError
from asrlab.models.logs import log_add
from asrlab.models.ngrams import Words

EPSILON = "<eps>"
MARK = "#"  # A disambiguation symbol starts with this.
EPSILON_NAMES = (EPSILON, "<epsilon>", "@0@", "@_epsilon_symbol_@")  # The last two are HFST's.
NEGLIGIBLE = 1e-12  # A weight that improves by less than this has not changed.
SPARE_TURNS = 20_000  # Even a small machine may go round its loops this often before it settles.
NEVER_SETTLES = (
    "The total never settles, because each turn round a loop still improves it. Raise the weights "
    "on that loop."
)
Plus = Callable[[float, float], float]  # How the weights of two paths are merged.


def log_plus(a: float, b: float) -> float:
    """The weight whose probability is the sum of theirs."""
    return -log_add(-a, -b)


SEMIRINGS: dict[str, Plus] = {"tropical": min, "log": log_plus}


def is_mark(label: str) -> bool:
    """Whether it is a disambiguation symbol, such as #1."""
    return label[0] == MARK and label[1:].isdigit()


class Arc(NamedTuple):
    source: int
    target: int
    input: str
    output: str
    weight: float = 0.0


class BestPath(NamedTuple):
    """The path of the lowest weight through a transducer (chapter 16).

    Attributes:
        arcs: The arcs of the path, in order. Each has a `source`, a `target`, an `input`, an
            `output` and a `weight`.
        weight: The weight of the whole path, with that of its final state. It is minus a natural
            log probability. From `search_fst`, it includes the weights of the frames.

    Examples:
        >>> from asrlab.decoding import Fst
        >>> path = Fst([(0, 1, "i", "you", 0.5), (1, 2, "u", "<eps>")], {2: 1.0}).best_path()
        >>> [arc.input for arc in path.arcs], path.outputs, path.weight
        (['i', 'u'], ('you',), 1.5)
    """

    arcs: tuple[Arc, ...]
    weight: float

    def __repr__(self) -> str:
        return f"BestPath({' '.join(self.outputs)!r}, weight {self.weight:.2f})"

    @property
    def outputs(self) -> Words:
        """The labels that the path writes, without the epsilons."""
        return tuple(arc.output for arc in self.arcs if arc.output != EPSILON)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Fst:
    """A weighted finite-state transducer: it reads one string and writes another (chapter 16).

    A path starts in state 0, and ends in a state that has a weight in `finals`. A weight is minus a
    natural log probability, so a lower one is better. The label `<eps>` reads or writes nothing.

    Args:
        arcs: Each arc is `(source, target, input, output, weight)`. States are whole numbers from
            0, and labels are texts without spaces. The weight is 0 if it is left out. An arc of
            infinite weight is dropped.
        finals: For each state in which a path may end, the weight of ending there.
        origins: What each state stands for, if you want to record that.

    Examples:
        >>> Fst([(0, 1, "i", "you", 0.5), (1, 2, "u", "<eps>")], {2: 0}).best_path()
        BestPath('you', weight 0.50)
    """

    arcs: tuple[Arc, ...]
    finals: Mapping[int, float]
    origins: Sequence[Any]

    def __init__(
        self,
        arcs: Iterable[tuple[int, int, str, str, float] | tuple[int, int, str, str]],
        finals: Mapping[int, float],
        origins: Sequence[Any] = (),
    ) -> None:
        listed = [Arc(*arc) for arc in arcs]
        states = set(finals)
        for arc in listed:
            states.add(arc.source)
            states.add(arc.target)
        for state in states:
            require_count(state, "state of the transducer", 0)
        listed = _with_checked_labels(listed)
        weights = [*finals.values(), *(arc.weight for arc in listed)]
        if not all(weight > -math.inf for weight in weights):
            raise AsrlabError("A weight is NaN or minus infinity. Give minus a log probability.")
        kept = tuple(arc for arc in listed if arc.weight < math.inf)
        ends = {state: weight for state, weight in finals.items() if weight < math.inf}
        # A frozen class allows no plain assignment.
        vars(self).update(arcs=kept, finals=ends, origins=origins)

    def __repr__(self) -> str:
        return f"Fst({self.states} states, {len(self.arcs)} arcs)"

    @cached_property
    def states(self) -> int:
        """The number of states, which are numbered from 0."""
        sources = [arc.source for arc in self.arcs]
        targets = [arc.target for arc in self.arcs]
        return 1 + max([0, *self.finals, *sources, *targets])

    @cached_property
    def leaving(self) -> list[list[Arc]]:
        """For each state, the arcs that leave it."""
        leaving: list[list[Arc]] = [[] for _ in range(self.states)]
        for arc in self.arcs:
            leaving[arc.source].append(arc)
        return leaving

    @cached_property
    def reading(self) -> list[dict[str, list[Arc]]]:
        """For each state, the arcs that leave it, grouped by their input."""
        reading: list[dict[str, list[Arc]]] = [{} for _ in range(self.states)]
        for arc in self.arcs:
            reading[arc.source].setdefault(arc.input, []).append(arc)
        return reading

    @cached_property
    def input_labels(self) -> frozenset[str]:
        """Internal: all that the arcs read, without epsilon."""
        return frozenset(arc.input for arc in self.arcs) - {EPSILON}

    @cached_property
    def output_labels(self) -> frozenset[str]:
        """Internal: all that the arcs write, without epsilon."""
        return frozenset(arc.output for arc in self.arcs) - {EPSILON}

    @classmethod
    def of_string(cls, labels: str | Sequence[str]) -> "Fst":
        """Make a machine that accepts one string, and nothing else.

        Args:
            labels: The labels in their order, as a list or as one text with spaces between them.

        Returns:
            A row of arcs with the weight 0, each of which writes what it reads.

        Examples:
            >>> Fst.of_string("are you")
            Fst(3 states, 2 arcs)
        """
        row = labels.split() if isinstance(labels, str) else labels
        arcs = [(state, state + 1, label, label) for state, label in enumerate(row)]
        return cls(arcs, {len(row): 0.0})

    def scaled(self, factor: float) -> "Fst":
        """Multiply every weight by the same number.

        Args:
            factor: A number that is 0 or more, such as a language model weight.

        Returns:
            A new machine, in which the weights of the arcs and of the final states are scaled.

        Examples:
            >>> Fst([(0, 1, "a", "a", 0.5)], {1: 1.0}).scaled(10).total()
            15.0
        """
        require_number(factor, "factor")
        arcs = [arc._replace(weight=factor * arc.weight) for arc in self.arcs]
        finals = {state: factor * weight for state, weight in self.finals.items()}
        return Fst(arcs, finals, self.origins)

    def without_marks(self) -> "Fst":
        """Take out the disambiguation symbols, which are inputs such as #1.

        Returns:
            A new machine, which reads epsilon in place of each of them.

        Examples:
            >>> Fst([(0, 1, "#1", "hear")], {1: 0}).without_marks().arcs[0].input
            '<eps>'
        """
        arcs = [arc._replace(input=EPSILON) if is_mark(arc.input) else arc for arc in self.arcs]
        return Fst(arcs, self.finals, self.origins)

    def trimmed(self) -> "Fst":
        """Take out the states that lie on no path from the start to a final state.

        Returns:
            A new machine. The states that remain keep their order, and are numbered again from 0.

        Examples:
            >>> Fst([(0, 1, "dead", "end"), (0, 2, "a", "a")], {2: 0}).trimmed()
            Fst(2 states, 1 arcs)
        """
        after_start = _reachable([0], [(arc.source, arc.target) for arc in self.arcs])
        before_end = _reachable(self.finals, [(arc.target, arc.source) for arc in self.arcs])
        useful = sorted(after_start & before_end)
        numbers = {state: number for number, state in enumerate(useful)}
        arcs = [
            (numbers[source], numbers[target], input, output, weight)
            for source, target, input, output, weight in self.arcs
            if source in numbers and target in numbers
        ]
        finals = {
            numbers[state]: weight for state, weight in self.finals.items() if state in numbers
        }
        origins = [self.origins[state] for state in useful] if self.origins else []
        return Fst(arcs, finals, origins)

    def total(self, semiring: str = "tropical") -> float:
        """Merge the weights of all the paths into one.

        Args:
            semiring: With "tropical", the best path wins, as in the Viterbi algorithm. With "log",
                the probabilities of the paths are added up, as in the forward algorithm.

        Returns:
            The total weight, which is minus a natural log. It is infinite if there is no path.

        Examples:
            Two equal paths are twice as likely as one, which takes log 2 from the weight.

            >>> two_paths = Fst([(0, 1, "a", "a", 1.0), (0, 1, "b", "b", 1.0)], {1: 0})
            >>> two_paths.total()
            1.0
            >>> round(two_paths.total("log"), 3)
            0.307
        """
        plus = choose(SEMIRINGS, semiring, "semiring")
        useful = self.trimmed()
        settled = _settled(useful, plus)
        if settled is not None:
            distance, _ = settled
            path_weights = [distance[state] + weight for state, weight in useful.finals.items()]
            return reduce(plus, path_weights, math.inf)
        if plus is log_plus:  # A very likely loop settles too slowly, but its sum has a formula.
            arcs = [(arc.source, arc.target, arc.weight) for arc in useful.arcs]
            total = total_by_elimination(arcs, useful.finals)
            if total is not None:
                return total
        raise AsrlabError(NEVER_SETTLES)

    def best_path(self) -> BestPath:
        """Find the path of the lowest weight from the start to a final state.

        Returns:
            The path's arcs, its weight and what it writes.

        Examples:
            >>> Fst([(0, 1, "i", "you", 1.2), (0, 1, "i", "here", 0.9)], {1: 0}).best_path()
            BestPath('here', weight 0.90)
        """
        settled = _settled(self, min)
        if settled is None:
            raise AsrlabError(NEVER_SETTLES)
        distance, came_by = settled
        ends = [(distance[state] + weight, state) for state, weight in self.finals.items()]
        weight, state = min(ends, default=(math.inf, 0))
        if weight == math.inf:
            raise AsrlabError("No path leads from the start to a final state.")
        arcs = []
        while state != 0:
            arc = came_by[state]
            arcs.append(arc)
            state = arc.source
        return BestPath(tuple(reversed(arcs)), weight)


def require_fst(fst: object) -> None:
    if not isinstance(fst, Fst):
        raise AsrlabError(f"This is a {type(fst).__name__}. Give an Fst.")


def _with_checked_labels(arcs: list[Arc]) -> list[Arc]:
    """Check the labels, and write each of epsilon's other names as "<eps>"."""
    labels = {label for arc in arcs for label in (arc.input, arc.output)}
    for label in labels:
        if not isinstance(label, str) or label.split() != [label]:
            raise AsrlabError(f"{label!r} is no label. Give text without spaces, or “<eps>”.")
    names = {label: EPSILON for label in labels - {EPSILON} if label.lower() in EPSILON_NAMES}
    if not names:
        return arcs
    return [
        Arc(source, target, names.get(input, input), names.get(output, output), weight)
        for source, target, input, output, weight in arcs
    ]


def _reachable(starts: Iterable[int], steps: Iterable[tuple[int, int]]) -> set[int]:
    """The states that any number of these steps lead to, from any of the starts."""
    targets: dict[int, list[int]] = {}
    for source, target in steps:
        targets.setdefault(source, []).append(target)
    waiting = list(starts)
    found = set(waiting)
    while waiting:
        state = waiting.pop()
        for target in targets.get(state, ()):
            if target not in found:
                found.add(target)
                waiting.append(target)
    return found


def shortest_distance(
    fst: Fst, plus: Plus, most_turns: int
) -> tuple[list[float], dict[int, Arc]] | None:
    """Each state's distance from the start, and its best arc in. None if they do not settle."""
    distance = [math.inf] * fst.states
    distance[0] = 0.0
    came_by: dict[int, Arc] = {}
    queue = {0: 0.0}  # the weight that has come to a state, and has not been passed on
    for _ in range(most_turns):
        if not queue:
            return distance, came_by
        state = next(iter(queue))  # the one that has waited longest
        weight = queue.pop(state)
        for arc in fst.leaving[state]:
            arriving = weight + arc.weight  # along a path: ⊗
            merged = plus(distance[arc.target], arriving)  # across paths: ⊕
            if merged < distance[arc.target] - NEGLIGIBLE:
                distance[arc.target] = merged
                came_by[arc.target] = arc
                already_waiting = queue.get(arc.target, math.inf)
                queue[arc.target] = plus(already_waiting, arriving)
    return None


def _settled(fst: Fst, plus: Plus) -> tuple[list[float], dict[int, Arc]] | None:
    return shortest_distance(fst, plus, SPARE_TURNS + fst.states**2)
