"""The exercises of chapter 03."""

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.workbook.ui.answers.exercise import choice_question
from asrlab.workbook.ui.answers.formulas import formula_question
from asrlab.workbook.ui.answers.numbers import number_question


def cosine_coefficient(log_bands: Floats, n: int) -> float:
    M = len(log_bands)
    m = np.arange(M)
    return float(np.sum(log_bands * np.cos(np.pi * n * (m + 0.5) / M)))


def _shifted(bands: Floats, n: int, shift: float, turn: float = np.pi) -> float:
    return float(bands @ np.cos(turn * n * (np.arange(len(bands)) + shift) / len(bands)))


EXERCISES = {
    "quefrency-by-hand": number_question(
        "F0 (Hz)",
        250,
        {
            64: "That is the period in samples. How many such periods fit into a second?",
            4: "That is the period in milliseconds. F0 is the number of periods a second.",
        },
        hints=["The peak lies at one period of the voice, counted in samples."],
        solution="A period of 64 samples fits 16000 / 64 = 250 times into a second.",
    ),
    "volume-predict": choice_question(
        "Only c[0]",
        {
            "All of them": "The samples are multiplied, but the logarithm turns that into an "
            "addition.",
            "Only c[0]": "Right. Every log band rises by the same amount, and only c[0] sees that.",
            "None of them": "The shape of the spectrum stays, but its height does not.",
        },
        hints=[
            "What happens to each log band? Which cosine responds to a change that is the same in "
            "all?"
        ],
        solution="Every band's power is multiplied by 4, so each log band rises by log 4. The "
        "cosines for n above 0 add up to zero over the bands, so a constant leaves them unmoved.",
    ),
    "delta-by-hand": number_question(
        "Delta",
        2.6,
        {
            2.5: "That is the difference of the outermost two. Regression uses the inner two as "
            "well.",
            3: "That is the slope with a reach of 1.",
            26: "Now divide by 2 × (1² + 2²).",
            5.2: "The divisor is 2 × (1² + 2²), which is 10.",
        },
        hints=["The neighbours at distance 1 are 2 and 8. Those at distance 2 are 1 and 11."],
        solution="(1 × (8 − 2) + 2 × (11 − 1)) / (2 × (1 + 4)) = 26 / 10 = 2.6.",
    ),
    "dct-code": formula_question(
        cosine_coefficient,
        [
            ([4.0, 3.0, 1.0, 0.0], 1),
            ([1.0, 5.0, 2.0, 2.0, 7.0], 2),
            ([2.0, 2.0, 2.0], 0),
            ([2.0, 2.0, 2.0], 1),
        ],
        [
            (
                lambda b, n: _shifted(b, n, 0),
                "The half is missing. Band m sits at m + ½, in the middle of its slot.",
            ),
            (
                lambda b, n: _shifted(b, n, -0.5),
                "With bands counted from 0, the half is added and not taken away.",
            ),
            (
                lambda b, n: _shifted(b, n, 0.5, 2 * np.pi),
                "Cosine n makes n half cycles across the bands, so the angle has π and not 2π.",
            ),
        ],
        hints=["np.arange(len(log_bands)) gives every m at once."],
        solution="Multiply each log band by the cosine at its place, and add them up.",
    ),
}
