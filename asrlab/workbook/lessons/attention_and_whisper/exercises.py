"""The exercises of chapter 18."""

import math

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.workbook.ui.answers.exercise import choice_question
from asrlab.workbook.ui.answers.formulas import formula_question
from asrlab.workbook.ui.answers.numbers import number_question


def attend(query: Floats, keys: Floats, values: Floats) -> Floats:
    scores = keys @ query / np.sqrt(len(query))
    odds = np.exp(scores - scores.max())
    return np.asarray(odds / odds.sum() @ values)


def _odds(query: Floats, keys: Floats) -> Floats:
    return np.asarray(np.exp(keys @ query / np.sqrt(len(query))))


EXERCISES = {
    "attention-by-hand": number_question(
        "Output",
        (10 * math.e + 20) / (math.e + 1),
        {
            (10 * math.e**2 + 20) / (math.e**2 + 1): "Divide the dot products by √4 = 2 first.",
            10: "That is the nearest key's value alone. The other has a weight too.",
            10 * math.e
            + 20: "The weights must add up to 1. Divide by the sum of the exponentials.",
            15: "The keys match the query unequally, so their weights differ.",
        },
        hints=["The dot products are 2 and 0, and the vectors have 4 numbers.", "e¹ is 2.718."],
        solution="The scores are 2/2 = 1 and 0. Their exponentials are 2.718 and 1, so the weights "
        "are 0.731 and 0.269. The output is 7.31 + 5.38 = 12.69.",
    ),
    "attention-cost-by-hand": number_question(
        "Times as many",
        4,
        {
            2: "There are twice as many queries, and each meets twice as many keys.",
            1: "Each frame is compared with every frame, so the count grows with the sound.",
        },
        hints=["With 1,500 frames, one head computes 1,500 × 1,500 dot products."],
        solution="3,000 × 3,000 is four times 1,500 × 1,500. The work of self-attention grows with "
        "the square of the length, which is one reason why long recordings are cut.",
    ),
    "shuffle-predict": choice_question(
        "The same outputs, in reverse order",
        {
            "Quite different outputs": "Does any score depend on where a frame stands?",
            "The same outputs, in reverse order": "Right. So it cannot tell “you” from “we”.",
            "The same outputs, in the same order": "Each output belongs to its own frame's query.",
        },
        hints=["A weighted sum does not depend on the order of its terms."],
        solution="Each frame has its query as before, and meets the same keys and values. So it "
        "gets the same output, in its new place. Only the positional encoding tells of the order.",
    ),
    "attention-code": formula_question(
        attend,
        [
            ([1, 0], [[2, 0], [0, 2], [-1, 1]], [[1, 0], [0, 1], [5, 5]]),
            ([1, 2, 0, 1], [[0, 1, 1, 0], [1, 0, 0, 2]], [[3], [7]]),
            ([40, 0], [[40, 0], [39.9, 1]], [[0], [1]]),
        ],
        [
            (lambda q, k, v: attend(q * np.sqrt(len(q)), k, v), "Divide the scores by √d."),
            (lambda q, k, v: attend(q / np.sqrt(len(q)), k, v), "Divide by √d, and not by d."),
            (lambda q, k, v: v[(k @ q).argmax()], "That is the best key's value. Weigh them all."),
            (
                lambda q, k, v: _odds(q, k) @ v,
                "Divide by the sum, so that the weights add up to 1.",
            ),
            (
                lambda q, k, v: _odds(q, k) / _odds(q, k).sum() @ v,
                "exp overflows. Take the greatest score from all of them first.",
            ),
        ],
        hints=["keys @ query gives all the dot products at once."],
        solution="Divide the dot products by the root of the query's length in numbers, take their "
        "softmax, and use that to weigh the rows of the values.",
    ),
}
