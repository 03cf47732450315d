"""Project 3: the recursions of an HMM, and its training."""

import sys
from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from asrlab._support.arrays import Floats, Integers
from asrlab.models import Gaussians, MarkovChain, Trellis, ViterbiResult, recursions
from asrlab.models.gaussians import Points
from asrlab.models.hmm import fill
from asrlab.models.logs import log_of
from asrlab.workbook.lessons.hmm_beer_jugs import exercises
from asrlab.workbook.lessons.hmm_beer_jugs.trace import trellis_trace
from asrlab.workbook.projects.differences import same, short
from asrlab.workbook.projects.task import Example, Fault, Sign, Task, plain
from asrlab.workbook.ui.answers.grids import Mistake
from asrlab.workbook.ui.stepper.trace import Trace

FLOW = (
    "features > log_gaussians > forward backward viterbi > "
    "occupancies transition_counts best_path > m_step > baum_welch"
)
LIBRARY = sys.modules[__name__]
GREEDY = (
    "You took the best state of each frame alone, which need not be on the best path. Go back from "
    "the exit, and add the log a of the move to the state after."
)


class Hmm(NamedTuple):
    log_a: Floats
    means: Floats
    variances: Floats


def _chain(log_a: Floats) -> MarkovChain:
    sources, targets = np.argwhere(log_a > -1e9).T.copy()
    return MarkovChain(len(log_a) - 2, sources, targets, log_a[sources, targets])


