"""The exercises of chapter 13."""

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.workbook.ui.answers.exercise import choice_question
from asrlab.workbook.ui.answers.formulas import formula_question
from asrlab.workbook.ui.answers.numbers import number_question


def perplexity(probabilities: Floats) -> float:
    return float(np.exp(-np.log(probabilities).mean()))


EXERCISES = {
    "smoothing-by-hand": number_question(
        "P(are | you)",
        4 / 11,
        {
            3 / 4: "That is the plain count. Add one for each thing that could follow.",
            4 / 10: "The end mark can follow too, so there are seven pretended counts.",
            4 / 6: "Words that never followed “you” get a count of one as well.",
            4 / 5: "The total grows by one for each word and the end mark, not by one in all.",
        },
        hints=["How many counts are there in all, once each possible follower has one more?"],
        solution="“Are” has 3 + 1 counts. There are 4 real counts and 7 pretended ones, so the "
        "probability is 4/11, or 0.36.",
    ),
    "loop-by-hand": number_question(
        "Score",
        -26,
        {
            -27: "That is the token from “you”. The other ends up with the higher score.",
            -24: "Multiply each language model score by the weight, and then compare.",
            -25: "You left out the insertion penalty, which every new word pays.",
        },
        hints=["Each copy gets 2 × its language model score, less the penalty."],
        solution="From “you”: −20 + 2 × (−3) − 1 = −27. From “are”: −23 + 2 × (−1) − 1 = −26. So "
        "the best word end does not always win, as it did in chapter 09.",
    ),
    "weight-predict": choice_question(
        "Much the same sentence, whatever is said",
        {
            "The right words, more surely": "Which term of the score does the sound go into?",
            "Much the same sentence, whatever is said": "Right. The sound hardly counts any more.",
            "Many short words": "Each word adds a negative log probability, so words are dear.",
        },
        hints=["Compare the sizes of the two terms in the decoder's score."],
        solution="The language model score dwarfs the acoustic score. So the decoder gives the "
        "sentence that the bigram likes best, which is a short one, stretched over all the frames.",
    ),
    "perplexity-code": formula_question(
        perplexity,
        [([0.5, 0.125],), ([0.1, 0.2, 0.9, 0.05],), ([0.01] * 200,)],
        [
            (lambda p: 1 / p.mean(), "You took the plain mean. Take the mean of the logs."),
            (lambda p: np.exp(np.log(p).mean()), "That is upside down: the minus sign is missing."),
            (lambda p: p.prod() ** (-1 / len(p)), "The product underflows. Add up logs."),
        ],
        hints=["The log of the perplexity is minus the mean of the logs of the probabilities."],
        solution="Take the logs, average them, change the sign, and take the exponential.",
    ),
}
