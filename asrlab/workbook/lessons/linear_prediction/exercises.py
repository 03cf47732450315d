"""The exercises of chapter 04."""

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.workbook.ui.answers.formulas import formula_question
from asrlab.workbook.ui.answers.numbers import number_question


def autocorrelation(frame: Floats, order: int) -> list[float]:
    N = len(frame)
    return [float(frame[lag:] @ frame[: N - lag]) for lag in range(order + 1)]


EXERCISES = {
    "levinson-by-hand": number_question(
        "k(2)",
        -2 / 3,
        {
            0.8: "That is k(1). Take one more step.",
            -0.24: "You divided by r[0]. Divide by E(1), the error that order 1 leaves.",
            2 / 3: "Check the sign: the predictor of order 1 expects more at lag 2 than there is.",
            -1.2: "E(1) is (1 − k²) × E(0). You left out the square.",
        },
        hints=[
            "k(1) = r[1] / r[0], and that is also the one coefficient of order 1.",
            "E(1) = (1 − 0.8²) × 10.",
        ],
        solution="k(1) = 8 / 10 = 0.8, and E(1) = (1 − 0.64) × 10 = 3.6. Order 1 expects 0.8 × 8 "
        "= 6.4 at lag 2. So k(2) = (4 − 6.4) / 3.6 = −0.67.",
    ),
    "peaks-predict": number_question(
        "Peaks",
        3,
        {
            6: "There are six poles, but a resonance takes two of them.",
            12: "Order 6 has only six poles.",
        },
        hints=["Look at the poles that you dragged. How many belong to each peak?"],
        solution="Order 6 gives six poles. A resonance needs one pole and its mirror image, so "
        "there can be three at most.",
    ),
    "pole-by-hand": number_question(
        "Frequency (Hz)",
        1000,
        {
            2000: "A whole turn, 2π, stands for the sampling rate. You used half a turn.",
            500: "Half a turn stands for 4000 Hz, and the pole is a quarter of the way there.",
        },
        hints=["What share of a whole turn is π / 4?"],
        solution="π / 4 is an eighth of a turn, and an eighth of 8000 Hz is 1000 Hz.",
    ),
    "autocorrelation-code": formula_question(
        autocorrelation,
        [([1.0, 2.0, 3.0], 2), ([2.0, -1.0, 0.0, 4.0, 1.0], 3), ([5.0, 1.0], 0)],
        [
            (
                lambda x, p: autocorrelation(x, p - 1),
                "The last lag is missing. Order p needs the lags 0 to p.",
            ),
            (lambda x, p: autocorrelation(x, p)[1:], "Lag 0, the energy, is missing."),
            (
                lambda x, p: [x @ np.roll(x, lag) for lag in range(p + 1)],
                "Your frame wraps round. Samples before its start count as 0.",
            ),
            (
                lambda x, p: np.divide(autocorrelation(x, p), len(x) - np.arange(p + 1)),
                "You take a mean. The autocorrelation here is the plain sum.",
            ),
        ],
        hints=["For one lag, multiply frame[lag:] by as many samples from the start of the frame."],
        solution="For each lag, take the dot product of the frame with itself moved by that lag.",
    ),
}
