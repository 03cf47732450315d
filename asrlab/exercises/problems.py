"""Practice problems without end. A topic and a number always give the same problem."""

import random
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from asrlab._arrays import Floats, choose, require_count
from asrlab.exercises import dtw_applet, edit_distance, hmm_beer_jugs
from asrlab.exercises.em_round import round_by_hand
from asrlab.exercises.exercise import Exercise
from asrlab.exercises.grids import Mistake, grid_by_hand, in_boxes
from asrlab.matching import edit
from asrlab.models import Discrete, Gaussians, Hmm, MarkovChain, forward, viterbi
from asrlab.models.emissions import Scored
from asrlab.widgets import blocks
from asrlab.widgets.panel import Json
from asrlab.widgets.trace import Point, Trace
from asrlab.widgets.trace_edit import edit_trace
from asrlab.widgets.trace_hmm import trellis_trace
from asrlab.widgets.typed import show

Item = TypeVar("Item")

WORDS = """
    ABLE ACTOR ALERT ALTER BAKER BEAR BEAST BLADE BLEND BOARD BRAIN BREAD BREAK CABLE CARE CHAIR
    CHART CHEAT CLEAN CLEAR COAST CRANE CREAM DANCE DEAR DREAM EARTH EAST FABLE FLAME FRAME GRAIN
    GREAT HEARD HEART HORSE LATER LEARN LEAST MEAN METAL NEAR NOISE NOTE OCEAN PAPER PEACH PHONE
    PITCH PLACE PLANE PLANT RAISE RATE REACH READ ROAST SCALE SCORE SHAPE SHARE SHORE SLATE SOUND
    SPACE SPEAK SPORT STAIR STAR STATE STEAM STONE STORE TABLE TEACH TONE TRACE TRADE TRAIN WATER
"""
SYMBOLS = "HVQ"


class Problem(NamedTuple):
    """`given` are tables to work from. The answer key marks the boxes of `path`, and ends on
    `result` and on what rounding `allows`. On paper, `finally_asks` asks for that result.
    """

    question: str
    given: Sequence[Json]
    exercise: Exercise
    result: str
    path: Sequence[Point] = ()
    allows: str = ""
    finally_asks: str = ""


class Dice:
    """Uses only `random()`, the one method whose numbers Python promises never to change."""

    def __init__(self, seed: str) -> None:
        self._random = random.Random(seed).random

    def number(self, low: int, high: int) -> int:
        return low + int(self._random() * (high - low + 1))

    def one_of(self, items: Sequence[Item]) -> Item:
        return items[self.number(0, len(items) - 1)]


def _table(label: str, columns: Sequence[str], rows: Sequence[str], numbers: Floats) -> Json:
    lines = [
        {"name": name, "texts": [show(n, 3) if np.isfinite(n) else "–" for n in row]}
        for name, row in zip(rows, numbers, strict=True)
    ]
    return blocks.table(label, columns, lines)


def _on_grid(
    question: str,
    finally_asks: str,
    given: Sequence[Json],
    trace: Trace,
    mistakes: Sequence[Mistake],
    hint: str,
) -> Problem:
    columns = (" ".join(filter(None, column)) for column in in_boxes(trace))
    solution = f"From the bottom up, the columns are: {'; '.join(columns)}. {trace.summary}"
    path = [point for retreat in trace.backtrace for point in retreat.points]
    allows = "Allow 2% for rounding." * trace.as_probabilities
    exercise = grid_by_hand(trace, mistakes, [hint], solution)
    return Problem(question, given, exercise, trace.summary, path, allows, finally_asks)


def _edit(dice: Dice) -> Problem:
    words = WORDS.split()
    while True:
        source, target = dice.one_of(words), dice.one_of(words)
        result = edit.edit_distance(source, target)
        # Words that share little, or that line up letter by letter, would teach nothing.
        shifted = any(one.kind in ("insert", "delete") for one in result.edits)
        if shifted and 2 <= result.distance <= 4:
            break
    return _on_grid(
        f"Fill in the grid that turns {source}, along the bottom, into {target}. Every edit costs "
        "1.",
        "What is the edit distance?",
        [],
        edit_trace(result),
        edit_distance.MISTAKES,
        "Start with the left column and the bottom row. Both count 0, 1, 2 and so on.",
    )


