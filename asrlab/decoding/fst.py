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

EPSILON, MARK = "<eps>", "#"
EPSILON_NAMES = (EPSILON, "<epsilon>", "@0@", "@_epsilon_symbol_@")  # The last two are HFST's.
NEGLIGIBLE = 1e-12
NEVER_SETTLES = (
    "The total never settles, because each turn round a loop still improves it. Raise the weights "
    "on that loop."
)
Plus = Callable[[float, float], float]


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
    arcs: tuple[Arc, ...]
    weight: float

    def __repr__(self) -> str:
        return f"BestPath({' '.join(self.outputs)!r}, weight {self.weight:.2f})"

    @property
    def outputs(self) -> Words:
        return tuple(arc.output for arc in self.arcs if arc.output != EPSILON)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Fst:
    """A path starts in state 0, and ends in a state that has a weight in `finals`.

    A weight is minus a log probability, and the label "<eps>" reads or writes nothing. `origins`
    may say what each state stands for.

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
        for state in {*finals, *(state for arc in listed for state in arc[:2])}:
            require_count(state, "state of the transducer", 0)
        labels = {label for arc in listed for label in arc[2:4]}
        for label in labels:
            if not isinstance(label, str) or label.split() != [label]:
                raise AsrlabError(f"{label!r} is no label. Give text without spaces, or “<eps>”.")
        if names := {one: EPSILON for one in labels - {EPSILON} if one.lower() in EPSILON_NAMES}:
            listed = [Arc(i, j, names.get(a, a), names.get(b, b), w) for i, j, a, b, w in listed]
        if not all(one > -math.inf for one in [*finals.values(), *(arc[4] for arc in listed)]):
            raise AsrlabError("A weight is NaN or minus infinity. Give minus a log probability.")
        kept = tuple(arc for arc in listed if arc.weight < math.inf)
        ends = {state: weight for state, weight in finals.items() if weight < math.inf}
        vars(self).update(arcs=kept, finals=ends, origins=origins)

    def __repr__(self) -> str:
        return f"Fst({self.states} states, {len(self.arcs)} arcs)"

    @cached_property
    def states(self) -> int:
        return 1 + max([0, *self.finals, *(max(arc[:2]) for arc in self.arcs)])

    @cached_property
    def leaving(self) -> list[list[Arc]]:
        leaving: list[list[Arc]] = [[] for _ in range(self.states)]
        for arc in self.arcs:
            leaving[arc.source].append(arc)
        return leaving

    @cached_property
    def reading(self) -> list[dict[str, list[Arc]]]:
        """The arcs that leave each state, by their input."""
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
        """Accepts these labels in this order, and nothing else."""
        row = labels.split() if isinstance(labels, str) else labels
        return cls([(n, n + 1, one, one) for n, one in enumerate(row)], {len(row): 0.0})

    def scaled(self, factor: float) -> "Fst":
        """With every weight times `factor`, such as a language model weight."""
        require_number(factor, "factor")
        arcs = [arc._replace(weight=factor * arc.weight) for arc in self.arcs]
        return Fst(arcs, {state: factor * one for state, one in self.finals.items()}, self.origins)

    def without_marks(self) -> "Fst":
        """With epsilon in place of each disambiguation symbol: an input such as #1."""
        arcs = [arc._replace(input=EPSILON) if is_mark(arc.input) else arc for arc in self.arcs]
        return Fst(arcs, self.finals, self.origins)

    def trimmed(self) -> "Fst":
        """Without the states that lie on no path."""
        onward = _reachable([0], [arc[:2] for arc in self.arcs])
        back = _reachable(self.finals, [arc[1::-1] for arc in self.arcs])
        new = {state: n for n, state in enumerate(sorted(onward & back))}
        arcs = [arc for arc in self.arcs if arc.source in new and arc.target in new]
        return Fst(
            [(new[arc.source], new[arc.target], *arc[2:]) for arc in arcs],
            {new[state]: weight for state, weight in self.finals.items() if state in new},
            [self.origins[state] for state in new if self.origins],
        )

    def total(self, semiring: str = "tropical") -> float:
        """The weight of the best path or, in the "log" semiring, of all paths together."""
        plus = choose(SEMIRINGS, semiring, "semiring")
        useful = self.trimmed()
        if settled := _settled(useful, plus):
            reached, _ = settled
            ends = (reached[state] + weight for state, weight in useful.finals.items())
            return reduce(plus, ends, math.inf)
        if plus is log_plus:
            arcs = [(arc.source, arc.target, arc.weight) for arc in useful.arcs]
            if (total := total_by_elimination(arcs, useful.finals)) is not None:
                return total
        raise AsrlabError(NEVER_SETTLES)

    def best_path(self) -> BestPath:
        if not (settled := _settled(self, min)):
            raise AsrlabError(NEVER_SETTLES)
        reached, came_by = settled
        ends = [(reached[state] + weight, state) for state, weight in self.finals.items()]
        weight, state = min(ends, default=(math.inf, 0))
        if weight == math.inf:
            raise AsrlabError("No path leads from the start to a final state.")
        arcs = []
        while state != 0:
            arcs.append(came_by[state])
            state = came_by[state].source
        return BestPath(tuple(reversed(arcs)), weight)


def require_fst(fst: object) -> None:
    if not isinstance(fst, Fst):
        raise AsrlabError(f"This is a {type(fst).__name__}. Give an Fst.")


def _reachable(starts: Iterable[int], links: Iterable[Sequence[int]]) -> set[int]:
    onward: dict[int, list[int]] = {}
    for source, target in links:
        onward.setdefault(source, []).append(target)
    found = set(waiting := list(starts))
    while waiting:
        waiting += (new := set(onward.get(waiting.pop(), ())) - found)
        found |= new
    return found


def shortest_distance(fst: Fst, plus: Plus, most: int) -> tuple[list[float], dict[int, Arc]] | None:
    """Each state's weight from the start, and its best arc in. None after `most` turns."""
    reached, came_by = [0.0] + [math.inf] * (fst.states - 1), dict[int, Arc]()
    waiting = {0: 0.0}  # the weight that has come to a state, and has not been passed on
    for _ in range(most):
        if not waiting:
            return reached, came_by
        state = next(iter(waiting))
        weight = waiting.pop(state)
        for arc in fst.leaving[state]:
            arriving = weight + arc.weight  # along a path: ⊗
            merged = plus(reached[arc.target], arriving)  # across paths: ⊕
            if merged < reached[arc.target] - NEGLIGIBLE:
                reached[arc.target], came_by[arc.target] = merged, arc
                waiting[arc.target] = plus(waiting.get(arc.target, math.inf), arriving)
    return None


def _settled(fst: Fst, plus: Plus) -> tuple[list[float], dict[int, Arc]] | None:
    return shortest_distance(fst, plus, 20_000 + fst.states**2)