def _bordered(scores: Floats) -> Floats:
    return recursions.bordered.sized(scores.size // 10)(np.ascontiguousarray(scores))


def log_gaussians(frames: Floats, means: Floats, variances: Floats) -> Floats:
    return Gaussians(means, variances).scores(frames)


def forward(log_a: Floats, log_b: Floats) -> Floats:
    return fill(recursions.sum_forward, _chain(log_a), log_b)


def backward(log_a: Floats, log_b: Floats) -> Floats:
    return fill(recursions.sum_backward, _chain(log_a), log_b)


def viterbi(log_a: Floats, log_b: Floats) -> Floats:
    return fill(recursions.best_paths, _chain(log_a), log_b)[0]


def best_path(log_a: Floats, delta: Floats) -> list[int]:
    pointers: Integers = (np.roll(delta, 1, axis=0)[:, :, None] + log_a).argmax(axis=1)
    return [*map(int, recursions.arcs_taken(np.arange(len(log_a)), pointers)[1:])]


def occupancies(alpha: Floats, beta: Floats) -> Floats:
    return np.asarray(np.exp((alpha + beta)[1:-1, 1:-1] - beta[0, 0]))


def transition_counts(alpha: Floats, beta: Floats, log_a: Floats, log_b: Floats) -> Floats:
    onward = log_a + (log_b + beta)[1:, None]
    return np.asarray(np.exp(alpha[:-1, :, None] + onward - beta[0, 0]).sum(axis=0))


def m_step(frames: Floats, gamma: Floats, counts: Floats, floor: Floats) -> Hmm:
    ones = np.ones((gamma.shape[1], frames.shape[1]))
    fitted = Gaussians(ones, ones).refit(Points(frames), gamma, floor)
    leaving = counts.sum(axis=1, keepdims=True)
    return Hmm(log_of(counts / np.where(leaving, leaving, 1)), fitted.means, fitted.covariances)


def baum_welch(
    hmm: Hmm, sequences: list[Floats], rounds: int, floor: Floats, parts: Any = LIBRARY
) -> Hmm:
    def e_step(frames: Floats) -> tuple[Floats, Floats]:
        arcs_and_scores = hmm[0], _bordered(parts.log_gaussians(frames, *hmm[1:]))
        trellises = parts.forward(*arcs_and_scores), parts.backward(*arcs_and_scores)
        return parts.occupancies(*trellises), parts.transition_counts(*trellises, *arcs_and_scores)

    for _ in range(rounds):
        gammas, counts = zip(*map(e_step, sequences), strict=True)
        hmm = parts.m_step(np.vstack(sequences), np.vstack(gammas), sum(counts), floor)
    return hmm


def _without_border(beta: Any) -> Any:
    """No path is in the border of the trellis, so only its corners matter."""
    if not (isinstance(beta, np.ndarray) and beta.ndim == 2 and min(beta.shape) > 2):
        return beta
    is_unused = np.isinf(_bordered(np.zeros(np.subtract(beta.shape, 2))))
    return np.where(is_unused & (beta < np.inf), -np.inf, beta)


def _stepping(recursion: Callable[..., Floats]) -> Callable[[Floats, Floats], Trace]:
    def trace(log_a: Floats, log_b: Floats) -> Trace:
        chain, grid = _chain(log_a), _without_border(recursion(log_a, log_b))
        known = recursion.__name__, grid[0, 0] + grid[-1, -1], chain, log_b, grid
        if recursion is not viterbi:
            return trellis_trace(Trellis(*known))
        path, best_arc = best_path(log_a, grid), fill(recursions.best_paths, chain, log_b)[1]
        return trellis_trace(ViterbiResult(*known, np.array(path), best_arc))

    return trace


def _path_fault(path: Any, log_a: Floats, delta: Floats) -> Fault | None:
    """Any of the best paths is right."""
    frames, exit = len(delta) - 2, len(log_a) - 1
    text = f"You return {short(path)}, and a best path is {best_path(log_a, delta)}."
    if not isinstance(path, list | tuple | np.ndarray) or len(path) != frames:
        return Fault(text, "Return a state for each frame, without the entry and the exit.")
    if not all(isinstance(j, int | np.integer) and 0 < j < exit for j in path):
        return Fault(text, "A state is a whole number from 1 to N: its column in the trellis.")
    for t, (i, j) in reversed(list(enumerate(zip(path, [*path[1:], exit], strict=True), 1))):
        if not same((ways := delta[t] + log_a[:, j])[i], ways.max()):
            is_greedy = same(delta[range(1, frames + 1), list(path)], delta[1:-1].max(axis=1))
            text += f" The best way into [{t + 1}, {j}] is not from state {i}."
            return Fault(text, GREEDY * is_greedy)
    return None


def _log_a(*rows: list[float]) -> Floats:
    return log_of(np.pad(rows, ((0, 1), (0, 0))))


RANDOM = np.random.default_rng(0)
TWO = _log_a([0, 1, 0, 0], [0, 0.6, 0.4, 0], [0, 0, 0.7, 0.3])
SKIP = _log_a([0, 1, 0, 0, 0], [0, 0.5, 0.3, 0.2, 0], [0, 0, 0.6, 0.3, 0.1], [0, 0, 0, 0.2, 0.8])
ANY_ORDER = _log_a([0, 0.7, 0.3, 0], [0, 0.8, 0.1, 0.1], [0, 0.4, 0.2, 0.4])
SMALL = [
    (log_a, _bordered(-np.array(costs, float)))
    for log_a, costs in [
        (TWO, [[1, 4], [2, 1], [3, 1]]),  # the notebook's
        (TWO, [[1, 4], [1, 2], [1, 3]]),
        (ANY_ORDER, [[3, 1], [1, 2], [1, 4]]),
        (SKIP, [[1, 2, 2], [3, 1, 2], [2, 3, 1], [4, 1, 6]]),
        (ANY_ORDER, RANDOM.integers(1, 5, (6, 2))),
        (SKIP, RANDOM.integers(1, 5, (7, 3))),
    ]
]
LONG = TWO, _bordered(RANDOM.normal(-40, 1, (200, 2)).round(1))
UNDERFLOW = (
    "Short inputs go well, but this one has 200 frames, and its probabilities underflow to 0. "
    "Add and subtract in logs, and use np.logaddexp for a sum of probabilities."
)
TRELLISES = [*plain(*SMALL), Example(LONG, UNDERFLOW)]
COUNTED = [
    Example((forward(*given), backward(*given), *given), catches) for given, catches in TRELLISES
]
FRAMES = RANDOM.normal(size=(20, 2)).round(1) + 2 * (np.arange(20)[:, None] % 5)
START = Hmm(TWO, np.array([[2.0, 1], [6, 5]]), np.array([[2.0, 3], [4, 2]]))
GAMMA = np.array([[1, 0], [0.75, 0.25], [0.25, 0.75], [0, 1], [0, 1]])
COUNTS = np.array([[0.0, 1, 0, 0], [0, 1, 1, 0], [0, 0, 2, 1], [0, 0, 0, 0]])
LOW = np.array([0.01, 0.02])


def _trellis_signs(start: tuple[int, int], into: str) -> list[Sign]:
    others = slice(None, -1) if start == (0, 0) else slice(1, None)
    return [
        (
            lambda got, right: ((got == 0) & np.isinf(right)).any(),
            "A cell that no path reaches holds -inf, the log of 0. Start from "
            "np.full(log_b.shape, -np.inf), and not from zeros.",
        ),
        (lambda got, _: got[start] != 0, f"The cell {list(start)} holds 0, which is the log of 1."),
        (
            lambda got, _: not (got[1:-1, 1:-1] < 0).all(),
            "These are all logs. Where the formula says to multiply, add them.",
        ),
        (
            lambda got, right: same(got[others], right[others]),
            "Only the row that is filled last is wrong. Your loop over t stops one short, or your "
            "loops over the states leave out the entry or the exit.",
        ),
        (
            lambda got, _: np.isneginf(got[1:-1]).all(),
            f"No path gets through. log_a[i, j] is from i to j, and {into}. Is one transposed, or "
            "off by one? Does your loop run at all? Or did you add up logs where you meant to add "
            "up probabilities?",
        ),
    ]


SUMMING = [
    exercises.without("log a", exercises.log_total, "You left out log a, which each way pays."),
    exercises.without("log b", exercises.log_total, "You left out log b, which each way pays."),
    Mistake(
        lambda cell: max(way.total for way in cell.candidates),
        "You kept the best way, as Viterbi does. Add the ways up, with np.logaddexp.",
    ),
    Mistake(
        lambda cell: cell.candidates[-1].total,
        "Only the last way counts. Add each way to what the cell holds so far.",
    ),
]
FORWARD_SIGNS = _trellis_signs((0, 0), "row t takes log_b[t]")

TASKS = [
    Task(
        log_gaussians,
        [
            *plain((np.array([[3.0]]), np.array([[1.0]]), np.array([[4.0]]))),
            *plain((FRAMES[:3], *START[1:]), (FRAMES, FRAMES[:3], 0.5 + FRAMES[3:6] ** 2)),
            Example(
                (np.array([[90.0, 0]]), *START[1:]),
                "Far from the mean, the density underflows to 0. Use the formula for its log.",
            ),
        ],
        [
            "For frame t and Gaussian j, each dimension k adds one term to the sum. It uses "
            "frames[t, k], means[j, k] and variances[j, k].",
            "Without loops: frames[:, None] - means has the shape (T, N, dimensions).",
        ],
        [
            (
                lambda x, means, v: log_gaussians(x, means, v**2),
                "You squared the variances. They are σ² already.",
            ),
            (
                lambda x, means, v: log_gaussians(x, means, v) + np.log(2 * np.pi * v).sum(1) / 2,
                "You left out log(2π σ²), so a wide Gaussian would always win.",
            ),
            (
                lambda x, means, v: log_gaussians(x, means, v) + np.log(2 * np.pi) * len(x.T) / 2,
                "You left out the 2π.",
            ),
            (
                lambda x, means, v: 2 * log_gaussians(x, means, v),
                "You left out the factor of one half.",
            ),
        ],
    ),
    Task(
        forward,
        TRELLISES,
        [
            "Start from np.full(log_b.shape, -np.inf), with 0 at [0, 0]. Loop over t from 1 to "
            "the last row, and over all the columns j. The border needs no case of its own.",
            "alpha[t - 1] + log_a[:, j] holds all the ways into state j. np.logaddexp.reduce adds "
            "them up as probabilities. Then add log_b[t, j].",
        ],
        signs=FORWARD_SIGNS,
        trace=_stepping(forward),
        mistakes=SUMMING,
    ),
    Task(
        backward,
        TRELLISES,
        [
            "Put 0 at [-1, -1]. Loop over t from the last row but one down to 0, and over all i.",
            "A way out of i goes to j, emits frame t + 1 there, and goes on from beta[t + 1, j]. "
            "So log b is inside the sum this time.",
        ],
        signs=_trellis_signs((-1, -1), "row t takes log_b[t + 1, j]"),
        tidy=_without_border,
        trace=_stepping(backward),
        mistakes=SUMMING,
    ),
    Task(
        viterbi,
        TRELLISES,
        ["It is forward with one change.", "Where forward adds up the ways, keep the greatest."],
        signs=FORWARD_SIGNS,
        trace=_stepping(viterbi),
        mistakes=exercises.MISTAKES,
    ),
    Task(
        best_path,
        plain(*((log_a, viterbi(log_a, log_b)) for log_a, log_b in SMALL)),
        [
            "Start with j as the exit, the last column. Loop over t from T down to 1.",
            "The state at frame t is the i with the greatest delta[t, i] + log_a[i, j]. It is "
            "then the j of the next turn.",
        ],
        [(lambda log_a, delta: best_path(log_a, delta)[::-1], "It runs backwards. Reverse it.")],
        fault=_path_fault,
    ),
    Task(
        occupancies,
        [Example(given[:2], catches) for given, catches in COUNTED],
        [
            "In logs, a product is a sum and a division is a subtraction. log P is alpha[-1, -1].",
            "Take np.exp last, and cut the border off with [1:-1, 1:-1]. Each row adds up to 1.",
        ],
        [
            (
                lambda alpha, beta: occupancies(alpha, beta) * np.exp(beta[0, 0]),
                "Divide by P, the likelihood of all the frames, so that each row adds up to 1.",
            ),
            (
                lambda alpha, beta: np.exp(alpha + beta - beta[0, 0]),
                "Cut off the border: only the frames and the emitting states have a γ.",
            ),
        ],
        [(lambda got, _: not same(got.sum(axis=1), np.ones(len(got))), "A row must add up to 1.")],
    ),
    Task(
        transition_counts,
        COUNTED,
        [
            "A move from i at row t - 1 to j at row t has four factors: alpha[t - 1, i], "
            "log_a[i, j], log_b[t, j] and beta[t, j]. Add these logs, and subtract log P.",
            "Take np.exp of that, and add it to counts[i, j], for each t from 1 to T + 1.",
        ],
        signs=[
            (
                lambda got, right: same(got[1:], right[1:]) or same(got[:, :-1], right[:, :-1]),
                "The move from the entry, or that to the exit, is missing. t runs from 1 to T + 1.",
            ),
            (
                lambda got, _: same(got[:-1].sum(axis=1), np.ones(len(got) - 1)),
                "Those are probabilities. Leave the counts as they are: the M step divides them.",
            ),
            (
                lambda got, right: not same(got.sum(), right.sum()),
                "A path makes T + 1 moves, so the counts must add up to that. Check that you have "
                "all four factors, with log b and β from the later row, that you divide by P, and "
                "that you add up over t, with += and not =.",
            ),
        ],
    ),
    Task(
        m_step,
        [
            *plain((np.array([[1.0], [2], [4], [6], [9]]), GAMMA, COUNTS, LOW[:1])),
            *plain((FRAMES[:5], GAMMA, COUNTS * [1, 2, 3, 4], LOW)),
            Example(
                (FRAMES[:5] * [1, 0], GAMMA, COUNTS, LOW),
                "Here a feature never changes. Its variance must be the floor: use np.maximum.",
            ),
        ],
        [
            "For state j, the weights are gamma[:, j], divided by their sum. The mean is the "
            "weighted sum of the frames, and the variance that of (frames - mean) ** 2.",
            "Divide each row of counts by its sum, and take the log. The exit's row is all 0, so "
            "start from -inf everywhere, and fill in only the moves whose count is above 0.",
        ],
        [
            (
                lambda x, gamma, *rest: m_step(x, np.ones(gamma.shape), *rest),
                "Every frame counts the same in every state. Weigh each by its γ.",
            ),
            (
                lambda x, gamma, *rest: m_step(x, gamma.round(), *rest),
                "You gave each frame to one state, as Viterbi training does. Share it out by γ.",
            ),
        ],
        [
            (
                lambda got, right: np.isnan(got[-1]).all() and same(got[:-1], right[:-1]),
                "Nothing leaves the exit, so its row is 0 / 0. Give that row -inf.",
            ),
            (
                lambda got, right: np.isinf(right).any() and same(np.exp(got[:, 1]).sum(), 1.0),
                "Your columns add up to 1. The moves out of a state, which are a row, must do so.",
            ),
            (
                lambda got, right: (np.isinf(right) & np.isfinite(got)).any(),
                "A move whose count is 0 must get exactly -inf. Add nothing to the counts.",
            ),
            (
                lambda got, right: np.isinf(right).any(),
                "Divide each row of counts by its own sum. With arrays, sum with keepdims=True.",
            ),
            (
                lambda got, _: (got == LOW[: got.shape[1]]).all(),
                "Every variance is the floor. Take the greater of the two: np.maximum.",
            ),
            (lambda got, right: same(got**2, right), "That is σ. Return the variance, σ²."),
            (
                lambda got, right: same(got / right * 5, np.broadcast_to([[2.0], [3]], got.shape)),
                "You divided by the number of frames. Divide by the sum of the state's γ.",
            ),
            (
                lambda got, right: same(got - LOW[: got.shape[1]], right),
                "You added the floor. Take the greater of the variance and the floor.",
            ),
        ],
    ),
    Task(
        baum_welch,
        [
            *plain((START, [FRAMES[:5]], 1, LOW)),
            Example(
                (START, [FRAMES[:5], FRAMES[6:9]], 1, LOW),
                "One sequence goes well, and two do not. Add up the counts of all of them, and "
                "join their frames, and their γ, in the same order.",
            ),
            Example(
                (START, [FRAMES[:5], FRAMES[6:9], FRAMES[10:]], 3, LOW),
                "One round goes well, and three do not. Each round starts with no γ and no counts, "
                "and scores the frames again with the HMM of the round before.",
            ),
        ],
        [
            "For one sequence: log_gaussians, then bordered, then forward and backward, then "
            "occupancies and transition_counts.",
            "In a round, keep a list of the γ arrays and a running sum of the counts. "
            "np.concatenate joins a list of arrays. Call m_step once, after the last sequence.",
        ],
        [
            (
                lambda hmm, xs, rounds, floor: baum_welch(hmm, xs, rounds - 1, floor),
                "That is one round too few. Is your loop one short, or is the new HMM not kept?",
            ),
            (
                lambda hmm, xs, n, floor: baum_welch(hmm, [np.vstack(xs)], n, floor),
                "You joined the sequences into one. Each is a path of its own, from entry to exit.",
            ),
            (
                lambda hmm, xs, n, low: reduce(lambda h, x: baum_welch(h, [x], n, low), xs, hmm),
                "You take an M step after each sequence. Take one, after them all.",
            ),
        ],
        calls_parts=True,
        if_stopped="Check what each call gets, too: log_b needs its border, from bordered.",
    ),
]
