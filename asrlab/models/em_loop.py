"""The loop that every kind of EM shares, and its record (chapters 11 and 12)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from asrlab._support.arrays import Floats, require_count, require_number

Model = TypeVar("Model")
Gamma = TypeVar("Gamma")
EStep = Callable[[Model], tuple[float, Gamma]]
MStep = Callable[[Model, Gamma], Model]

ROUNDING = 1e-9  # of the log-likelihood
OUTCOMES = {
    "converged": "Converged after {}",
    "ran out": "Stopped, not converged, when its {} ran out",
    "fell": "Stopped after {} because the likelihood fell",
}


@dataclass(frozen=True, eq=False, repr=False)
class Training(Generic[Model]):
    """`history[n]` is the model after n iterations, and `log_likelihoods[n]` is its score.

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
        ending = OUTCOMES[self.outcome].format(f"{rounds} iteration{'s' * (rounds != 1)}")
        scores = f"The log-likelihood went from {first:.1f} to {last:.1f}."
        return " ".join([f"{ending}.", scores, *self.notes])


class Stop:
    """Stop after `rounds` iterations, or once one gains under `tolerance` for each point."""

    def __init__(self, rounds: int, tolerance: float, points: int) -> None:
        require_count(rounds, "number of rounds", 0)
        require_number(tolerance, "tolerance")
        self._rounds, self._least_gain = rounds, tolerance * points

    def reason(self, scores: Sequence[float]) -> str:
        if len(scores) > 1 and not scores[-1] >= scores[-2] - ROUNDING * (1 + abs(scores[-1])):
            return "fell"
        if len(scores) > 1 and scores[-1] <= scores[-2] + self._least_gain:
            return "converged"
        return "ran out" if len(scores) > self._rounds else ""


def run_em(
    model: Model, e_step: EStep[Model, Gamma], m_step: MStep[Model, Gamma], stop: Stop
) -> Training[Model]:
    """Take E and M steps in turn, until an iteration gains too little."""
    log_likelihood, gamma = e_step(model)
    history, scores = [model], [log_likelihood]
    while not (outcome := stop.reason(scores)):
        model = m_step(model, gamma)
        log_likelihood, gamma = e_step(model)
        history.append(model)
        scores.append(log_likelihood)
    return Training(tuple(history), np.array(scores), outcome)


def floor_notes(held: int) -> tuple[str, ...]:
    return (f"The variance floor holds up {held} of the Gaussians.",) if held else ()