def _dtw(dice: Dice) -> Problem:
    test, reference = ([dice.number(0, 9) for _ in range(count)] for count in (4, 3))
    return _on_grid(
        f"The test, along the bottom, is {', '.join(map(str, test))}, and the reference is "
        f"{', '.join(map(str, reference))}. The local distance is their difference, without its "
        "sign. Fill in D(t, r) for symmetric steps: a diagonal step pays twice, and so does the "
        "first cell.",
        "What is the DTW distance, which is the last cell over T + R?",
        [],
        dtw_applet.trace_with_values(test, reference),
        dtw_applet.MISTAKES,
        "Write down the twelve local distances first.",
    )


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
        _table(f"Transitions {prefix}a", ["from \\ to", "1", "2", "exit"], ["entry", "1", "2"], a),
        _table(f"Emissions {prefix}b", ["state", *SYMBOLS], ["1", "2"], b),
    ]


def _forward(dice: Dice) -> Problem:
    hmm, heard = _small_model(dice)
    a = hmm.chain.matrix[:-1, 1:]
    return _on_grid(
        f"This HMM hears {' '.join(heard)}. Fill in the forward values α(t, j), to three "
        "significant digits.",
        "What is the likelihood?",
        _model_tables("", np.where(a > 0, a, np.nan), np.exp(hmm.scores(SYMBOLS).T)),
        trellis_trace(forward(hmm, heard), heard, logs=False),
        hmm_beer_jugs.FORWARD_MISTAKES,
        "Start with 1 at the entry. Each way is an earlier α × a × b. The exit emits nothing.",
    )


def _viterbi(dice: Dice) -> Problem:
    hmm, heard = _small_model(dice)
    # The model is made of the rounded logs, so that the learner's sums are exact.
    chain = MarkovChain(2, hmm.chain.sources, hmm.chain.targets, hmm.chain.log_a.round(1))
    log_a = np.full((3, 3), np.nan)
    log_a[chain.sources, chain.targets - 1] = chain.log_a
    result = viterbi(Hmm(chain, Scored(2)), hmm.scores(heard).round(1))
    return _on_grid(
        f"This HMM hears {' '.join(heard)}. Its logs have been rounded. Fill in the Viterbi scores "
        "δ(t, j).",
        "What is the best path?",
        _model_tables("log ", log_a, hmm.scores(SYMBOLS).T.round(1)),
        trellis_trace(result, heard),
        hmm_beer_jugs.MISTAKES,
        "Start with 0 at the entry. Each way is an earlier δ + log a + log b. The exit emits "
        "nothing.",
    )


def _em(dice: Dice) -> Problem:
    points = np.array([dice.number(*ends) for ends in [(0, 2), (3, 4), (5, 6), (7, 9)]], float)
    means, first = [dice.number(2, 4), dice.number(5, 7)], dice.one_of([3, 4, 6, 7])
    weights = np.array([first, 10 - first]) / 10
    densities = np.exp(Gaussians(means, [4, 4]).scores(points)).round(3)
    exercise, result = round_by_hand(points, weights, densities)
    names = ["Gaussian 1", "Gaussian 2"]
    return Problem(
        f"A mixture has two Gaussians of variance 4, with the means {means[0]} and {means[1]} and "
        f"the weights {weights[0]} and {weights[1]}. Do one round of EM on the four points below. "
        "Give each responsibility, and then the new weights and means, all to two decimals.",
        [_table("Densities", ["point", *map(show, points)], names, densities.T)],
        exercise,
        result,
        allows="For rounding, allow 0.01, and 0.07 in a mean.",
    )


TOPICS: dict[str, tuple[str, Callable[[Dice], Problem]]] = {
    "edit": ("edit distance", _edit),
    "dtw": ("dynamic time warping", _dtw),
    "forward": ("the forward algorithm", _forward),
    "viterbi": ("the Viterbi algorithm", _viterbi),
    "em": ("a round of EM", _em),
}


def problem(topic: str, number: int) -> Problem:
    _, make = choose(TOPICS, topic, "topic")
    require_count(number, "number of the problem", 0)
    return make(Dice(f"{topic} {number}"))
