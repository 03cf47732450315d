"""One-stage DTW: find the words and their boundaries in a single pass (chapter 09)."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import (
    Flags,
    Floats,
    Integers,
    as_frames,
    require_grid_fits,
    require_number,
)
from asrlab._support.browser import IN_BROWSER
from asrlab._support.jit import Loop, helper
from asrlab.errors import AsrlabError
from asrlab.matching.distances import local_distances
from asrlab.matching.limits import Beam, BeamLimits, beam_limits, prune
from asrlab.matching.templates import Template, require_templates

SILENCE = "(silence)"
# A pointer is the number of rows that the winning step climbed, or JUMP for a new word.
CLIMBS = (1, 0, 2)
JUMP = 3


class Segment(NamedTuple):
    """The test frames `start:end` were matched to `templates[template]`."""

    word: str
    start: int
    end: int
    template: int


@dataclass(frozen=True, eq=False)
class ConnectedResult:
    """The best string of words, and its working. Grids are indexed `[t, row]`, from 0.

    The templates are stacked: template w has the rows `edges[w]:edges[w + 1]`.
    `start[t, row]` is the frame at which the path into that cell entered its word.
    `best_word[t]` is the template that ends best at frame t (or -1), and `best_start[t]` its start.
    `segments` covers every frame, silence too, and `words` leaves the silence out.
    """

    words: tuple[str, ...]
    cost: float
    segments: tuple[Segment, ...] = field(repr=False)
    templates: tuple[Template, ...] = field(repr=False)
    penalties: Floats = field(repr=False)
    jumps: bool = field(repr=False)
    edges: Integers = field(repr=False)
    local: Floats = field(repr=False)
    total: Floats = field(repr=False)
    pointers: Integers = field(repr=False)
    alive: Flags = field(repr=False)
    start: Integers = field(repr=False)
    best_word: Integers = field(repr=False)
    best_start: Integers = field(repr=False)

    @property
    def path(self) -> Integers:
        """The cell `(t, row)` of each test frame."""
        cells = []
        for segment in reversed(self.segments):
            row = self.edges[segment.template + 1] - 1
            for t in reversed(range(segment.start, segment.end)):
                cells.append((t, row))
                row -= self.pointers[t, row]
        return np.array(cells[::-1])

    @property
    def cells_filled(self) -> int:
        return int(np.isfinite(self.total).sum())


def connected_dtw(
    test: ArrayLike,
    templates: Iterable[Template],
    *,
    word_penalty: float = 0.0,
    silence: ArrayLike | None = None,
    metric: str = "euclidean",
    beam: Beam | None = None,
    jumps: bool = True,
) -> ConnectedResult:
    """The string of templates that matches `test` best, with Bakis steps inside each word.

    Each word costs `word_penalty` more. `silence` gives the frames of one more template, which
    costs no penalty and is not a word. With `jumps=False` a path stays in one template, so all
    the templates race for a single word (chapter 08).

    >>> connected_dtw([1, 2, 9, 8, 1, 2], [Template("low", [1, 2]), Template("high", [9, 8])])
    ConnectedResult(words=('low', 'high', 'low'), cost=0.0)
    """
    test, stack = as_frames(test, "test sequence"), list(templates)
    require_number(word_penalty, "word penalty", -np.inf)
    require_templates(stack, test.shape[1])
    word_count = len(stack)
    if silence is not None:
        stack.append(Template(SILENCE, silence))
        require_templates(stack, test.shape[1])
    penalties = np.where(np.arange(len(stack)) < word_count, float(word_penalty), 0.0)
    edges = np.cumsum([0] + [len(template.frames) for template in stack])
    require_grid_fits(len(test), edges[-1], "Use a shorter recording or fewer templates.")
    local = local_distances(test, np.concatenate([template.frames for template in stack]), metric)
    total, alive = np.full(local.shape, np.inf), np.zeros(local.shape, np.bool_)
    (pointers, start), (best_word, best_start) = (
        np.full((2, *s), -1) for s in (local.shape, [len(test)])
    )
    grid, limits = (
        Grid(total, pointers, alive, start, best_word, best_start),
        beam_limits(beam, edges[-1]),
    )
    loop = one_stage_at_once if IN_BROWSER else one_stage.sized(4 * local.size)
    loop(grid, local, edges, penalties, bool(jumps), limits)
    if best_word[-1] < 0:
        if len(test) <= np.diff(edges).min() // 2:
            raise AsrlabError(
                f"The test has {len(test)} frames, too few to reach the end of any template even "
                "at double speed. Give a longer test."
            )
        raise AsrlabError("The beam pruned every path to the end of a word. Widen the beam.")
    segments = tuple(
        Segment(stack[w].word, first, end, w) for w, first, end in backtrace(best_word, best_start)
    )
    return ConnectedResult(
        words=tuple(segment.word for segment in segments if segment.template < word_count),
        cost=float(total[-1, edges[best_word[-1] + 1] - 1]),
        segments=segments,
        templates=tuple(stack),
        penalties=penalties,
        jumps=jumps,
        edges=edges,
        local=local,
        total=total,
        pointers=pointers,
        alive=alive,
        start=start,
        best_word=best_word,
        best_start=best_start,
    )


class Grid(NamedTuple):
    """D, and for each cell its back-pointer, whether the beam kept it, and when its word began.

    W and B have the best word that ends at each frame, and the frame at which it began.
    """

    D: Floats
    pointers: Integers
    alive: Flags
    start: Integers
    W: Integers
    B: Integers


@helper
def fill_template(grid: Grid, d: Floats, t: int, first: int, after: int, jump: float) -> None:
    """Column t of the template in these rows. Entering its first row from outside costs `jump`."""
    D = grid.D
    for r in range(first, after):
        best = np.inf
        for climb in CLIMBS:
            r0 = r - climb
            if t > 0 and r0 >= first and grid.alive[t - 1, r0] and D[t - 1, r0] < best:
                best = D[t - 1, r0]
                grid.pointers[t, r], grid.start[t, r] = climb, grid.start[t - 1, r0]
        if r == first and jump < best:
            best, grid.pointers[t, r], grid.start[t, r] = jump, JUMP, t
        D[t, r], grid.alive[t, r] = best + d[t, r], best < np.inf


@helper
def best_word_end(grid: Grid, t: int, last_rows: Integers) -> float:
    """The least D at the end of any template. Its word goes into W, and its start into B."""
    best = np.inf
    for word, r in enumerate(last_rows):
        if grid.alive[t, r] and grid.D[t, r] < best:
            best, grid.W[t], grid.B[t] = grid.D[t, r], word, grid.start[t, r]
    return best


@Loop
def one_stage(
    grid: Grid, d: Floats, edges: Integers, penalties: Floats, jumps: bool, beam: BeamLimits
) -> None:
    best_end = 0.0  # The first word starts from nothing.
    for t in range(len(d)):
        for word in range(len(penalties)):
            fill_template(grid, d, t, edges[word], edges[word + 1], best_end + penalties[word])
        if t < len(d) - 1:
            prune(grid.D[t], grid.alive[t], beam.threshold, beam.most)
        best_end = best_word_end(grid, t, edges[1:] - 1) + (0 if jumps else np.inf)


def one_stage_at_once(
    grid: Grid, d: Floats, edges: Integers, penalties: Floats, jumps: bool, beam: BeamLimits
) -> None:
    """`one_stage` for a browser, which has no numba. NumPy fills a whole column."""
    rows, steps = np.arange(edges[-1]), np.array([*CLIMBS, JUMP])
    origins = rows - steps[:-1, None]
    is_inside = origins >= edges[edges.searchsorted(rows, "right") - 1]
    origins, offers, best_end = origins * is_inside, np.full((len(steps), len(rows)), np.inf), 0.0
    for t in range(len(d)):  # At first no cell is alive, so t - 1 does no harm.
        offers[:-1] = np.where(
            is_inside & grid.alive[t - 1][origins], grid.D[t - 1][origins], np.inf
        )
        offers[-1, edges[:-1]] = best_end + penalties
        best, pointers = offers.min(axis=0), steps[offers.argmin(axis=0)]
        starts = np.where(pointers == JUMP, t, grid.start[t - 1][np.maximum(rows - pointers, 0)])
        grid.D[t], grid.alive[t] = best + d[t], (reached := best < np.inf)
        grid.pointers[t, reached], grid.start[t, reached] = pointers[reached], starts[reached]
        if t < len(d) - 1:
            prune(grid.D[t], grid.alive[t], beam.threshold, beam.most)
        best_end = best_word_end(grid, t, edges[1:] - 1) + (0 if jumps else np.inf)


def backtrace(W: Integers, B: Integers) -> list[tuple[int, int, int]]:
    """The template, first frame and end of each word. The grid is not needed."""
    found, t = [], len(W) - 1
    while t >= 0:
        found.append((int(W[t]), int(B[t]), t + 1))
        t = int(B[t]) - 1
    return found[::-1]
