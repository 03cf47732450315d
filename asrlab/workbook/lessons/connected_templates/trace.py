"""The working of one-stage DTW."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from asrlab.matching.connected import CLIMBS, JUMP, ConnectedResult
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

CLIMB_LABELS = {0: "stay", 1: "advance", 2: "skip a frame"}


def connected_trace(result: ConnectedResult) -> Trace:
    edges = result.edges.tolist()
    groups = [(one.word, edges[w], edges[w + 1]) for w, one in enumerate(result.templates)]
    words = [result.templates[w].word if w >= 0 else "–" for w in result.best_word]
    starts = [str(start + 1) if start >= 0 else "–" for start in result.best_start]
    heard = " ".join(result.words)
    cost = show(result.cost, decimals_for(result.total))
    return Trace(
        x=Axis("test frame t", counted(len(result.total))),
        y=Axis("template frame r", [r for _, a, b in groups for r in counted(b - a)], groups),
        total=result.total,
        cells=partial(_cells, result),
        backtrace=list(_backtrace(result)),
        summary=f"“{heard}” costs {cost}." if heard else f"Silence alone costs {cost}.",
        legend="The stronger the shade, the greater the local distance d.",
        shade=shade_of(result.local),
        local=result.local,
        footer=[("word W", words), ("start B", starts)] if result.jumps else [],
    )


def _template_of(result: ConnectedResult, row: int) -> int:
    return int(np.searchsorted(result.edges, row, side="right")) - 1


def _name(result: ConnectedResult, t: int, row: int) -> str:
    w = _template_of(result, row)
    return f"D({t + 1}, {result.templates[w].word}, {row - result.edges[w] + 1})"


def _cells(result: ConnectedResult) -> Iterator[Cell]:
    decimals = decimals_for(result.total)
    for t, row in np.argwhere(np.isfinite(result.total)).tolist():
        ways, start = dict(_candidates(result, t, row)), result.start[t, row] + 1
        outcome = [f"This path entered its word at frame {start}."] if result.jumps else []
        if result.jumps and row + 1 == result.edges[result.best_word[t] + 1]:
            outcome.append("It will be the best word end of this column.")
        pruned = not result.alive[t, row]
        yield Cell(
            at=(t, row),
            name=_name(result, t, row),
            value=result.total[t, row],
            candidates=list(ways.values()),
            winner=list(ways).index(result.pointers[t, row]),
            note=f"The local distance is d = {show(result.local[t, row], decimals)}.",
            outcome=" ".join([*outcome, PRUNED] if pruned else outcome),
            pruned=pruned,
            carried=str(start) if result.jumps else "",
        )


def _candidates(result: ConnectedResult, t: int, row: int) -> Iterator[tuple[int, Candidate]]:
    w, local = _template_of(result, row), result.local[t, row]

    def candidate(label: str, source: tuple[int, int] | None, penalty: float = 0) -> Candidate:
        previous = result.total[source] if source else 0.0
        terms = [(_name(result, *source), previous)] if source else []
        terms += [("penalty", penalty), ("d", local)] if penalty else [("d", local)]
        rule = " + ".join(name for name, _ in terms)
        numbers = [Term(number) for _, number in terms]
        return Candidate(label, rule, numbers, previous, penalty + local, source)

    for climb in CLIMBS:
        if t > 0 and row - climb >= result.edges[w] and result.alive[t - 1, row - climb]:
            yield climb, candidate(CLIMB_LABELS[climb], (t - 1, row - climb))
    if row == result.edges[w] and t == 0:
        yield JUMP, candidate("start", None, result.penalties[w])
    elif row == result.edges[w] and result.jumps and (ended := result.best_word[t - 1]) >= 0:
        label = f"new word, after {result.templates[ended].word}"
        yield JUMP, candidate(label, (t - 1, int(result.edges[ended + 1]) - 1), result.penalties[w])


def _backtrace(result: ConnectedResult) -> Iterator[Retreat]:
    path = [(t, row) for t, row in result.path.tolist()]
    for word, start, end, _ in reversed(result.segments):
        text = f"W({end}) is “{word}” and B({end}) is {start + 1}. "
        text += (
            f"So the word before it ends at frame {start}." if start else "It is the first word."
        )
        if not result.jumps:
            text = f"Of all the templates, “{word}” has the cheapest last cell."
        yield Retreat(path[start:end][::-1], text, jump=True)
