"""Project 2: DTW, the nearest template, and the word error rate."""

import sys
from itertools import chain, pairwise
from typing import Any

import numpy as np

from asrlab import matching
from asrlab._support.arrays import Floats
from asrlab.workbook.lessons.dtw_applet import exercises as dtw_exercises
from asrlab.workbook.lessons.dtw_applet.trace import dtw_trace, from_one
from asrlab.workbook.lessons.edit_distance import exercises as edit_exercises
from asrlab.workbook.lessons.edit_distance.trace import edit_trace
from asrlab.workbook.projects.differences import short
from asrlab.workbook.projects.task import Example, Fault, Task, plain
from asrlab.workbook.ui.panel import blocks
from asrlab.workbook.ui.stepper.trace import stepper

FLOW = (
    "features > local_distances > dtw_grid > nearest_template dtw_path > edit_grid > "
    "word_error_rate"
)
LIBRARY = sys.modules[__name__]
WEIGHTS = {(1, 1): 2, (1, 0): 1, (0, 1): 1}

Templates = list[tuple[str, Floats]]
Sentences = list[list[str]]


def local_distances(test: Floats, reference: Floats) -> Floats:
    return matching.local_distances(test, reference)


def dtw_grid(d: Floats) -> Floats:
    return matching.dtw_from_distances(d).total


def dtw_path(d: Floats, D: Floats) -> list[tuple[int, int]]:
    return [(t, r) for t, r in matching.dtw_from_distances(d).path.tolist()]


def nearest_template(test: Floats, templates: Templates, parts: Any = LIBRARY) -> str:
    def distance(template: tuple[str, Floats]) -> float:
        D = parts.dtw_grid(parts.local_distances(test, template[1]))
        return float(D[-1, -1] / sum(D.shape))

    return min(templates, key=distance)[0]


def edit_grid(said: list[str], heard: list[str]) -> Floats:
    return matching.edit_distance(said, heard).total


def word_error_rate(said: Sentences, heard: Sentences, parts: Any = LIBRARY) -> float:
    return float(sum(D[-1, -1] for D in map(parts.edit_grid, said, heard)) / sum(map(len, said)))


def _path_fault(path: Any, d: Floats, D: Floats) -> Fault | None:
    """Any of the cheapest paths is right."""
    text, last = f"You return {short(path)}.", (len(d) - 1, d.shape[1] - 1)
    try:
        cells = [(int(t), int(r)) for t, r in path]
    except (TypeError, ValueError):
        return Fault(text, "Return a list of pairs (t, r).")

    def fault(cause: str, at: tuple[int, int] = last) -> Fault:
        below = f"The stepper counts from 1, so its {from_one('D', *at)} is {at} in Python."
        trace = dtw_trace(matching.dtw_from_distances(d))
        return Fault(text, cause, [blocks.note(below), stepper(trace, at)])

    if cells[:1] == [last] and last != (0, 0):
        return fault("It runs backwards. Reverse it, so that it starts at (0, 0).")
    if any(min(cell) < 0 for cell in cells):
        return fault("It leaves the grid. To Python, D[-1] is the last row: guard t = 0 and r = 0.")
    if cells[:1] != [(0, 0)]:
        return fault("It does not reach (0, 0). Go on until both t and r are 0, and add that cell.")
    if cells[-1] != last:
        return fault(f"It must end in the last cell, {last}.")
    for before, cell in reversed(list(pairwise(cells))):
        weight = WEIGHTS.get((cell[0] - before[0], cell[1] - before[1]))
        if weight is None:
            return fault(f"No step leads from {before} to {cell}.", cell)
        if (total := D[before] + weight * d[cell]) != D[cell]:
            return fault(
                f"Coming from {before}, the cell {cell} would cost {total:g}, and not {D[cell]:g}. "
                "Compare the ways with their local distances added: the diagonal pays twice.",
                cell,
            )
    return None


def _farthest(test: Floats, templates: Templates) -> str:
    return max(templates, key=lambda one: matching.dtw_distance(test, one[1]))[0]


def _from_local_distances(d: Floats) -> Floats:
    """A grid whose cells add to their neighbours' d, where they should add to their D."""
    before = np.pad(d, (1, 0), constant_values=np.inf)
    before[0, 0] = 0
    return d + np.minimum(before[:-1, :-1] + d, np.minimum(before[1:, :-1], before[:-1, 1:]))


def _frames(*values: float) -> Floats:
    return np.array(values, float)[:, None]


def _sentences(*texts: str) -> tuple[Sentences, ...]:
    return tuple([sentence.split() for sentence in text.split(",")] for text in texts)


def _edits(said: Sentences, heard: Sentences) -> float:
    return word_error_rate(said, heard) * sum(map(len, said))


RANDOM = np.random.default_rng(0)
SHAPES = [(2, 2), (2, 3), (3, 2), (3, 3), (4, 3), (3, 5), (6, 4), (5, 7), (7, 7), (1, 3), (3, 1)]
GRIDS = [RANDOM.integers(1, 10, shape).astype(float) for shape in SHAPES]
GRIDS += [np.array([[1.0, 1], [9, 1], [1, 1]]), GRIDS[7] / 8, GRIDS[8] / 8]
FRAMES = RANDOM.normal(size=(9, 26)).round(2)
UP, DOWN, FLAT = ("up", _frames(1, 3, 5)), ("down", _frames(5, 3, 1)), ("flat", _frames(2, 2))
DIVIDE = (
    "Divide each cost by T + R, the frames of the test and of that template together, before you "
    "compare. Put brackets round the sum."
)
PAIRS = ["one, one", "one, two", "one two, two", "one two, one one two", "a b c d, b x d e f", "a,"]

