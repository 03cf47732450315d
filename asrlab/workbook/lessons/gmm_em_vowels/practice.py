"""Practice problems on one iteration of EM. A check names the slip in the first wrong box."""

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.models import Gaussians, Mixture
from asrlab.models.gaussians import Points
from asrlab.models.logs import log_of
from asrlab.models.mixture import share_out
from asrlab.workbook.ui.answers.exercise import TRY_A_HINT, Exercise, Verdict
from asrlab.workbook.ui.answers.grids import read_boxes
from asrlab.workbook.ui.answers.practice import Dice, Problem, Topic, given_table
from asrlab.workbook.ui.panel import controls
from asrlab.workbook.ui.panel.typed_numbers import show


def _m_step(points: Floats, shares: Floats) -> Floats:
    """The boxes of an iteration: each point's responsibilities, then the weights and the means."""
    mixture = Mixture([0.5, 0.5], Gaussians([0, 0], [1, 1]))
    refitted = mixture.refit(Points(points[:, None]), shares, np.zeros(1))
    return np.vstack([shares, refitted.weights, refitted.gaussians.means.T])


def round_by_hand(points: Floats, weights: Floats, densities: Floats) -> tuple[Exercise, str]:
    """One iteration for two Gaussians, and its result. `densities` has a row for each point."""
    count, shares = len(points), share_out(log_of(weights * densities))[1]
    right = _m_step(points, shares)
    columns = [*(f"x = {show(point)}" for point in points), "new weight", "new mean"]
    # Rounding the shares to two decimals can move a mean by this much.
    tolerance = np.array([0.011] * (count + 1) + [0.07])
    unweighted = "You left out the weights. Multiply each density by its weight first."
    slips = [
        [
            (row / row.sum(), unweighted),
            (weights * row, "Divide by the sum of both weighted densities, so that they make 1."),
            (share.round(), "That is hard EM. Give each Gaussian its posterior, not 0 or 1."),
        ]
        for row, share in zip(densities, shares, strict=True)
    ]
    slips.append([(shares.sum(axis=0), "Divide that sum by the number of points.")])
    by_count = "Divide by the sum of the responsibilities, not by the number of points."
    not_divided = "That is the weighted sum. Divide it by the sum of the responsibilities."
    slips.append([(points @ shares / count, by_count), (points @ shares, not_divided)])

    def judge(typed: object) -> Verdict:
        given = read_boxes(typed, right.shape)[:, ::-1]  # Gaussian 1 is the upper row.
        for n, k in np.argwhere(np.abs(given - right) > tolerance[:, None])[:1]:
            known = (text for slip, text in slips[n] if abs(slip[k] - given[n, k]) <= tolerance[n])
            place = f"The first wrong box is Gaussian {k + 1}, under “{columns[n]}”."
            return Verdict(False, f"{place} {next(known, TRY_A_HINT)}")
        if blanks := int(np.isnan(given).sum()):
            return Verdict(None, f"Right so far, with {blanks} to go.")
        return Verdict(True, "Every box is right.")

    written = [[f"{number:.2f}" for number in row] for row in right]
    result = "The new weights are {} and {}, and the new means {} and {}.".format(
        *written[-2], *written[-1]
    )
    terms = [show(term, 4) for term in weights * densities[0]]
    exercise = Exercise(
        judge=judge,
        model_answer=[row[::-1] for row in written],
        hints=[
            "At each point, work out weight × density for both Gaussians, and divide by their sum.",
            "Add up a Gaussian's responsibilities. Its new weight is that total over four points, "
            "and its new mean is the sum of responsibility × point over that total.",
        ],
        solution=f"At the first point, Gaussian 1 takes {terms[0]} / ({' + '.join(terms)}). Its "
        f"responsibilities are {', '.join(row[0] for row in written[:count])}, and Gaussian 2 has "
        f"the rest. {result}",
        control=controls.grid(
            "answer",
            "Responsibilities, weights and means",
            [["", ""]] * len(right),
            columns=columns,
            rows=["Gaussian 2", "Gaussian 1"],
            submit=True,
        ),
    )
    return exercise, result


def _em(dice: Dice) -> Problem:
    points = np.array([dice.number(*ends) for ends in [(0, 2), (3, 4), (5, 6), (7, 9)]], float)
    means, first = [dice.number(2, 4), dice.number(5, 7)], dice.one_of([3, 4, 6, 7])
    weights = np.array([first, 10 - first]) / 10
    densities = np.exp(Gaussians(means, [4, 4]).scores(points)).round(3)
    exercise, result = round_by_hand(points, weights, densities)
    names = ["Gaussian 1", "Gaussian 2"]
    return Problem(
        f"A mixture has two Gaussians of variance 4, with the means {means[0]} and {means[1]} and "
        f"the weights {weights[0]} and {weights[1]}. Do one EM iteration on the four points below. "
        "Give each responsibility, and then the new weights and means, all to two decimals.",
        [given_table("Densities", ["point x", *map(show, points)], names, densities.T)],
        exercise,
        result,
        allows="For rounding, allow 0.01, and 0.07 in a mean.",
    )


TOPICS = {"em": Topic("em", "an iteration of EM", _em)}
