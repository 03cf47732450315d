"""The exercises of chapter 06."""

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.matching import edit_distance
from asrlab.workbook.lessons.edit_distance.trace import edit_trace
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
from asrlab.workbook.ui.stepper.trace import Cell


def _diagonal_costing(cell: Cell, cost: float) -> float:
    diagonal = ("keep", "substitute")
    return min(
        way.previous + cost if way.label.startswith(diagonal) else way.total
        for way in cell.candidates
    )


MISTAKES = [
    Mistake(
        lambda cell: 0 if 0 in cell.at else cell.value,
        "That is a wrong border. Turning i symbols into nothing takes i deletions, and building "
        "j symbols from nothing takes j insertions.",
    ),
    MAX_FOR_MIN,
    Mistake(
        lambda cell: _diagonal_costing(cell, 1),
        "You paid for the diagonal step, but it is free where the two symbols agree.",
    ),
    Mistake(
        lambda cell: _diagonal_costing(cell, 0),
        "You took the diagonal step for free, but the two symbols differ. Symbol i of the source "
        "is source[i - 1] in Python.",
    ),
    Mistake(
        lambda cell: _diagonal_costing(cell, np.inf),
        "You left out the diagonal step, or charged too much for it. It keeps a symbol for 0, or "
        "substitutes one for 1.",
    ),
    Mistake(
        lambda cell: cheapest(cell, without="insert"), "You left out the insertion, from below."
    ),
    Mistake(
        lambda cell: cheapest(cell, without="delete"), "You left out the deletion, from the left."
    ),
]


def _case(source: str, target: str) -> Case:
    trace = edit_trace(edit_distance(source, target))
    return Case(f"{source} to {target}", lambda: (source, target), trace)


def edit_grid(source: str, target: str) -> Floats:
    D = np.zeros((len(source) + 1, len(target) + 1))
    D[:, 0] = range(len(source) + 1)
    D[0, :] = range(len(target) + 1)
    for i in range(1, len(source) + 1):
        for j in range(1, len(target) + 1):
            change = 0 if source[i - 1] == target[j - 1] else 1
            D[i, j] = min(D[i - 1, j - 1] + change, D[i - 1, j] + 1, D[i, j - 1] + 1)
    return D


PAIRS = [("TRAIN", "RAIN"), ("SPEECH", "PEACHES"), ("CAT", "COATS"), ("BAKERY", "BRAKE"), ("A", "")]

EXERCISES = {
    "edit-by-hand": grid_by_hand(
        edit_trace(edit_distance("SUN", "SNOW")),
        MISTAKES,
        hints=[
            "Start with the left column and the bottom row. Both count 0, 1, 2 and so on.",
            "S meets S in the first inner cell, so the diagonal step into it is free.",
        ],
        solution="From the bottom up, the columns are 0 1 2 3 4, then 1 0 1 2 3, then 2 1 1 2 3, "
        "then 3 2 1 2 3. The last cell is 3: keep S, delete U, keep N, and insert O and W.",
    ),
    "edit-predict": number_question(
        "Distance",
        4,
        {
            2: "That is the distance when every edit costs 1.",
            10: "That is the cost of two substitutions. The grid will find a cheaper way.",
        },
        hints=["Can H become M without a substitution?"],
        solution="Deleting H and inserting M does the work of a substitution for 2 in place of 5. "
        "The same goes for U and O. So the distance is 4, and the alignment has no substitution.",
    ),
    "word-error-rate": number_question(
        "Word error rate (%)",
        60,
        {
            50: "You divided by the six words of the hypothesis. Divide by those of the reference.",
            40: "You counted two errors. The extra word at the end is an error too.",
            3: "That is the number of errors. Now divide by the number of words in the reference.",
            0.6: "That is the rate as a fraction. Give it as a percentage.",
        },
        hints=["Write one sentence above the other, so that “set”, “for” and “nine” line up."],
        solution="“an” became “a” and “alarm” became “lamp”: two substitutions. “now” is an "
        "insertion. Three errors in the five words of the reference is 60%.",
    ),
    "edit-code": Exercise(
        judge=grid_function_judge([_case(*pair) for pair in PAIRS], MISTAKES, "source"),
        model_answer=edit_grid,
        hints=[
            "The grid has len(source) + 1 by len(target) + 1 cells. Fill D[:, 0] and D[0, :] "
            "first.",
            "Cell D[i, j] compares source[i - 1] with target[j - 1], because Python counts from 0.",
        ],
        solution="Fill the two borders, then each inner cell from its three neighbours.",
    ),
}
