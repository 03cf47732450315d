"""Composition and determinization (chapter 16). Each explores a new machine from its start."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial
from typing import NamedTuple, TypeVar

from asrlab.decoding._fst_labels import fitted, warn_if_empty
from asrlab.decoding.fst import EPSILON, Arc, Fst, require_fst
from asrlab.errors import AsrlabError
from asrlab.models.ngrams import Words

MOST_STATES = 1_000_000
MOST_GROWTH = 50  # times as many states after determinizing
SPARE_DEBTS = 300_000  # Each state of a subset is one debt, and so is each word that it owes.

Origin = TypeVar("Origin", bound=Hashable)
Move = tuple[str, str, float, Origin]  # an arc's input, output and weight, and where it leads


def explore(
    start: Origin,
    moves: Callable[[Origin], Iterable[Move[Origin]]],
    ending: Callable[[Origin], float],
    most: int,
    too_many: str,
) -> Fst:
    """Number the states in the order in which they are found."""
    origins, numbers, arcs = [start], {start: 0}, []
    for source, origin in enumerate(origins):  # The list grows as the loop goes.
        for input, output, weight, target in moves(origin):
            if numbers.setdefault(target, len(origins)) == len(origins):
                origins.append(target)
            arcs.append(Arc(source, numbers[target], input, output, weight))
        if len(origins) > most:
            raise AsrlabError(too_many)
    return Fst(arcs, dict(enumerate(map(ending, origins))), origins)


class Pair(NamedTuple):
    """A state of each machine. Once the second has moved alone, the first must wait for a match."""

    first: int
    second: int
    first_waits: bool = False


def moves_of_pair(first: Fst, second: Fst, pair: Pair) -> Iterator[Move[Pair]]:
    arcs, reading = first.leaving[pair.first], second.reading[pair.second]
    for a in arcs:
        if a.output != EPSILON:  # The second must read what the first writes.
            for b in reading.get(a.output, []):
                yield a.input, b.output, a.weight + b.weight, Pair(a.target, b.target)
        elif not pair.first_waits:  # The first writes nothing, so it moves alone.
            yield a.input, EPSILON, a.weight, Pair(a.target, pair.second)
    for b in reading.get(EPSILON, []):  # The second reads nothing, so it moves alone.
        could_move = any(a.output == EPSILON for a in arcs)
        yield EPSILON, b.output, b.weight, Pair(pair.first, b.target, first_waits=could_move)


def all_pairs(first: Fst, second: Fst) -> Fst:
    """The composition, with its dead ends."""
    require_fst(first)
    require_fst(second)

    def ending(pair: Pair) -> float:
        return first.finals.get(pair.first, math.inf) + second.finals.get(pair.second, math.inf)

    too_many = f"The composition has over {MOST_STATES:,} states. Use fewer words."
    return explore(Pair(0, 0), partial(moves_of_pair, first, second), ending, MOST_STATES, too_many)


def compose(first: Fst, second: Fst) -> Fst:
    """The machine that reads what `first` reads, and writes what `second` makes of its output.

    If `first` writes no disambiguation symbols, such as #0, then `second` takes its own for
    epsilon. The same holds for <s> and </s>. An empty result gets a warning.
    """
    second = fitted(second, first)
    made = all_pairs(first, second).trimmed()
    warn_if_empty(made, first, second)
    return made


class Owed(NamedTuple):
    """A state that the old machine may be in, and what the new one has not written or paid yet."""

    state: int
    output: Words
    weight: float


Subset = tuple[Owed, ...]
PAST_THE_END = -1  # stands for a state, once only the output that is owed remains


class Step(NamedTuple):
    """The last arc of the first way that was found to a subset."""

    input: str
    output: str
    before: "Step | None"


def moves_of_subset(fst: Fst, subset: Subset) -> Iterator[Move[Subset]]:
    by_input: dict[str, list[Owed]] = {}
    for state, output, weight in subset:
        for arc in fst.leaving[state]:
            written = output if arc.output == EPSILON else (*output, arc.output)
            by_input.setdefault(arc.input, []).append(
                Owed(arc.target, written, weight + arc.weight)
            )
    for input, ways in by_input.items():
        paid = min(way.weight for way in ways)  # Every way costs at least this much.
        firsts = {way.output[:1] for way in ways}
        sure = firsts.pop() if len(firsts) == 1 else ()  # Write a word once all agree on it.
        cheapest = {
            (way.state, way.output[len(sure) :]): round(way.weight - paid, 9)
            for way in sorted(ways, key=lambda way: -way.weight)
        }
        left = sorted(Owed(*place, weight) for place, weight in cheapest.items())
        yield input, sure[0] if sure else EPSILON, paid, tuple(left)


def determinize(fst: Fst) -> Fst:
    """The same outputs and best weights, with at most one arc for each input out of a state.

    As in OpenFst, epsilon counts as an input like any other. Output that is still owed at the end
    takes more epsilon arcs.
    """
    require_fst(fst)
    fst = fst.trimmed()
    finals = {PAST_THE_END: 0.0, **fst.finals}
    start: Subset = (Owed(0, (), 0.0),)
    came_by: dict[Subset, Step | None] = {start: None}
    spare_debts = SPARE_DEBTS + MOST_GROWTH * fst.states
    too_many = (
        "Determinization does not end, or needs too many states. Usually two paths read the same "
        "input for ever, while their outputs or their weights drift apart. Tell them apart with "
        "disambiguation symbols."
    )

    def endings(subset: Subset) -> list[Owed]:
        return [
            Owed(PAST_THE_END, output, weight + finals[state])
            for state, output, weight in subset
            if state in finals
        ]

    def moves(subset: Subset) -> Iterator[Move[Subset]]:
        nonlocal spare_debts
        last_step = came_by.get(subset)
        _require_one_output([*subset, *endings(subset)], last_step)
        for move in moves_of_subset(fst, subset) if subset[0].state != PAST_THE_END else ():
            input, written, _, target = move
            if target not in came_by:
                came_by[target] = Step(input, written, last_step)
                spare_debts -= sum(1 + len(owed.output) for owed in target)
            if spare_debts < 0:
                raise AsrlabError(too_many)
            yield move
        for _, output, weight in sorted(endings(subset))[:1]:
            if output:
                yield EPSILON, output[0], weight, (Owed(PAST_THE_END, output[1:], 0.0),)

    def ending(subset: Subset) -> float:
        return min((one.weight for one in endings(subset) if not one.output), default=math.inf)

    return explore(start, moves, ending, 1000 + MOST_GROWTH * fst.states, too_many)


def _require_one_output(ways: list[Owed], last_step: Step | None) -> None:
    """Two ways that have met in one state can never be told apart again."""
    outputs: dict[int, Words] = {}
    for state, output, _ in ways:
        if outputs.setdefault(state, output) != output:
            inputs, written = _labels_up_to(last_step)
            heard, one, other = (
                " ".join(label for label in labels if label != EPSILON)
                for labels in (inputs, written + outputs[state], written + output)
            )
            raise AsrlabError(
                f"This cannot be determinized: “{heard}” gives both “{one}” and “{other}”. Tell "
                "them apart with disambiguation symbols."
            )


def _labels_up_to(step: Step | None) -> tuple[Words, Words]:
    steps = []
    while step:
        steps.append(step)
        step = step.before
    steps.reverse()
    return tuple(one.input for one in steps), tuple(one.output for one in steps)