TASKS = [
    Task(
        local_distances,
        [
            *plain((np.array([[0.0, 0], [3, 1]]), np.array([[3.0, 4], [0, 2], [1, 1]]))),
            *plain((FRAMES[:4], FRAMES[4:])),
            Example(
                (FRAMES, FRAMES), "Rounding can make a square negative. Subtract, then square."
            ),
        ],
        [
            "test[t] - reference[r] is a vector. Square it, add it up, and take the root.",
            "Without loops: test[:, None] - reference has the shape (T, R, dimensions).",
        ],
        [
            (
                lambda a, b: local_distances(a, b) ** 2,
                "Those are squared distances. Take the root.",
            ),
            (
                lambda a, b: abs(a[:, None] - b).sum(axis=2),
                "That is the city-block distance. Square each difference before you add them up.",
            ),
            (lambda a, b: abs((a[:, None] - b).sum(axis=2)), "Square first, and then add up."),
        ],
    ),
    Task(
        dtw_grid,
        plain(*((d,) for d in GRIDS)),
        [
            "Fill D[0, 0] first. For any other cell, collect the ways in from inside the grid.",
            "In Python, D[t - 1, r] with t = 0 reads the last row without any error. Guard it, or "
            "add a row and a column of infinities with 0 in their corner, and cut them off after.",
        ],
        [
            (
                lambda d: dtw_grid(d) - d[0, 0],
                "The first cell counts as a diagonal step: it pays 2 d.",
            ),
            (_from_local_distances, "You add to a neighbour's d. Add to its total, D."),
        ],
        trace=lambda d: dtw_trace(matching.dtw_from_distances(d)),
        mistakes=dtw_exercises.MISTAKES,
    ),
    Task(
        dtw_path,
        plain(*((d, dtw_grid(d)) for d in [*GRIDS, np.zeros((2, 4)), np.zeros((4, 2))])),
        [
            "Start in the last cell. Work out its ways in again, as in dtw_grid, and move to the "
            "cell that the cheapest comes from.",
            "Where t is 0, only r can fall, and where r is 0, only t. Stop when both are 0.",
        ],
        fault=_path_fault,
    ),
    Task(
        nearest_template,
        [
            *plain(*((_frames(*x), [UP, DOWN, FLAT]) for x in [(4, 1), (1, 4, 5), (2, 2, 2, 1)])),
            Example((_frames(0, 1), [("up", _frames(2, 6)), ("flat", _frames(3))]), DIVIDE),
            Example((_frames(0, 5), [("a", _frames(4, 3, 2)), ("b", _frames(4, 3))]), DIVIDE),
            Example(
                (_frames(1, 5), [UP, FLAT, ("up", _frames(9, 9))]),
                "A word may have several templates, and the nearest of them all decides.",
            ),
        ],
        [
            "The cost of one template is the last cell of dtw_grid(local_distances(test, frames)).",
            "Keep the least distance so far, which starts as np.inf, and the word that had it.",
        ],
        [
            (_farthest, "That is the farthest template. Take the nearest."),
            (lambda _, templates: templates[-1][0], "You always return the last template's word."),
            (lambda _, templates: templates[0][0], "You always return the first template's word."),
        ],
        calls_parts=True,
    ),
    Task(
        edit_grid,
        plain(*(tuple(*_sentences(pair)) for pair in PAIRS)),
        [
            "Fill D[:, 0] and D[0, :] first. Both count 0, 1, 2 and so on.",
            "Cell D[i, j] compares said[i - 1] with heard[j - 1], because Python counts from 0.",
        ],
        trace=lambda said, heard: edit_trace(matching.edit_distance(said, heard)),
        mistakes=edit_exercises.MISTAKES,
    ),
    Task(
        word_error_rate,
        [
            *plain(
                _sentences("one two three", "two three"), _sentences("a, b c d e", "x, b c d e")
            ),
            Example(_sentences("a, b", "x y z w,"), "Insertions can take the rate above 1."),
        ],
        [
            "The edits of one sentence are in the last cell of its edit_grid.",
            "Keep two totals, of the edits and of the words said. Divide once, at the end.",
        ],
        [
            (lambda a, b: 100 * word_error_rate(a, b), "Give a fraction, not a percentage."),
            (lambda a, b: word_error_rate(b, a), "Divide by the words said, not the words heard."),
            (lambda a, b: _edits(a, b) / len(a), "Divide by the words, not by the sentences."),
            (
                lambda a, b: word_error_rate([[*chain(*a)]], [[*chain(*b)]]),
                "You joined the sentences into one. Compare each with its own transcript.",
            ),
            (_edits, "Those are the edits. Divide them by the number of words said."),
            (lambda a, b: 1 - word_error_rate(a, b), "That is the accuracy. Give the errors."),
            (
                lambda a, b: np.mean(
                    [word_error_rate([x], [y]) for x, y in zip(a, b, strict=True)]
                ),
                "That is the mean of the sentences' rates, in which a short sentence counts as "
                "much as a long one. Add up all the edits, and all the words.",
            ),
        ],
        calls_parts=True,
    ),
]
