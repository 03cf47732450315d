"""Step patterns: the steps that a warping path may take, and what each costs (chapter 07)."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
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
# For the weights of every path to add up to each of these, a frame across and a frame up must
# weigh this much.
WEIGHTS_PER_FRAME = {"T + R": (1, 1), "T": (1, 0), "R": (0, 1)}
ROUNDING = 1e-9


def reach(step: Step) -> tuple[int, int]:
    """How far a whole step goes across and up."""
    across = sum(move.across for move in step)
    up = sum(move.up for move in step)
    return across, up


def cells_paid(step: Step, t: int, r: int) -> list[tuple[int, int, float]]:
    """Each cell that a step into `(t, r)` lands on, in order, with its weight."""
    cells = []
    for move in reversed(step):
        cells.append((t, r, move.weight))
        t -= move.across
        r -= move.up
    return cells[::-1]


@dataclass(frozen=True, init=False)
class StepPattern:
    """The steps that a warping path may take, and what each costs (chapter 07).

    Print a pattern to see its recurrence. Where two steps tie, the earlier one wins.

    Args:
        steps: A list of steps. A step is a list of moves `(across, up, weight)`, most often just
            one. A move goes `across` frames on in the test and `up` frames on in the reference,
            and pays `weight` times the local distance where it lands.
        name: What the pattern is called in print and in messages.

    Examples:
        >>> print(StepPattern([[(1, 1, 2)], [(1, 0, 1)], [(0, 1, 1)]], name="mine"))
        mine: D(t, r) is the least of
            D(t-1, r-1) + 2 d(t, r)
            D(t-1, r) + d(t, r)
            D(t, r-1) + d(t, r)
        and the distance is D(T, R) / (T + R)
    """

    steps: tuple[Step, ...]
    name: str

    def __init__(
        self, steps: Iterable[Iterable[tuple[int, int, float]]], name: str = "custom"
    ) -> None:
        try:
            checked = tuple(_as_step(step) for step in steps)
        except TypeError:
            raise AsrlabError(
                "Each step is a list of moves (across, up, weight), "
                "as in StepPattern([[(1, 1, 2)], [(1, 0, 1)]])."
            ) from None
        if not checked or not all(checked):
            raise AsrlabError("A step pattern needs at least one step, and each step a move.")
        for step in checked:
            for move in step:
                _require_move(move)
        object.__setattr__(self, "steps", checked)
        object.__setattr__(self, "name", name)

    def weighted(self, slope_weight: str, *, smoothed: bool = False) -> "StepPattern":
        """The same steps, with weights that follow from each move's two sides.

        Args:
            slope_weight: A move weighs the "min", the "max" or the "sum" of its sides, or its side
                along the "test".
            smoothed: Whether to share a step's weight evenly among its moves.

        Returns:
            A new pattern.

        Examples:
            >>> from asrlab.matching import STEP_PATTERNS
            >>> print(STEP_PATTERNS["symmetric"].weighted("test"))
            symmetric (test weights): D(t, r) is the least of
                D(t-1, r-1) + d(t, r)
                D(t-1, r) + d(t, r)
                D(t, r-1) + 0 d(t, r)
            and the distance is D(T, R) / T
        """
        weigh = choose(SLOPE_WEIGHTS, slope_weight, "slope weight")
        steps = []
        for step in self.steps:
            weights: list[float] = [weigh(move.across, move.up) for move in step]
            if smoothed:
                mean = sum(weights) / len(weights)
                weights = [mean] * len(weights)
            pairs = zip(step, weights, strict=True)
            steps.append([Move(move.across, move.up, weight) for move, weight in pairs])
        smoothing = ", smoothed" if smoothed else ""
        return StepPattern(steps, f"{self.name} ({slope_weight} weights{smoothing})")

    @cached_property
    def normalized_by(self) -> str:
        """Internal: what the weights along every path add up to: "T + R", "T" or "R".

        Where the sum depends on the path, the custom is to divide by T.
        """
        for name, (per_across, per_up) in WEIGHTS_PER_FRAME.items():
            if all(_weighs(step, per_across, per_up) for step in self.steps):
                return name
        return "T"

    @cached_property
    def first_weight(self) -> float:
        """Internal: the first cell counts as a diagonal step."""
        single_moves = [step[0] for step in self.steps if len(step) == 1]
        diagonals = [move.weight for move in single_moves if move.across == 1 and move.up == 1]
        if diagonals:
            return float(min(diagonals))
        per_across, per_up = WEIGHTS_PER_FRAME[self.normalized_by]
        return float(per_across + per_up)

    def __str__(self) -> str:
        lines = [f"{self.name}: D(t, r) is the least of"]
        for step in self.steps:
            across, up = reach(step)
            terms = [f"D{_cell_text(-across, -up)}"]
            for t, r, weight in cells_paid(step, 0, 0):
                factor = "" if weight == 1 else f"{weight:g} "
                terms.append(f"{factor}d{_cell_text(t, r)}")
            lines.append("    " + " + ".join(terms))
        divisor = "(T + R)" if self.normalized_by == "T + R" else self.normalized_by
        lines.append(f"and the distance is D(T, R) / {divisor}")
        return "\n".join(lines)

    @cached_property
    def tables(self) -> tuple[Integers, Floats]:
        """Internal: `moves[step, k]` is `(across, up)`, last move first, then zeros."""
        most_moves = max(len(step) for step in self.steps)
        moves = np.zeros((len(self.steps), most_moves, 2), np.int64)
        weights = np.zeros((len(self.steps), most_moves))
        for index, step in enumerate(self.steps):
            for k, move in enumerate(reversed(step)):
                moves[index, k] = (move.across, move.up)
                weights[index, k] = move.weight
        return moves, weights


def _as_step(moves: Iterable[tuple[int, int, float]]) -> Step:
    return tuple(Move(*move) for move in moves)


def _require_move(move: Move) -> None:
    require_count(move.across, "length of a move across", 0)
    require_count(move.up, "length of a move up", 0)
    require_number(move.weight, "weight of a move")
    if move.across == 0 and move.up == 0:
        raise AsrlabError("A move of (0, 0) goes nowhere. Advance at least one sequence.")


def _weighs(step: Step, per_across: int, per_up: int) -> bool:
    """Whether a step's weights add up to so much for each frame across, and each frame up."""
    across, up = reach(step)
    expected = per_across * across + per_up * up
    weight = sum(move.weight for move in step)
    return abs(weight - expected) <= ROUNDING


def _cell_text(across: int, up: int) -> str:
    """The name of the cell that lies this far from (t, r), such as "(t-1, r)"."""
    column = "t" if across == 0 else f"t{across}"
    row = "r" if up == 0 else f"r{up}"
    return f"({column}, {row})"


def normalizer(pattern: StepPattern, test_frames: int, reference_frames: int) -> int:
    """What the cost of a path is divided by, to give the distance."""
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
"""The step patterns that `dtw` knows by name (chapter 07).

They are "symmetric", "unweighted", "type2", "type2_unweighted", "type3", "itakura" and "bakis".
Print one, as in `print(STEP_PATTERNS["bakis"])`, to see its recurrence.
"""


def as_pattern(steps: str | StepPattern) -> StepPattern:
    return steps if isinstance(steps, StepPattern) else choose(STEP_PATTERNS, steps, "step pattern")
