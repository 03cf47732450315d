"""One-stage DTW: find the words and their boundaries in a single pass (chapter 09)."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from asrlab._arrays import Flags, Floats, Integers, as_frames, require_grid_fits, require_number
from asrlab.errors import AsrlabError
from asrlab.jit import Loop
from asrlab.matching.distances import local_distances
from asrlab.matching.limits import Beam, beam_limits, prune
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
    total, pointers, alive, start, best_word, best_start = one_stage.sized(4 * local.size)(
        local, edges, penalties, bool(jumps), *beam_limits(beam, local.shape[1])
    )
    if best_word[-1] < 0:
        if len(test) <= np.diff(edges).min() // 2:
            raise AsrlabError(
                f"The test has {len(test)} frames, too few to reach the end of any template even "
                "at double speed. Use a longer recording."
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


@Loop
def one_stage(
    local: Floats, edges: Integers, penalties: Floats, jumps: bool, threshold: float, count: int
) -> tuple[Floats, Integers, Flags, Integers, Integers, Integers]:
    T, rows = local.shape
    total, alive = np.full((T, rows), np.inf), np.zeros((T, rows), np.bool_)
    pointers, start = np.full((T, rows), -1), np.full((T, rows), -1)
    best_word, best_start = np.full(T, -1), np.full(T, -1)
    best_end = 0.0  # The first word starts from nothing.
    for t in range(T):
        for w in range(len(penalties)):
            first = edges[w]
            for r in range(first, edges[w + 1]):
                best = np.inf
                for climb in CLIMBS:
                    r0 = r - climb
                    if t > 0 and r0 >= first and alive[t - 1, r0] and total[t - 1, r0] < best:
                        best = total[t - 1, r0]
                        pointers[t, r], start[t, r] = climb, start[t - 1, r0]
                if r == first and (jumps or t == 0) and best_end + penalties[w] < best:
                    best = best_end + penalties[w]
                    pointers[t, r], start[t, r] = JUMP, t
                total[t, r], alive[t, r] = best + local[t, r], best < np.inf
        if t < T - 1:
            prune(total[t], alive[t], threshold, count)
        best_end = np.inf
        for w in range(len(penalties)):
            last = edges[w + 1] - 1
            if alive[t, last] and total[t, last] < best_end:
                best_end, best_word[t], best_start[t] = total[t, last], w, start[t, last]
    return total, pointers, alive, start, best_word, best_start


def backtrace(best_word: Integers, best_start: Integers) -> list[tuple[int, int, int]]:
    """The template, first frame and end of each word. The grid is not needed."""
    found = []
    t = len(best_word) - 1
    while t >= 0:
        found.append((int(best_word[t]), int(best_start[t]), t + 1))
        t = int(best_start[t]) - 1
    return found[::-1]
