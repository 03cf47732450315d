"""Edit distance: the cheapest way to turn one sequence into another (chapter 06)."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Floats, Integers, require_grid_fits, require_number
from asrlab._support.jit import Loop
from asrlab.errors import AsrlabError

# How far each kind of edit moves along the source and the target. Ties go to the first.
DIAGONAL, DELETE, INSERT = range(3)
MOVES = ((1, 1), (1, 0), (0, 1))


class Edit(NamedTuple):
    """One edit. `kind` is "keep", "substitute", "delete" or "insert"."""

    kind: str
    source: Hashable | None
    target: Hashable | None
    cost: float


@dataclass(frozen=True, eq=False)
class EditResult:
    """`total[i, j]` is the cheapest way to turn i source symbols into j target symbols."""

    distance: float
    source: tuple[Hashable, ...] = field(repr=False)
    target: tuple[Hashable, ...] = field(repr=False)
    substitution: float = field(repr=False)
    deletion: float = field(repr=False)
    insertion: float = field(repr=False)
    total: Floats = field(repr=False)
    pointers: Integers = field(repr=False)

    @property
    def path(self) -> Integers:
        """The cells `(i, j)` of one cheapest way, from `(0, 0)` to the last."""
        i, j = len(self.source), len(self.target)
        cells = [(i, j)]
        while i or j:
            across, up = MOVES[self.pointers[i, j]]
            i, j = i - across, j - up
            cells.append((i, j))
        return np.array(cells[::-1])

    @property
    def edits(self) -> list[Edit]:
        """The edits along `path`."""
        return [edit_into(self, i, j, self.pointers[i, j]) for i, j in self.path[1:]]

    def all_edits(self) -> Iterator[list[Edit]]:
        """Every cheapest list of edits, starting with `edits`. There can be very many."""
        waiting: list[tuple[int, int, list[Edit]]] = [(len(self.source), len(self.target), [])]
        while waiting:
            i, j, later = waiting.pop()
            if i == j == 0:
                yield later
            for move, (across, up) in reversed(list(enumerate(MOVES))):
                if i >= across and j >= up:
                    edit = edit_into(self, i, j, move)
                    if np.isclose(self.total[i - across, j - up] + edit.cost, self.total[i, j]):
                        waiting.append((i - across, j - up, [edit, *later]))


def edit_into(result: EditResult, i: int, j: int, move: int) -> Edit:
    if move == DELETE:
        return Edit("delete", result.source[i - 1], None, result.deletion)
    if move == INSERT:
        return Edit("insert", None, result.target[j - 1], result.insertion)
    old, new = result.source[i - 1], result.target[j - 1]
    if old == new:
        return Edit("keep", old, new, 0)
    return Edit("substitute", old, new, result.substitution)


def edit_distance(
    source: Iterable[Hashable],
    target: Iterable[Hashable],
    *,
    substitution: float = 1,
    deletion: float = 1,
    insertion: float = 1,
) -> EditResult:
    """The least cost of edits that turn `source` into `target`: strings, or lists of words.

    >>> edit_distance("BAKERY", "BRAKES").distance
    3
    """
    costs = {"substitution": substitution, "deletion": deletion, "insertion": insertion}
    for name, cost in costs.items():
        require_number(cost, f"{name} cost")
    codes: dict[Hashable, int] = {}
    try:
        source, target = tuple(source), tuple(target)
        source_codes, target_codes = (
            np.array([codes.setdefault(symbol, len(codes)) for symbol in symbols], dtype=np.int64)
            for symbols in (source, target)
        )
    except TypeError:
        raise AsrlabError(
            "Edit distance compares two strings, or two lists of words or numbers. "
            "To compare sequences of vectors, use dtw."
        ) from None
    require_grid_fits(len(source) + 1, len(target) + 1, "Compare shorter pieces.")
    total, pointers = fill_edit_grid.sized(len(source) * len(target))(
        source_codes, target_codes, float(substitution), float(deletion), float(insertion)
    )
    distance = float(total[-1, -1])
    if all(isinstance(cost, int) for cost in costs.values()):
        distance = round(distance)
    return EditResult(distance, source, target, substitution, deletion, insertion, total, pointers)


@Loop
def fill_edit_grid(
    source: Integers, target: Integers, substitution: float, deletion: float, insertion: float
) -> tuple[Floats, Integers]:
    """Each symbol comes as a number. Python counts from 0, so symbol i is source[i - 1]."""
    D = np.full((len(source) + 1, len(target) + 1), np.inf)
    pointers = np.full(D.shape, -1)
    D[0, 0] = 0
    for i in range(len(source) + 1):
        for j in range(len(target) + 1):
            if i > 0 and j > 0:
                change = 0.0 if source[i - 1] == target[j - 1] else substitution
                D[i, j], pointers[i, j] = D[i - 1, j - 1] + change, DIAGONAL
            if i > 0 and D[i - 1, j] + deletion < D[i, j]:
                D[i, j], pointers[i, j] = D[i - 1, j] + deletion, DELETE
            if j > 0 and D[i, j - 1] + insertion < D[i, j]:
                D[i, j], pointers[i, j] = D[i, j - 1] + insertion, INSERT
    return D, pointers
