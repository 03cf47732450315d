"""Step patterns: the steps that a warping path may take, and what each costs (chapter 07)."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import isclose
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

import numpy as np

from asrlab._support.arrays import Floats, Integers, choose, require_count, require_number
from asrlab.errors import AsrlabError


class Move(NamedTuple):
    """Advance in the test and the reference, and pay `weight` times the local distance there."""

    across: int
    up: int
    weight: float


Step: TypeAlias = tuple[Move, ...]

SLOPE_WEIGHTS: dict[str, Callable[[int, int], int]] = {
    "min": min,
    "max": max,
    "test": lambda across, up: across,
    "sum": lambda across, up: across + up,
}


def reach(step: Step) -> tuple[int, int]:
    """How far a whole step goes across and up."""
    return sum(move.across for move in step), sum(move.up for move in step)


def cells_paid(step: Step, t: int, r: int) -> list[tuple[int, int, float]]:
    """Each cell that a step into `(t, r)` lands on, in order, with its weight."""
    cells = []
    for move in reversed(step):
        cells.append((t, r, move.weight))
        t, r = t - move.across, r - move.up
    return cells[::-1]


@dataclass(frozen=True, init=False)
class StepPattern:
    """A list of steps. A step is a list of moves `(across, up, weight)`, most often just one.

    Where two steps tie, the earlier one wins.

    >>> print(StepPattern([[(1, 1, 2)], [(1, 0, 1)]], name="mine"))
    mine: D(t, r) is the least of
        D(t-1, r-1) + 2 d(t, r)
        D(t-1, r) + d(t, r)
    and the distance is D(T, R) / (T + R)
    """

    steps: tuple[Step, ...]
    name: str

    def __init__(
        self, steps: Iterable[Iterable[tuple[int, int, float]]], name: str = "custom"
    ) -> None:
        try:
            checked = tuple(tuple(Move(*move) for move in step) for step in steps)
        except TypeError:
            raise AsrlabError(
                "Each step is a list of moves (across, up, weight), "
                "as in StepPattern([[(1, 1, 2)], [(1, 0, 1)]])."
            ) from None
        if not checked or not all(checked):
            raise AsrlabError("A step pattern needs at least one step, and each step a move.")
        for move in (move for step in checked for move in step):
            require_count(move.across, "length of a move across", 0)
            require_count(move.up, "length of a move up", 0)
            require_number(move.weight, "weight of a move")
            if move.across == move.up == 0:
                raise AsrlabError("A move of (0, 0) goes nowhere. Advance at least one sequence.")
        object.__setattr__(self, "steps", checked)
        object.__setattr__(self, "name", name)

    def weighted(self, slope_weight: str, *, smoothed: bool = False) -> "StepPattern":
        """The same steps, with each move weighted by "min", "max", "test" or "sum" of its sides.

        Smoothing shares a step's weight evenly among its moves.
        """
        weigh = choose(SLOPE_WEIGHTS, slope_weight, "slope weight")
        steps = []
        for step in self.steps:
            weights: list[float] = [weigh(move.across, move.up) for move in step]
            if smoothed:
                weights = [sum(weights) / len(weights)] * len(weights)
            steps.append([(m.across, m.up, w) for m, w in zip(step, weights, strict=True)])
        smoothing = ", smoothed" if smoothed else ""
        return StepPattern(steps, f"{self.name} ({slope_weight} weights{smoothing})")

    @cached_property
    def normalized_by(self) -> str:
        """Internal: what the weights along every path add up to: "T + R", "T" or "R".

        Where the sum depends on the path, the custom is to divide by T.
        """
        for name, (per_across, per_up) in {"T + R": (1, 1), "T": (1, 0), "R": (0, 1)}.items():
            if all(
                isclose(sum(m.weight - per_across * m.across - per_up * m.up for m in step) + 1, 1)
                for step in self.steps
            ):
                return name
        return "T"

    @cached_property
    def first_weight(self) -> float:
        """Internal: the first cell counts as a diagonal step."""
        diagonals = [step[0].weight for step in self.steps if step == ((1, 1, step[0].weight),)]
        return float(min(diagonals, default=2 if self.normalized_by == "T + R" else 1))

    def __str__(self) -> str:
        def cell(t: int, r: int) -> str:
            return f"(t{t or ''}, r{r or ''})"

        lines = [f"{self.name}: D(t, r) is the least of"]
        for step in self.steps:
            across, up = reach(step)
            terms = [
                f"{'' if weight == 1 else f'{weight:g} '}d{cell(t, r)}"
                for t, r, weight in cells_paid(step, 0, 0)
            ]
            lines.append("    " + " + ".join([f"D{cell(-across, -up)}", *terms]))
        divisor = "(T + R)" if self.normalized_by == "T + R" else self.normalized_by
        return "\n".join([*lines, f"and the distance is D(T, R) / {divisor}"])

    @cached_property
    def tables(self) -> tuple[Integers, Floats]:
        """Internal: `moves[step, k]` is `(across, up)`, last move first, then zeros."""
        table = np.zeros((len(self.steps), max(map(len, self.steps)), 3))
        for index, step in enumerate(self.steps):
            table[index, : len(step)] = step[::-1]
        return table[:, :, :2].astype(np.int64), table[:, :, 2].copy()


def normalizer(pattern: StepPattern, test_frames: int, reference_frames: int) -> int:
    if pattern.normalized_by == "T + R":
        return test_frames + reference_frames
    return test_frames if pattern.normalized_by == "T" else reference_frames


_PATTERNS: dict[str, list[list[tuple[int, int, float]]]] = {
    "symmetric": [[(1, 1, 2)], [(1, 0, 1)], [(0, 1, 1)]],
    "unweighted": [[(1, 1, 1)], [(1, 0, 1)], [(0, 1, 1)]],
    # Rabiner and Juang number these the other way round: their type II is type3 here.
    "type2": [[(1, 1, 2)], [(2, 1, 3)], [(1, 2, 3)]],
    "type2_unweighted": [[(1, 1, 1)], [(2, 1, 1)], [(1, 2, 1)]],
    "type3": [[(1, 1, 2)], [(1, 1, 2), (1, 0, 1)], [(1, 1, 2), (0, 1, 1)]],
    # Itakura forbids two flat moves in a row. Tying each to the move before it keeps that exact.
    "itakura": [[(1, 1, 1)], [(1, 2, 1)], [(1, 1, 1), (1, 0, 1)], [(1, 2, 1), (1, 0, 1)]],
    "bakis": [[(1, 1, 1)], [(1, 0, 1)], [(1, 2, 1)]],
}
STEP_PATTERNS: Mapping[str, StepPattern] = MappingProxyType(
    {name: StepPattern(steps, name) for name, steps in _PATTERNS.items()}
)


def as_pattern(steps: str | StepPattern) -> StepPattern:
    return steps if isinstance(steps, StepPattern) else choose(STEP_PATTERNS, steps, "step pattern")
