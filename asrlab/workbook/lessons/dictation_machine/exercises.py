"""The exercises of chapter 14."""

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.workbook.ui.answers.exercise import choice_question
from asrlab.workbook.ui.answers.formulas import formula_question
from asrlab.workbook.ui.answers.numbers import number_question


def gain(values: Floats, answers: Floats) -> float:
    def fit(group: Floats) -> float:
        return float(-len(group) / 2 * np.log(group.var()))

    return fit(values[answers == 1]) + fit(values[answers == 0]) - fit(values)


EXERCISES = {
    "densities-by-hand": number_question(
        "Densities",
        21,
        {
            27: "That is the number of states. The three copies of “s” share their densities.",
            24: "The “s” of “seven” is the same monophone as those of “six”.",
            7: "That is the number of different phones. Each has three states.",
        },
        hints=["List the different phones first."],
        solution="The different phones are s, ih, k, eh, v, ah and n. These seven have three "
        "states each, so the 27 states of the sentence share 21 densities.",
    ),
    "confidence-by-hand": number_question(
        "Posterior",
        0.9,
        {
            0.6: "That is the best path alone. Add up every path that starts with “four”.",
            0.09: "Divide by the total of all the paths.",
            2 / 3: "The paths are not equally likely. Add up their probabilities.",
        },
        hints=["Two of the three paths start with “four”."],
        solution="The paths with “four” have 0.06 + 0.03 = 0.09, of 0.1 in all. So its posterior "
        "is 0.9, though the best sentence has only 0.6.",
    ),
    "forced-predict": choice_question(
        "All three words",
        {
            "“Four” and “two” only": "Is there any path in this network that leaves out “nine”?",
            "All three words": "Right. “Nine” is squeezed into a few frames that are not its own.",
            "An error message": "Only if there were too few frames for the states. A bad fit is "
            "still a fit.",
        },
        hints=["Which sentences does the word network of a forced alignment hold?"],
        solution="The network holds only the transcript, so every path has all three words. The "
        "best one gives “nine” as few frames as it can.",
    ),
    "gain-code": formula_question(
        gain,
        [([1, 3, 9, 10, 14], [1, 1, 0, 0, 0]), ([0, 4, 1, 7, 2, 2], [1, 0, 1, 0, 0, 1])],
        [
            (
                lambda values, answers: -gain(values, answers),
                "The sign is wrong: take the one group from the two.",
            ),
            (
                lambda values, answers: gain(values, answers) / 2,
                "You took the log of the deviation. Use the variance.",
            ),
            (
                lambda values, answers: (
                    gain(values, answers) - len(values) / 2 * np.log(values.var())
                ),
                "That is the score of the two groups. Take away that of the one.",
            ),
        ],
        hints=["values[answers == 1] is one group, and its .var() is its variance."],
        solution="Score each of the two groups, and take away the score of all the frames.",
    ),
}
