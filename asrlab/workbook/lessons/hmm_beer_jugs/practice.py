"""Practice problems on the forward and the Viterbi algorithm."""

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.models import Discrete, Hmm, MarkovChain, forward, viterbi
from asrlab.models.emissions import Scored
from asrlab.workbook.lessons.hmm_beer_jugs import exercises
from asrlab.workbook.lessons.hmm_beer_jugs.trace import trellis_trace
from asrlab.workbook.ui.answers.practice import Dice, Problem, Topic, given_table, on_grid
from asrlab.workbook.ui.panel import Json

SYMBOLS = "HVQ"


def _small_model(dice: Dice) -> tuple[Hmm, str]:
    """Two states with probabilities in tenths, and three observations."""
    first, stay, last = dice.number(5, 9), dice.number(3, 7), dice.number(4, 8)
    moves = [[0, first, 10 - first, 0], [0, stay, 10 - stay, 0], [0, 0, last, 10 - last]]
    rows = []
    for favourite in range(2):
        most = dice.number(5, 7)
        second = dice.number(1, 9 - most)
        rows.append(np.roll([most, second, 10 - most - second], favourite) / 10)
    heard = "".join(dice.one_of(SYMBOLS) for _ in range(3))
    return Hmm(MarkovChain.from_matrix(np.divide(moves, 10)), Discrete(SYMBOLS, rows)), heard


def _model_tables(prefix: str, a: Floats, b: Floats) -> list[Json]:
    return [
        given_table(
            f"Transitions {prefix}a", ["from \\ to", "1", "2", "exit"], ["entry", "1", "2"], a
        ),
        given_table(f"Emissions {prefix}b", ["state", *SYMBOLS], ["1", "2"], b),
    ]


def _forward(dice: Dice) -> Problem:
    hmm, heard = _small_model(dice)
    a = hmm.chain.matrix[:-1, 1:]
    return on_grid(
        f"This HMM hears {' '.join(heard)}. Fill in the forward values α(t, j), to three "
        "significant digits.",
        "What is the likelihood?",
        _model_tables("", np.where(a > 0, a, np.nan), np.exp(hmm.scores(SYMBOLS).T)),
        trellis_trace(forward(hmm, heard), heard, logs=False),
        exercises.FORWARD_MISTAKES,
        "Start with 1 at the entry. Each way is an earlier α × a × b. The exit emits nothing.",
    )


def _viterbi(dice: Dice) -> Problem:
    hmm, heard = _small_model(dice)
    # The model is made of the rounded logs, so that the learner's sums are exact.
    chain = MarkovChain(2, hmm.chain.sources, hmm.chain.targets, hmm.chain.log_a.round(1))
    log_a = np.full((3, 3), np.nan)
    log_a[chain.sources, chain.targets - 1] = chain.log_a
    result = viterbi(Hmm(chain, Scored(2)), hmm.scores(heard).round(1))
    return on_grid(
        f"This HMM hears {' '.join(heard)}. Its logs have been rounded. Fill in the Viterbi scores "
        "δ(t, j).",
        "What is the best path?",
        _model_tables("log ", log_a, hmm.scores(SYMBOLS).T.round(1)),
        trellis_trace(result, heard),
        exercises.MISTAKES,
        "Start with 0 at the entry. Each way is an earlier δ + log a + log b. The exit emits "
        "nothing.",
    )


TOPICS = {
    "forward": Topic("forward", "the forward algorithm", _forward),
    "viterbi": Topic("viterbi", "the Viterbi algorithm", _viterbi),
}
