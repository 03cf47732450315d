"""Edit distance: the cheapest way to turn one sequence into another (chapter 06)."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Floats, Integers, require_grid_fits, require_number
from asrlab._support.jit import Loop
from asrlab.errors import AsrlabError

DIAGONAL = 0
DELETE = 1
INSERT = 2
# How far each of those edits moves along the source and the target. Ties go to the first.
MOVES = ((1, 1), (1, 0), (0, 1))


class Edit(NamedTuple):
    """One edit. `kind` is "keep", "substitute", "delete" or "insert"."""

    kind: str
    source: Hashable | None
    target: Hashable | None
    cost: float


@dataclass(frozen=True, eq=False)
class EditResult:
    """An edit distance and its working, as `edit_distance` gives them (chapter 06).

    Attributes:
        distance: The least total cost. It is an integer if all three costs are.
        source: The symbols that were edited.
        target: The symbols that they became.
        total: `total[i, j]` is the least cost of turning the first i symbols of the source into
            the first j of the target. Its shape is `(len(source) + 1, len(target) + 1)`.

    Examples:
        >>> from asrlab.matching import edit_distance
        >>> result = edit_distance("CAT", "CUTS")
        >>> [edit.kind for edit in result.edits]
        ['keep', 'substitute', 'keep', 'insert']
    """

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
        i = len(self.source)
        j = len(self.target)
        cells = [(i, j)]
        while i > 0 or j > 0:
            across, up = MOVES[self.pointers[i, j]]
            i -= across
            j -= up
            cells.append((i, j))
        return np.array(cells[::-1])

    @property
    def edits(self) -> list[Edit]:
        """The edits along `path`, each with its `kind`, `source`, `target` and `cost`."""
        return [edit_into(self, i, j, self.pointers[i, j]) for i, j in self.path[1:]]

    def all_edits(self) -> Iterator[list[Edit]]:
        """Every cheapest list of edits. There can be very many.

        Returns:
            An iterator over the lists, which starts with `edits`.

        Examples:
            Either A of the source can be the one that is deleted.

            >>> from asrlab.matching import edit_distance
            >>> for edits in edit_distance("AA", "A").all_edits():
            ...     print([edit.kind for edit in edits])
            ['delete', 'keep']
            ['keep', 'delete']
        """
        # Each entry is a cell, and the edits that lead from it to the last cell.
        waiting: list[tuple[int, int, list[Edit]]] = [(len(self.source), len(self.target), [])]
        while waiting:
            i, j, later = waiting.pop()
            if i == 0 and j == 0:
                yield later
            for move in (
                INSERT,
                DELETE,
                DIAGONAL,
            ):  # The last to be added is the first to be taken.
                across, up = MOVES[move]
                if i < across or j < up:
                    continue
                edit = edit_into(self, i, j, move)
                candidate = self.total[i - across, j - up] + edit.cost
                if np.isclose(candidate, self.total[i, j]):
                    waiting.append((i - across, j - up, [edit, *later]))


def edit_into(result: EditResult, i: int, j: int, move: int) -> Edit:
    """The edit that a move into the cell (i, j) stands for."""
    if move == DELETE:
        return Edit("delete", result.source[i - 1], None, result.deletion)
    if move == INSERT:
        return Edit("insert", None, result.target[j - 1], result.insertion)
    old = result.source[i - 1]
    new = result.target[j - 1]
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
    """The least cost of edits that turn one sequence into another (chapter 06).

    Args:
        source: A string, or a list of words or numbers.
        target: What the source must become.
        substitution: The cost of replacing one symbol by another.
        deletion: The cost of removing a symbol of the source.
        insertion: The cost of adding a symbol of the target.

    Returns:
        The distance, with the grid and the edits.

    Examples:
        >>> edit_distance("BAKERY", "BRAKES").distance
        3
        >>> edit_distance(["call", "my", "mother"], ["call", "mother"]).distance
        1
    """
    costs = {"substitution": substitution, "deletion": deletion, "insertion": insertion}
    for name, cost in costs.items():
        require_number(cost, f"{name} cost")
    codes: dict[Hashable, int] = {}
    try:
        source = tuple(source)
        target = tuple(target)
        source_codes = _numbered(source, codes)
        target_codes = _numbered(target, codes)
    except TypeError:
        raise AsrlabError(
            "Edit distance compares two strings, or two lists of words or numbers. "
            "To compare sequences of vectors, use dtw."
        ) from None
    require_grid_fits(len(source) + 1, len(target) + 1, "Compare shorter pieces.")
    loop = fill_edit_grid.sized(len(source) * len(target))
    total, pointers = loop(
        source_codes, target_codes, float(substitution), float(deletion), float(insertion)
    )
    distance = float(total[-1, -1])
    if all(isinstance(cost, int) for cost in costs.values()):
        distance = round(distance)
    return EditResult(distance, source, target, substitution, deletion, insertion, total, pointers)


def _numbered(symbols: Iterable[Hashable], codes: dict[Hashable, int]) -> Integers:
    """The number of each symbol. One that is not yet in `codes` gets the next free number."""
    numbers = [codes.setdefault(symbol, len(codes)) for symbol in symbols]
    return np.array(numbers, dtype=np.int64)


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
                D[i, j] = D[i - 1, j - 1] + change
                pointers[i, j] = DIAGONAL
            if i > 0 and D[i - 1, j] + deletion < D[i, j]:
                D[i, j] = D[i - 1, j] + deletion
                pointers[i, j] = DELETE
            if j > 0 and D[i, j - 1] + insertion < D[i, j]:
                D[i, j] = D[i, j - 1] + insertion
                pointers[i, j] = INSERT
    return D, pointers
