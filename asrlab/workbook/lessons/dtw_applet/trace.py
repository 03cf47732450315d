"""The working of a DTW alignment."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from asrlab.matching.steps import Step, cells_paid, normalizer, reach
from asrlab.matching.warping import DtwResult
from asrlab.workbook.ui.panel.arithmetic import operands, quotient
from asrlab.workbook.ui.panel.typed_numbers import show
from asrlab.workbook.ui.stepper.notation import Term
from asrlab.workbook.ui.stepper.trace import (
    PRUNED,
    Axis,
    Candidate,
    Cell,
    Retreat,
    Trace,
    counted,
    decimals_for,
    shade_of,
)

DIRECTIONS = {(1, 1): "diagonal", (1, 0): "across", (0, 1): "up"}


def dtw_trace(result: DtwResult) -> Trace:
    columns, rows = result.local.shape
    return Trace(
        x=Axis("test frame t", counted(columns)),
        y=Axis("reference frame r", counted(rows)),
        total=result.total,
        cells=partial(_cells, result),
        backtrace=list(_backtrace(result)),
        summary=_summary(result),
        legend="The stronger the shade, the greater the local distance d.",
        shade=shade_of(result.local),
        local=result.local,
        inside=result.inside,
    )


def from_one(letter: str, t: int, r: int) -> str:
    """The lessons count frames from 1, and Python from 0."""
    return f"{letter}({t + 1}, {r + 1})"


def _summary(result: DtwResult) -> str:
    if len(result.path) == 0:
        return "No path reaches the last cell."
    numbers = [result.cost, normalizer(result.steps, *result.local.shape)]
    cost, divisor = operands(quotient, numbers, decimals_for(result.total), result_decimals=2)
    return f"The path costs {cost}. The distance is {cost} / {divisor} = {show(result.distance)}."


def _label(step: Step) -> str:
    return ", then ".join(
        DIRECTIONS.get((across, up), f"{across} across and {up} up") for across, up, _ in step
    )


def _times(weight: float, factor: str) -> str:
    return factor if weight == 1 else f"{show(weight)} × {factor}"


def _cells(result: DtwResult) -> Iterator[Cell]:
    decimals = decimals_for(result.total)
    for t, r in np.argwhere(np.isfinite(result.total)).tolist():
        local = show(result.local[t, r], decimals)
        note = f"The local distance is {from_one('d', t, r)} = {local}."
        if t == r == 0:
            weight = result.steps.first_weight
            rule = _times(weight, "d(1, 1)")
            terms = [Term(result.local[0, 0], weight)]
            ways = {-1: Candidate("start", rule, terms, 0, weight * result.local[0, 0], None)}
            note += " The first cell counts as a diagonal step."
        else:
            ways = dict(_candidates(result, t, r))
        pruned = not result.alive[t, r]
        yield Cell(
            at=(t, r),
            name=from_one("D", t, r),
            value=result.total[t, r],
            candidates=list(ways.values()),
            winner=list(ways).index(result.pointers[t, r]),
            note=note,
            outcome=PRUNED if pruned else "",
            pruned=pruned,
        )


def _candidates(result: DtwResult, t: int, r: int) -> Iterator[tuple[int, Candidate]]:
    for index, step in enumerate(result.steps.steps):
        (across, up), paid = reach(step), cells_paid(step, t, r)
        source = (t - across, r - up)
        if min(source) < 0 or not all(result.inside[cell[:2]] for cell in paid):
            continue
        previous = result.total[source]
        # A column is pruned only when it is full, so a step up may start from a doomed cell.
        if not (result.alive[source] if across else previous < np.inf):
            continue
        rule = from_one("D", *source)
        terms = [Term(previous)]
        added = 0.0
        for column, row, weight in paid:
            rule += " + " + _times(weight, from_one("d", column, row))
            terms.append(Term(result.local[column, row], weight))
            added += weight * result.local[column, row]
        via = tuple(cell[:2] for cell in paid[:-1])
        yield index, Candidate(_label(step), rule, terms, previous, added, source, via)


def _backtrace(result: DtwResult) -> Iterator[Retreat]:
    path = [(t, r) for t, r in result.path.tolist()]
    while len(path) > 1:
        step = result.steps.steps[result.pointers[path[-1]]]
        points = [path.pop() for _ in step]
        here, before = from_one("D", *points[0]), from_one("D", *path[-1])
        yield Retreat(points, f"The pointer in {here} leads back to {before}: {_label(step)}.")
    if path:
        yield Retreat(path, "The path is back at the first cell.")
