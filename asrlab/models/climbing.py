"""The loop that every kind of EM shares, and its record (chapters 11 and 12)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from asrlab._arrays import Floats, require_count, require_number

Model = TypeVar("Model")
Shares = TypeVar("Shares")

ROUNDING = 1e-9  # of the log-likelihood
OUTCOMES = {
    "converged": "Converged after {}",
    "ran out": "Stopped, not converged, when its {} ran out",
    "fell": "Stopped after {} because the likelihood fell",
}


@dataclass(frozen=True, eq=False, repr=False)
class Training(Generic[Model]):
    """`history[n]` is the model after n rounds, and `log_likelihoods[n]` is its score.

    `outcome` is "converged", "ran out" or "fell". `notes` tell of floors and of skipped data.
    """

    history: Sequence[Model]
    log_likelihoods: Floats
    outcome: str
    notes: tuple[str, ...] = ()

    @property
    def model(self) -> Model:
        return self.history[-1]

    def __repr__(self) -> str:
        rounds, (first, last) = len(self.history) - 1, self.log_likelihoods[[0, -1]]
        ending = OUTCOMES[self.outcome].format(f"{rounds} round{'s' * (rounds != 1)}")
        scores = f"The log-likelihood went from {first:.1f} to {last:.1f}."
        return " ".join([f"{ending}.", scores, *self.notes])


def climb(
    start: Model,
    expect: Callable[[Model], tuple[float, Shares]],
    maximize: Callable[[Model, Shares], Model],
    rounds: int,
    least_gain: float,
) -> Training[Model]:
    """Take E and M steps in turn, until a round gains no more than `least_gain`."""
    require_count(rounds, "number of rounds", 0)
    score, shares = expect(start)
    history, scores, outcome = [start], [score], "ran out"
    while len(history) <= rounds and outcome == "ran out":
        history.append(maximize(history[-1], shares))
        score, shares = expect(history[-1])
        if not score >= scores[-1] - ROUNDING * (1 + abs(score)):
            outcome = "fell"
        elif score <= scores[-1] + least_gain:
            outcome = "converged"
        scores.append(score)
    return Training(tuple(history), np.array(scores), outcome)


def gain_for(tolerance: float, points: int) -> float:
    require_number(tolerance, "tolerance")
    return tolerance * points


def floor_notes(held: int) -> tuple[str, ...]:
    return (f"The variance floor holds up {held} of the Gaussians.",) if held else ()
