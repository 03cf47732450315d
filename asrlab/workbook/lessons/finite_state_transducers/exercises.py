"""The exercises of chapter 16."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.workbook.ui.answers.exercise import choice_question
from asrlab.workbook.ui.answers.formulas import formula_question
from asrlab.workbook.ui.answers.numbers import number_question

NO = math.inf


def all_paths(weights: Floats) -> float:
    reached = np.zeros(len(weights))
    for j in range(1, len(weights)):
        arriving = reached[:j] + weights[:j, j]
        reached[j] = -np.logaddexp.reduce(-arriving)
    return float(reached[-1])


def _with_plus(plus: Callable[[Floats], float], weights: Floats) -> float:
    reached = np.zeros(len(weights))
    for j in range(1, len(weights)):
        arriving = reached[:j] + weights[:j, j]
        reached[j] = plus(arriving[arriving < NO])
    return float(reached[-1])


EXERCISES = {
    "semiring-by-hand": number_question(
        "Weight",
        -math.log(math.exp(-1) + math.exp(-2)),
        {
            1: "That is the tropical ⊕, which keeps the best path. The log one adds up both.",
            3: "Weights add along one path. Across paths, it is the probabilities that add.",
            math.exp(-1) + math.exp(-2): "That is the probability. Turn it back into a weight.",
            math.log(math.exp(-1) + math.exp(-2)): "A weight is minus the log.",
            math.log(math.exp(1) + math.exp(2)): "The probability of the weight 1 is e⁻¹, not e¹.",
        },
        hints=["Find each path's weight first.", "A weight w stands for the probability e⁻ʷ."],
        solution="The paths weigh 0.4 + 0.6 = 1 and 1.5 + 0.5 = 2. Their probabilities add up to "
        "0.368 + 0.135 = 0.503, and minus the log of that is 0.69. It is less than either weight.",
    ),
    "determinize-by-hand": number_question(
        "Weight",
        2.3,
        {
            3.5: "That is the whole path. The arc that reads /i/ has paid some of it already.",
            0.5: "That is the old arc's own weight. This way also owes something from before.",
            1.8: "That is what is owed after /i/. Add the weight of the old arc that reads /e/.",
            1.2: "That is the weight of the new arc that reads /i/.",
        },
        hints=["How much can the arc that reads /i/ pay, before the word is known?"],
        solution="The arc that reads /i/ pays the smaller weight, 1.2, so “here” owes 1.8 more. "
        "The arc that reads /e/ pays that and its own 0.5, which is 2.3. The whole is still 3.5.",
    ),
    "homophones-predict": choice_question(
        "It fails: one input has two outputs",
        {
            "It works: no two words sound alike": "Sentences can sound alike, too. Say some aloud.",
            "It works, and keeps the likelier words": "It may not change what a machine accepts.",
            "It fails: one input has two outputs": "Right: “ice cream”, and “I scream”.",
        },
        hints=["L reads any number of words in a row, and nothing marks where one ends."],
        solution="The phones ay s k r iy m give both “ice cream” and “I scream”. So a word that is "
        "the start of another needs a disambiguation symbol as well: “I” becomes ay #1.",
    ),
    "all-paths-code": formula_question(
        all_paths,
        [
            ([[NO, 1, 3], [NO, NO, 1], [NO, NO, NO]],),
            ([[NO, 0.5, 2, NO], [NO, NO, 1, 4], [NO, NO, NO, 0.2], [NO, NO, NO, NO]],),
            ([[NO, 600, 1201], [NO, NO, 600], [NO, NO, NO]],),
        ],
        [
            (partial(_with_plus, np.min), "That is the best path alone. Add up the probabilities."),
            (partial(_with_plus, np.sum), "You added weights across paths. Add probabilities."),
            (
                partial(_with_plus, np.logaddexp.reduce),
                "Change the signs before and after logaddexp.",
            ),
            (
                lambda w: -np.log(np.exp(-all_paths(w))),
                "The probabilities underflow. Stay in logs.",
            ),
        ],
        hints=[
            "Go through the states in order. State j is reached by an arc from an earlier state.",
            "a ⊕ b is -np.logaddexp(-a, -b), and an infinite weight changes nothing in it.",
        ],
        solution="Keep each state's weight from the start. For state j, add each earlier state's "
        "weight to that of its arc to j, and join these sums with the log semiring's ⊕.",
    ),
}
