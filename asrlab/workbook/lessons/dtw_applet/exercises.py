"""The exercises of chapter 07."""

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.matching import dtw, dtw_from_distances
from asrlab.workbook.lessons.dtw_applet.trace import dtw_trace
from asrlab.workbook.ui.answers.exercise import Exercise
from asrlab.workbook.ui.answers.grids import (
    MAX_FOR_MIN,
    Case,
    Mistake,
    cheapest,
    grid_by_hand,
    grid_function_judge,
)
from asrlab.workbook.ui.answers.numbers import number_question
from asrlab.workbook.ui.stepper.trace import Candidate, Cell, Trace, with_values


def _local(way: Candidate) -> float:
    return way.added / 2 if way.label in ("diagonal", "start") else way.added


def _weight_after_choice(cell: Cell) -> float:
    return min(cell.candidates, key=lambda way: way.previous).total


MISTAKES = [
    Mistake(
        lambda cell: min(way.previous + _local(way) for way in cell.candidates),
        "The diagonal weight is missing. A diagonal step pays its local distance twice, and the "
        "first cell counts as a diagonal step.",
    ),
    MAX_FOR_MIN,
    Mistake(
        lambda cell: _local(cell.candidates[0]) if 0 in cell.at else cell.value,
        "That is a wrong border. An edge cell adds its local distance to the total before it. "
        "Cells outside the grid must count as infinite, not as 0.",
    ),
    Mistake(
        lambda cell: min(way.previous for way in cell.candidates),
        "You did not add the local distance of the cell itself.",
    ),
    Mistake(lambda cell: cheapest(cell, without="diagonal"), "You left out the diagonal step."),
    Mistake(
        _weight_after_choice,
        "You chose the smallest neighbour before adding the local distance. Add it first, because "
        "the diagonal step pays twice as much.",
    ),
    Mistake(lambda cell: cheapest(cell, without="up"), "You left out the step up."),
    Mistake(lambda cell: cheapest(cell, without="across"), "You left out the step across."),
]


def _case(local: list[list[int]]) -> Case:
    name = f"a grid of {len(local)} by {len(local[0])} cells"
    return Case(name, lambda: (np.array(local, float),), dtw_trace(dtw_from_distances(local)))


def trace_with_values(test: list[int], reference: list[int]) -> Trace:
    return with_values(dtw_trace(dtw(test, reference)), test, reference)


def accumulate(local: Floats) -> Floats:
    T, R = local.shape
    D = np.full((T + 1, R + 1), np.inf)  # One more row and column, outside the grid.
    D[0, 0] = 0
    for t in range(1, T + 1):
        for r in range(1, R + 1):
            d = local[t - 1, r - 1]
            D[t, r] = min(D[t - 1, r - 1] + 2 * d, D[t - 1, r] + d, D[t, r - 1] + d)
    return D[1:, 1:]


GRIDS = [
    [[1, 4, 6], [5, 2, 7], [3, 8, 1], [9, 2, 4]],
    [[2, 1, 5, 8, 3], [7, 6, 1, 2, 9], [4, 9, 6, 3, 1]],
    [[3, 9], [1, 7], [2, 5], [8, 1], [6, 2]],
    [[4]],
]

EXERCISES = {
    "dtw-by-hand": grid_by_hand(
        trace_with_values([2, 6, 6, 1], [1, 5, 3]),
        MISTAKES,
        hints=[
            "Write down the local distances first. The first column, from the bottom, is 1, 3, 1.",
            "The first cell counts as a diagonal step, so it is 2 × 1.",
        ],
        solution="From the bottom up, the columns of local distances are 1 3 1, 5 1 3, 5 1 3 and "
        "0 4 2. The columns of totals are 2 5 6, 7 4 7, 12 5 8 and 12 9 9. The distance is 9 / 7.",
    ),
    "dtw-predict": number_question(
        "Distance",
        5,
        {
            400: "That is the cost. The distance is the cost divided by T + R.",
            250: "That would be the cost of the shortest path, without weights.",
            395 / 80: "Nearly. The first cell counts as a diagonal step, with weight 2.",
            0: "No path is free: every cell that it visits costs 5.",
        },
        hints=["What do the weights along any path add up to?"],
        solution="The weights along every path add up to T + R = 80, so every path costs 5 × 80 = "
        "400, and the distance is 400 / 80 = 5. The distance is an average of local distances.",
    ),
    "dtw-slope": number_question(
        "Reference frames",
        41,
        {
            42: "Nearly. The path starts in the first cell, so it has only 20 columns left to "
            "cross.",
            21: "That is the diagonal. The steepest step climbs faster.",
            40: "That is how far the path can climb. It starts on row 1, not row 0.",
        },
        hints=["The steepest step goes one across and two up. How many of them fit?"],
        solution="From frame 1 to frame 21 there is room for 20 steps. Each climbs at most two "
        "rows, so the path ends on row 1 + 2 × 20 = 41 at the highest.",
    ),
    "dtw-code": Exercise(
        judge=grid_function_judge([_case(grid) for grid in GRIDS], MISTAKES, "test frames"),
        model_answer=accumulate,
        hints=[
            "In Python, D[t - 1, r] with t = 0 reads the last column without any error. Guard it.",
            "Or add a row and a column of infinities, with 0 in their corner, and cut them off "
            "after.",
        ],
        solution="With a border of infinities, one rule fills every cell, the first one too.",
    ),
}
