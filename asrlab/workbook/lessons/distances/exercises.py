"""The exercises of chapter 05."""

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.workbook.ui.answers.exercise import choice_question
from asrlab.workbook.ui.answers.formulas import formula_question
from asrlab.workbook.ui.answers.numbers import number_question


def mahalanobis(x: Floats, mean: Floats, covariance: Floats) -> float:
    gap = x - mean
    return float(np.sqrt(gap @ np.linalg.solve(covariance, gap)))


EXERCISES = {
    "weighted-by-hand": number_question(
        "Distance",
        2.5,
        {
            6.25: "That is the squared distance. Take the root.",
            261**0.5: "That is the plain Euclidean distance. Divide each gap by its standard "
            "deviation first.",
            3.5: "You added the two scaled gaps. Square them first, and take the root of the sum.",
        },
        hints=["The gaps are 15 and 6. How many standard deviations is each?"],
        solution="The gaps are 15 / 10 = 1.5 and 6 / 3 = 2 standard deviations. The root of 1.5² "
        "+ 2² is 2.5.",
    ),
    "units-predict": choice_question(
        "Only the Euclidean",
        {
            "Both": "The Mahalanobis distance divides each gap by a spread, which grows with it.",
            "Only the Euclidean": "Right. In millidegrees, temperature would drown out humidity.",
            "Only the Mahalanobis": "The covariance is measured from the same readings, in the "
            "same units.",
            "Neither": "Every gap in temperature becomes a thousand times as large a number.",
        },
        hints=[
            "What happens to a gap in temperature? And to the standard deviation of temperature?"
        ],
        solution="Gaps in temperature grow a thousandfold, so they alone decide the Euclidean "
        "distance. The standard deviation grows just as much, so the Mahalanobis distance does "
        "not move.",
    ),
    "kmeans-by-hand": number_question(
        "Centre",
        9,
        {
            6: "That is where it starts. Assign the points, and move the centre to their mean.",
            7.25: "The point 2 is nearer to the centre at 1.",
            1.5: "That is the other centre.",
        },
        hints=["Which points are nearer to 6 than to 1?"],
        solution="The points 6, 9 and 12 go to the centre at 6, which moves to their mean, 9. The "
        "other moves to 1.5.",
    ),
    "mahalanobis-code": formula_question(
        mahalanobis,
        [([5, 3], [1, 0], [[4, 0], [0, 9]]), ([1, -1], [0, 0], [[2, 1], [1, 2]])],
        [
            (
                lambda x, m, C: mahalanobis(x, m, C) ** 2,
                "That is the squared distance. Take the root.",
            ),
            (
                lambda x, m, C: mahalanobis(x, m, np.linalg.inv(C)),
                "You multiply by the covariance. It must be its inverse.",
            ),
            (
                lambda x, m, C: mahalanobis(x, m, np.diag(C.diagonal())),
                "You use only the variances on the diagonal, and miss the correlation.",
            ),
        ],
        hints=["np.linalg.solve(covariance, gap) multiplies the gap by the inverse."],
        solution="Multiply the gap by the inverse covariance, take its dot product with the gap, "
        "and take the root.",
    ),
}
