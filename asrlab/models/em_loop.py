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
    """The record of a training by EM, with the model of each iteration (chapters 11 and 12).

    `fit_mixture`, `fit_weights`, `baum_welch` and `viterbi_training` each give one.

    Attributes:
        history: `history[n]` is the model after n iterations, so `history[0]` is the start.
        log_likelihoods: The score of each of those models on the training data, in natural logs,
            with the shape `(iterations + 1,)`.
        outcome: Why the training stopped. It is "converged" if an iteration gained too little,
            "ran out" if all the rounds were used, and "fell" if the likelihood went down.
        notes: Sentences that tell of variance floors, unused Gaussians or states, and skipped data.

    Examples:
        >>> from asrlab.models import fit_mixture
        >>> training = fit_mixture([0, 2, 10, 12], 2, start=[0, 12], rounds=1)
        >>> training.outcome, len(training.history)
        ('ran out', 2)
        >>> training.log_likelihoods.round(1).tolist()
        [-11.8, -8.9]
    """

    history: Sequence[Model]
    log_likelihoods: Floats
    outcome: str
    notes: tuple[str, ...] = ()

    @property
    def model(self) -> Model:
        """The trained model, which is the last of `history`."""
        return self.history[-1]

    def __repr__(self) -> str:
        rounds = len(self.history) - 1
        iterations = "1 iteration" if rounds == 1 else f"{rounds} iterations"
        ending = OUTCOMES[self.outcome].format(iterations)
        first = self.log_likelihoods[0]
        last = self.log_likelihoods[-1]
        scores = f"The log-likelihood went from {first:.1f} to {last:.1f}."
        return " ".join([f"{ending}.", scores, *self.notes])


class Stop:
    """Stop after `rounds` iterations, or once one gains under `tolerance` for each point."""

    def __init__(self, rounds: int, tolerance: float, points: int) -> None:
        require_count(rounds, "number of rounds", 0)
        require_number(tolerance, "tolerance")
        self._rounds = rounds
        self._least_gain = tolerance * points

    def reason(self, scores: Sequence[float]) -> str:
        """Why to stop after these log-likelihoods. It is empty if the training should go on."""
        iterations = len(scores) - 1
        if iterations > 0:
            before, now = scores[-2:]
            rounding = ROUNDING * (1 + abs(now))
            if not now >= before - rounding:  # Written so, NaN also counts as a fall.
                return "fell"
            if now <= before + self._least_gain:
                return "converged"
        if iterations >= self._rounds:
            return "ran out"
        return ""


def run_em(
    model: Model, e_step: EStep[Model, Gamma], m_step: MStep[Model, Gamma], stop: Stop
) -> Training[Model]:
    """Take E and M steps in turn, until an iteration gains too little."""
    log_likelihood, gamma = e_step(model)
    history = [model]
    scores = [log_likelihood]
    while not stop.reason(scores):
        model = m_step(model, gamma)
        log_likelihood, gamma = e_step(model)
        history.append(model)
        scores.append(log_likelihood)
    return Training(tuple(history), np.array(scores), outcome=stop.reason(scores))


def floor_notes(held: int) -> tuple[str, ...]:
    if held == 0:
        return ()
    return (f"The variance floor holds up {held} of the Gaussians.",)
