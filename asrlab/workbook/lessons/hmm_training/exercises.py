"""The exercises of chapter 12."""

from asrlab._support.arrays import Floats
from asrlab.workbook.ui.answers.exercise import choice_question
from asrlab.workbook.ui.answers.formulas import formula_question
from asrlab.workbook.ui.answers.numbers import number_question


def state_means(frames: Floats, occupancy: Floats) -> Floats:
    sums = occupancy.T @ frames
    means: Floats = sums / occupancy.sum(axis=0)[:, None]
    return means


EXERCISES = {
    "transition-by-hand": number_question(
        "a₁₁",
        5 / 8,
        {
            8 / 13: "That is state 1's share of the frames. Count the arcs that leave state 1.",
            3 / 8: "That is a₁₂, for moving on. The question asks for the self-loop.",
            5 / 13: "Divide by the frames of state 1, not by all the frames.",
        },
        hints=["Each frame in state 1 is followed by a stay or by a move. Count both."],
        solution="State 1 has 3 + 1 + 4 = 8 frames. It moves on once in each utterance, so it "
        "loops 5 times, and a₁₁ = 5/8 = 0.625.",
    ),
    "occupancy-by-hand": number_question(
        "γ",
        0.3,
        {
            0.75: "That uses the past alone. Multiply each α by its β first.",
            0.006: "That is α β. Divide by p(O), which is the sum of α β over the states.",
            0.125: "That uses the future alone. Multiply each β by its α first.",
        },
        hints=["Every path is in one of the two states at this frame. So what is p(O)?"],
        solution="The paths through the states have 0.06 × 0.1 = 0.006 and 0.02 × 0.7 = 0.014. "
        "So p(O) = 0.02, and state 1 has 0.006 / 0.02 = 0.3.",
    ),
    "zero-arc-predict": choice_question(
        "It stays at 0",
        {
            "It stays at 0": "Right. No path takes the skip, so it is never counted.",
            "It rises to about 0.5": "It might, from any start above 0. Look at the formula for ξ.",
            "It rises slowly": "Its count ξ has the old probability as a factor.",
        },
        hints=["What is ξ for an arc whose probability is 0?"],
        solution="ξ has the factor a, so an arc at 0 is counted 0 times and stays at 0. Training "
        "can remove an arc, but it cannot add one. The topology is our choice.",
    ),
    "means-code": formula_question(
        state_means,
        [
            ([[0, 2], [4, 2], [8, 6]], [[1, 0], [0.5, 0.5], [0.1, 0.9]]),
            ([[1], [2], [6], [9]], [[1, 0, 0], [0.2, 0.8, 0], [0, 0.4, 0.6], [0, 0, 1]]),
        ],
        [
            (
                lambda frames, shares: shares.T @ frames / len(frames),
                "Divide by each state's own total occupancy, not by the number of frames.",
            ),
            (lambda frames, shares: shares.T @ frames, "Divide each sum by its state's occupancy."),
        ],
        hints=["occupancy.T @ frames has the weighted sum of each state in its rows."],
        solution="Weight each frame by its occupancy, and divide each state's sum by its total "
        "occupancy.",
    ),
}
