"""The working of the forward, backward and Viterbi recursions."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.models import Trellis, ViterbiResult
from asrlab.workbook.ui.panel.typed_numbers import show, show_probability
from asrlab.workbook.ui.stepper.notation import Term
from asrlab.workbook.ui.stepper.trace import (
    Axis,
    Candidate,
    Cell,
    Retreat,
    Trace,
    counted,
    decimals_for,
)

LETTERS = {"forward": "α", "backward": "β", "viterbi": "δ"}
SHADED_RANGE = 30.0
LEGEND = "The stronger the shade, the worse the state fits the frame."


def frame_axis(frames: int, symbols: Sequence[str] = ()) -> Axis:
    numbers = ["0", *counted(frames + 1)]
    if not symbols:
        return Axis("frame t", numbers)
    return Axis("observation, and frame t", ["", *symbols, ""], positions=numbers)


def misfit(log_b: Floats) -> Floats:
    """How far each state falls behind the one that fits each frame best, from 0 to 1."""
    best = log_b.max(axis=1, keepdims=True)
    return np.asarray(np.minimum((np.where(np.isinf(best), 0, best) - log_b) / SHADED_RANGE, 1))


def trellis_trace(result: Trellis, symbols: Sequence[str] = (), *, logs: bool = True) -> Trace:
    chain, total = result.chain, result.log_likelihood
    score = show(total, decimals_for(result.grid)) if logs else show_probability(total)
    measure = "log-likelihood" if logs else "likelihood"
    if isinstance(result, ViterbiResult):
        states = f", {' '.join(map(str, result.path))}," if len(result.path) <= 30 else ""
        summary, backtrace = f"The best path{states} has {measure} {score}.", _backtrace(result)
    else:
        summary, backtrace = f"All paths together have {measure} {score}.", []
    return Trace(
        x=frame_axis(len(result.grid) - 2, symbols),
        y=Axis(
            "state j",
            ["entry", *(result.names or counted(chain.states)), "exit"],
            positions=["0", *counted(chain.exit)] if result.names else (),
        ),
        total=result.grid,
        cells=partial(_cells, result, logs),
        backtrace=backtrace,
        summary=summary if total > -math.inf else "No path can emit these observations.",
        legend=LEGEND,
        shade=misfit(result.log_b),
        keeps="most" if isinstance(result, ViterbiResult) else "sum",
        trellis=[(i, j, show(math.exp(log))) for i, j, log in chain.arcs if log > -math.inf],
        as_probabilities=not logs,
    )


def _move(i: int, j: int, exit: int, backwards: bool) -> str:
    if i == j:
        return f"stay in {j}"
    if backwards:
        return "on to the exit" if j == exit else f"on to {j}"
    return f"from {i}" if i else "from the entry"


def _cells(result: Trellis, logs: bool) -> Iterator[Cell]:
    grid, chain, letter = result.grid, result.chain, LETTERS[result.kind]
    backwards = result.kind == "backward"
    prefix = "log " if logs and result.kind != "viterbi" else ""
    arcs_at: dict[int, list[tuple[int, int, int, float]]] = {}
    for arc, (i, j, log_a) in enumerate(chain.arcs):
        arcs_at.setdefault(i if backwards else j, []).append((arc, i, j, log_a))

    def candidates(t: int, state: int) -> Iterator[tuple[int, Candidate]]:
        for arc, i, j, log_a in arcs_at.get(state, []):
            source = (t + 1, j) if backwards else (t - 1, i)
            log_b = result.log_b[t + 1 if backwards else t, j]
            terms = [grid[source], log_a, log_b][: 2 if j == chain.exit else 3]
            if grid[source] + log_a + log_b > -math.inf:
                numbers = [Term(log) for log in terms]
                label = _move(i, j, chain.exit, backwards)
                way = Candidate(label, "", numbers, grid[source], log_a + log_b, source)
                yield arc, way._replace(parts={"log a": log_a, "log b": log_b})

    first, *others = np.argwhere(np.isfinite(grid))[:: -1 if backwards else 1].tolist()
    note = "Nothing is left to emit." if backwards else "Every path starts here."
    note += " The probability is 1, and its log is 0." if logs else " The probability is 1."
    yield Cell(tuple(first), f"{prefix}{letter}({first[0]}, {first[1]})", 0.0, [], -1, note)
    for t, state in others:
        ways = dict(candidates(t, state))
        terms = [f"{prefix}{letter}", *(("log a", "log b") if logs else "ab")]
        at_exit = t == len(grid) - (2 if backwards else 1)
        rule = (" + " if logs else " × ").join(terms[: 2 if at_exit else 3])
        note = f"Each way is {'a later' if backwards else 'an earlier'} {rule}."
        yield Cell(
            at=(t, state),
            name=f"{prefix}{letter}({t}, {state})",
            value=grid[t, state],
            candidates=list(ways.values()),
            winner=list(ways).index(result.best_arc[t, state])
            if isinstance(result, ViterbiResult)
            else -1,
            note=note + " The exit emits nothing." * at_exit,
        )


def _backtrace(result: ViterbiResult) -> list[Retreat]:
    points = list(enumerate([0, *result.path.tolist(), result.chain.exit]))
    retreats: list[Retreat] = []
    for (t, j), before in zip(points[:0:-1], points[-2::-1], strict=True):
        origin = f"state {before[1]}" if before[1] else "the entry"
        steps = [before] if retreats else [(t, j), before]
        retreats.append(Retreat(steps, f"The winner in δ({t}, {j}) came from {origin}."))
    return retreats
