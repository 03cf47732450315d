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
NONE = -1  # in place of a pointer, a frame or a word


class Segment(NamedTuple):
    """The test frames `start:end` were matched to `templates[template]`."""

    word: str
    start: int
    end: int
    template: int


@dataclass(frozen=True, eq=False)
class ConnectedResult:
    """The best string of words and its working, as `connected_dtw` gives them (chapter 09).

    The templates are stacked on top of each other. A grid has the shape `(test frames, rows)`, and
    is indexed `[t, row]` from 0.

    Attributes:
        words: The words that were found, without the silence.
        cost: The sum of the local distances along the best path, and of its word penalties.
        segments: The pieces of the test, which cover every frame, silence too. Each has a `word`,
            the frames from `start` to just before `end`, and the index of its `template`.
        edges: Template w has the rows `edges[w]:edges[w + 1]`.
        local: The grid of local distances.
        total: The grid D: the cost of the best path into each cell, or infinity.
        start: The grid of the frames at which the path into each cell entered its word.
        best_word: For each frame, the template that ends best there, or -1.
        best_start: For each frame, the frame at which that template began.

    Examples:
        >>> from asrlab.matching import Template, connected_dtw
        >>> templates = [Template("low", [1, 2]), Template("high", [9, 8])]
        >>> result = connected_dtw([1, 2, 9, 9, 8], templates)
        >>> [(piece.word, piece.start, piece.end) for piece in result.segments]
        [('low', 0, 2), ('high', 2, 5)]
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
        """The cell `(t, row)` of each test frame, with the shape `(test frames, 2)`."""
        cells = []
        for segment in reversed(self.segments):
            row = self.edges[segment.template + 1] - 1
            for t in reversed(range(segment.start, segment.end)):
                cells.append((t, row))
                row -= self.pointers[t, row]
        return np.array(cells[::-1])

    @property
    def cells_filled(self) -> int:
        """How many cells of the grid a path has reached."""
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
    """The string of templates that matches a test best, by one-stage DTW (chapter 09).

    Inside each word, the path takes Bakis steps: it climbs 0, 1 or 2 rows a frame.

    Args:
        test: The frames to recognize, with the shape `(frames, dimensions)`. A flat list has one
            number a frame.
        templates: The words to choose from. A word may have several templates.
        word_penalty: What each word adds to the cost. A higher penalty gives fewer words.
        silence: The frames of one more template, which costs no penalty and is not a word.
        metric: How two frames are compared: "euclidean", "sqeuclidean" or "cityblock".
        beam: A `Beam` that prunes each column but the last.
        jumps: With False a path stays in one template, so all the templates race for a single
            word (chapter 08).

    Returns:
        The words and their cost, with their boundaries and the grids.

    Examples:
        >>> from asrlab.matching import Template
        >>> templates = [Template("low", [1, 2]), Template("high", [9, 8])]
        >>> connected_dtw([1, 2, 9, 8, 1, 2], templates)
        ConnectedResult(words=('low', 'high', 'low'), cost=0.0)
    """
    test = as_frames(test, "test sequence")
    stack = list(templates)
    require_number(word_penalty, "word penalty", -np.inf)
    require_templates(stack, test.shape[1])
    word_count = len(stack)
    if silence is not None:
        stack.append(Template(SILENCE, silence))
        require_templates(stack, test.shape[1])
    penalties = np.zeros(len(stack))
    penalties[:word_count] = word_penalty

    lengths = [len(template.frames) for template in stack]
    edges = np.cumsum([0, *lengths])
    rows = edges[-1]
    require_grid_fits(len(test), rows, "Use a shorter recording or fewer templates.")
    stacked_frames = np.concatenate([template.frames for template in stack])
    local = local_distances(test, stacked_frames, metric)

    grid = _empty_grid(len(test), rows)
    limits = beam_limits(beam, rows)
    candidates = len(CLIMBS) + 1  # of each cell, with the jump
    loop = one_stage_at_once if IN_BROWSER else one_stage.sized(candidates * local.size)
    loop(grid, local, edges, penalties, bool(jumps), limits)
    last_word = grid.W[-1]
    if last_word == NONE:
        raise _no_word_error(len(test), min(lengths))

    segments = [
        Segment(stack[index].word, first, end, index)
        for index, first, end in backtrace(grid.W, grid.B)
    ]
    last_row = edges[last_word + 1] - 1
    return ConnectedResult(
        words=tuple(segment.word for segment in segments if segment.template < word_count),
        cost=float(grid.D[-1, last_row]),
        segments=tuple(segments),
        templates=tuple(stack),
        penalties=penalties,
        jumps=jumps,
        edges=edges,
        local=local,
        total=grid.D,
        pointers=grid.pointers,
        alive=grid.alive,
        start=grid.start,
        best_word=grid.W,
        best_start=grid.B,
    )


def _no_word_error(test_frames: int, shortest_template: int) -> AsrlabError:
    if test_frames <= shortest_template // max(CLIMBS):
        return AsrlabError(
            f"The test has {test_frames} frames, too few to reach the end of any template even "
            "at double speed. Give a longer test."
        )
    return AsrlabError("The beam pruned every path to the end of a word. Widen the beam.")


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


def _empty_grid(columns: int, rows: int) -> Grid:
    return Grid(
        D=np.full((columns, rows), np.inf),
        pointers=np.full((columns, rows), NONE),
        alive=np.zeros((columns, rows), np.bool_),
        start=np.full((columns, rows), NONE),
        W=np.full(columns, NONE),
        B=np.full(columns, NONE),
    )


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
                grid.pointers[t, r] = climb
                grid.start[t, r] = grid.start[t - 1, r0]
        if r == first and jump < best:
            best = jump
            grid.pointers[t, r] = JUMP
            grid.start[t, r] = t
        D[t, r] = best + d[t, r]
        grid.alive[t, r] = best < np.inf


@helper
def best_word_end(grid: Grid, t: int, last_rows: Integers) -> float:
    """The least D at the end of any template. Its word goes into W, and its start into B."""
    best = np.inf
    for word, r in enumerate(last_rows):
        if grid.alive[t, r] and grid.D[t, r] < best:
            best = grid.D[t, r]
            grid.W[t] = word
            grid.B[t] = grid.start[t, r]
    return best


@Loop
def one_stage(
    grid: Grid, d: Floats, edges: Integers, penalties: Floats, jumps: bool, beam: BeamLimits
) -> None:
    """Fill the grid, one column for each test frame."""
    last_rows = edges[1:] - 1
    best_end = 0.0  # The first word starts from nothing.
    for t in range(len(d)):
        for word in range(len(penalties)):
            jump = best_end + penalties[word]
            fill_template(grid, d, t, edges[word], edges[word + 1], jump)
        if t < len(d) - 1:
            prune(grid.D[t], grid.alive[t], beam.threshold, beam.most)
        best_end = best_word_end(grid, t, last_rows)
        if not jumps:
            best_end = np.inf


def backtrace(W: Integers, B: Integers) -> list[tuple[int, int, int]]:
    """The template, first frame and end of each word. The grid is not needed."""
    found = []
    t = len(W) - 1
    while t >= 0:
        found.append((int(W[t]), int(B[t]), t + 1))
        t = int(B[t]) - 1  # the last frame of the word before
    return found[::-1]


def one_stage_at_once(
    grid: Grid, d: Floats, edges: Integers, penalties: Floats, jumps: bool, beam: BeamLimits
) -> None:
    """`one_stage` for a browser, which has no numba. NumPy fills a whole column."""
    rows = np.arange(edges[-1])
    first_rows = edges[:-1]
    last_rows = edges[1:] - 1
    own_first_row = np.repeat(first_rows, np.diff(edges))
    origins = rows - np.array(CLIMBS)[:, None]  # where each climb into each row starts
    is_inside = origins >= own_first_row
    origins[~is_inside] = 0  # Any row will do, since these are never chosen.
    steps = np.array([*CLIMBS, JUMP])
    offers = np.full((len(steps), len(rows)), np.inf)
    best_end = 0.0
    for t in range(len(d)):  # At first no cell is alive, so t - 1 does no harm.
        is_open = is_inside & grid.alive[t - 1][origins]
        offers[:-1] = np.where(is_open, grid.D[t - 1][origins], np.inf)
        offers[-1, first_rows] = best_end + penalties
        best = offers.min(axis=0)
        pointers = steps[offers.argmin(axis=0)]
        rows_before = np.maximum(rows - pointers, 0)
        starts = np.where(pointers == JUMP, t, grid.start[t - 1][rows_before])
        reached = best < np.inf
        grid.D[t] = best + d[t]
        grid.alive[t] = reached
        grid.pointers[t, reached] = pointers[reached]
        grid.start[t, reached] = starts[reached]
        if t < len(d) - 1:
            prune(grid.D[t], grid.alive[t], beam.threshold, beam.most)
        best_end = best_word_end(grid, t, last_rows)
        if not jumps:
            best_end = np.inf
