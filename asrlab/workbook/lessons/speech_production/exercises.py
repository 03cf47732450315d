"""The exercises of chapter 01."""

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.workbook.ui.answers.exercise import choice_question
from asrlab.workbook.ui.answers.formulas import formula_question
from asrlab.workbook.ui.answers.numbers import number_question


def count_crossings(frame: Floats) -> int:
    above = frame > 0
    return int(np.sum(above[1:] != above[:-1]))


EXERCISES = {
    "tube-by-hand": number_question(
        "Frequency (Hz)",
        2040,
        {
            680: "That is the first resonance.",
            1360: "The resonances are the odd multiples of the first: 1, 3, 5 and so on.",
            20.4: "The speed is in metres a second, so the length must be in metres too.",
        },
        hints=["The second resonance fits three quarters of a wave into the tube."],
        solution="The first resonance is 340 / (4 × 0.125) = 680 Hz. The second is three times "
        "that, 2040 Hz.",
    ),
    "pitch-predict": choice_question(
        "The harmonics move, and the formants stay",
        {
            "Both double": "That happens if a recording is played at double speed. A singer's "
            "tract keeps its size.",
            "The harmonics move, and the formants stay": "Right. The source has changed, and the "
            "filter has not.",
            "The formants move, and the harmonics stay": "Which of the two belongs to the vocal "
            "folds?",
        },
        hints=["Raise only F0 in the synthesizer, and see which of the three spectra change."],
        solution="The harmonics are multiples of F0, so they move twice as far apart. The "
        "formants belong to the shape of the tract, which is why the vowel stays the same.",
    ),
    "tilt-by-hand": number_question(
        "Drop (dB)",
        18,
        {
            36: "That is the fall of the glottal pulses. The lips give half of it back.",
            48: "2000 Hz is eight times 250 Hz, but that is only three doublings.",
            -18: "The size is right. The question asks how far it drops, so leave out the sign.",
        },
        hints=["How many times must 250 be doubled to reach 2000?"],
        solution="From 250 to 2000 Hz is three octaves. Speech falls 6 dB in each, which makes 18 "
        "dB.",
    ),
    "crossings-code": formula_question(
        count_crossings,
        [([1, -1, 1, -1],), ([3, 2, -1, -4, -2, 5, 1],), ([-2, -1, -3],), ([-1, 4, 4, 4],)],
        [
            (
                lambda x: np.sum((x[:-1] < 0) & (x[1:] > 0)),
                "You count only the crossings that go upwards.",
            ),
            (
                lambda x: np.sum((x[:-1] > 0) & (x[1:] < 0)),
                "You count only the crossings that go downwards.",
            ),
            (
                lambda x: np.sum(x * np.roll(x, 1) < 0),
                "You also compare the first sample with the last: in Python, frame[-1] wraps "
                "round.",
            ),
            (
                lambda x: np.abs(np.diff(np.sign(x))).sum(),
                "A change from −1 to 1 has size 2, so you count each crossing twice.",
            ),
        ],
        hints=["frame[1:] and frame[:-1] put each sample beside the one before it."],
        solution="Mark the samples above zero, and count the neighbours whose marks differ.",
    ),
}
