"""The sum over all paths of a machine whose loops are too likely to be followed turn by turn."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

from asrlab.models.logs import log_add

BEFORE, AFTER = -1, -2  # one more state before the start, and one after the final states
CERTAIN = -1e-12  # Rounding can leave the log of a probability of 1 this far below 0.


def total_by_elimination(
    arcs: Iterable[tuple[int, int, float]], finals: Mapping[int, float]
) -> float | None:
    """The weight in the log semiring, or None if it has no limit. Every state must be on a path.

    The states are taken out one by one, and each way through one becomes an arc. Any number of
    turns round a loop of probability p have the probability 1 / (1 - p) together.
    """
    onward: dict[int, dict[int, float]] = defaultdict(dict)  # log probabilities
    sources: dict[int, set[int]] = defaultdict(set)

    def add(source: int, target: int, log: float) -> None:
        onward[source][target] = log_add(onward[source].get(target, -math.inf), log)
        sources[target].add(source)

    endings = [(state, AFTER, weight) for state, weight in finals.items()]
    for source, target, weight in [(BEFORE, 0, 0.0), *arcs, *endings]:
        add(source, target, -weight)
    # The states with the fewest ways through them go first, since they add the fewest arcs.
    states = sorted(onward.keys() - {BEFORE}, key=lambda one: len(sources[one]) * len(onward[one]))
    for state in states:
        leaving = onward.pop(state)
        loop = leaving.pop(state, -math.inf)
        if loop > CERTAIN:
            return None
        turns = -math.log(-math.expm1(loop))
        for source in sources.pop(state) & onward.keys():
            entering = onward[source].pop(state)
            for target, log in leaving.items():
                add(source, target, entering + turns + log)
    return -onward[BEFORE][AFTER]
