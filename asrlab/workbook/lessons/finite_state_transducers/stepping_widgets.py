"""Step through composition and determinization, one new state at a time (chapter 16)."""

from collections.abc import Callable, Sequence

from asrlab.decoding import Fst, determinize
from asrlab.decoding._fst_labels import fitted
from asrlab.decoding.fst import EPSILON, Arc
from asrlab.decoding.fst_operations import PAST_THE_END, Owed, Pair, all_pairs
from asrlab.errors import AsrlabError
from asrlab.workbook.lessons.finite_state_transducers.drawing import (
    arc_label,
    can_draw,
    fst_chart,
    written,
)
from asrlab.workbook.ui.charts import charts
from asrlab.workbook.ui.panel import Json, Panel, View, blocks, controls
from asrlab.workbook.ui.panel.typed_numbers import show


def _stepper(title: str, last: int, step: int, draw: Callable[[int], View]) -> Panel:
    form = [controls.stepped(controls.slider("step", "Step", min(max(step, 0), last), 0, last))]
    advice = "Each step finds the arcs out of one new state."
    return Panel(title, advice, form, lambda settings: draw(settings["step"]))


def _require_small(*machines: Fst) -> None:
    if not can_draw(*machines):
        raise AsrlabError("This has too many states or arcs to draw. Give a smaller transducer.")


def _growing(made: Fst, title: str, step: int, names: Sequence[str] = ()) -> Json:
    """Step n has followed the arcs out of the states before n."""
    found = {0, *(arc.target for arc in made.arcs if arc.source < step)}

    def colour(state: int, if_done: str, if_waiting: str | None) -> str | None:
        return "focus" if state == step - 1 else if_done if state < step else if_waiting

    return fst_chart(
        made,
        title,
        names=names,
        arc_colour=lambda arc: colour(arc.source, "muted", None),
        state_colour=lambda state: colour(state, "ink", "muted" if state in found else None),
    )


def _given(fst: Fst, title: str, states: set[int], arcs: set[Arc], width: float = 1) -> Json:
    return fst_chart(
        fst,
        title,
        arc_colour=lambda arc: "focus" if arc in arcs else "muted",
        state_colour=lambda state: "focus" if state in states else "ink",
        width=width,
    )


def composition_stepper(first: Fst, second: Fst, *, step: int = 1) -> Panel:
    r"""Step through `compose`, one pair of states at a time (chapter 16).

    You see which arcs of the two machines match, and the composition grows below them. A star marks
    a pair in which the first machine has to wait. The machines must be small enough to draw.

    Args:
        first: The transducer that reads the input.
        second: The transducer that reads what the first one writes.
        step: The step to open on. Step n finds the arcs out of the nth pair, and the last step
            trims the dead ends away.

    Returns:
        The widget. Its summary says what the current step found.

    Examples:
        >>> from asrlab.decoding import parse_fst
        >>> composition_stepper(parse_fst("0 1 a b\n1"), parse_fst("0 1 b c\n1"))
        Composition: Pair (0,0): “b” matches, which gives a:c, to (1,1).
    """
    second = fitted(second, first)
    made = all_pairs(first, second)
    _require_small(first, second, made)
    whole = made.trimmed()

    def name(pair: Pair) -> str:
        return f"{pair.first},{pair.second}" + "*" * pair.first_waits

    def draw(step: int) -> View:
        pair = made.origins[step - 1] if 0 < step <= made.states else Pair(-1, -1)
        arcs = made.leaving[step - 1] if pair.first >= 0 else []
        sources = [_sources(first, second, pair, arc, made.origins[arc.target]) for arc in arcs]
        if step > made.states:
            dead = made.states - whole.states
            summary = f"Done. Pairs that lead to no final state, and are trimmed away: {dead}."
            result = fst_chart(whole, "The composition", names=list(map(name, whole.origins)))
        else:
            moves = [
                f"{_reason(a, b)} {arc_label(arc)}, to ({name(made.origins[arc.target])})."
                for arc, (a, b) in zip(arcs, sources, strict=True)
            ]
            ending = ["Both states are final, so the pair is."] * (step - 1 in made.finals)
            told = " ".join([*moves, *ending] or ["No move is possible, so this is a dead end."])
            summary = f"Pair ({name(pair)}): {told}" if step else "Both machines start in state 0."
            result = _growing(made, "The composition", step, list(map(name, made.origins)))
        given = (
            _given(fst, title, {pair[n]}, {arc for one in sources if (arc := one[n])}, 0.5)
            for n, (fst, title) in enumerate([(first, "The first"), (second, "The second")])
        )
        shown = [charts.row(*given), charts.row(result), blocks.note(summary, "result")]
        return View(summary, shown)

    return _stepper("Composition", made.states + 1, step, draw)


def _sources(
    first: Fst, second: Fst, pair: Pair, made: Arc, target: Pair
) -> tuple[Arc | None, Arc | None]:
    """The arc of each machine that went into this one. None stands for staying."""
    stay = [Arc(state, state, EPSILON, EPSILON) for state in pair[:2]]
    return next(
        (None if a is stay[0] else a, None if b is stay[1] else b)
        for a in [*first.leaving[pair.first], stay[0]]
        for b in [*second.leaving[pair.second], stay[1]]
        if (a.target, b.target) == target[:2]
        and (a.input, b.output, a.weight + b.weight) == made[2:]
        and a.output == b.input
        and (a.output != EPSILON or a is stay[0] or b is stay[1])
    )


def _reason(a: Arc | None, b: Arc | None) -> str:
    if a and b:
        return f"“{a.output}” matches, which gives"
    return "The first moves alone, which gives" if a else "The second moves alone, which gives"


def determinization_stepper(fst: Fst, *, step: int = 1) -> Panel:
    r"""Step through `determinize`, one new state at a time (chapter 16).

    Each new state is a set of old states. You see the output and the weight that each of those
    still owes.

    Args:
        fst: The transducer to determinize. It must be small enough to draw.
        step: The step to open on. Step n finds the arcs out of the nth new state.

    Returns:
        The widget. Its summary says what the current step found.

    Examples:
        >>> from asrlab.decoding import parse_fst
        >>> determinization_stepper(parse_fst("0 1 a x 1\n0 2 a x 3\n1\n2"))
        Determinization: State 0 = {old 0 owes ε/0}. On “a”, write x and pay 1. That leaves ...
    """
    made, old = determinize(fst), fst.trimmed()
    _require_small(old, made)

    def described(subset: Sequence[Owed]) -> str:
        owing = (
            f"{'the end' if state == PAST_THE_END else f'old {state}'} owes "
            f"{' '.join(output) or 'ε'}/{show(weight)}"
            for state, output, weight in subset
        )
        return "{" + ", ".join(owing) + "}"

    def draw(step: int) -> View:
        subset, arcs = (made.origins[step - 1], made.leaving[step - 1]) if step else ((), [])
        moves = [
            f"On “{written(arc.input)}”, write {written(arc.output)} and pay {show(arc.weight)}. "
            f"That leaves state {arc.target} = {described(made.origins[arc.target])}."
            for arc in arcs
        ]
        told = " ".join(moves or ["No arc leaves it."])
        summary = f"State {max(step - 1, 0)} = {described(subset or made.origins[0])}."
        summary += f" {told}" * (step > 0)
        states = {one.state for one in subset}
        before = _given(old, "The old machine", states, {a for a in old.arcs if a.source in states})
        shown = [charts.row(before), charts.row(_growing(made, "The new machine", step))]
        return View(summary, [*shown, blocks.note(summary, "result")])

    return _stepper("Determinization", made.states, step, draw)
