"""How a stepper writes its numbers: as they are, or as the probabilities whose logs they are."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from asrlab.workbook.ui.panel.arithmetic import (
    SIGNIFICANT,
    digits_needed,
    operands,
    signed_sum,
    weighted_terms,
)
from asrlab.workbook.ui.panel.typed_numbers import probability, show, show_significant


class Term(NamedTuple):
    value: float
    weight: float = 1


@dataclass(frozen=True)
class Decimals:
    """Costs or logs, which add up along a path."""

    digits: int

    def value(self, number: float) -> str:
        return show(number, self.digits)

    def expression(self, terms: Sequence[Term]) -> str:
        values, weights = zip(*terms, strict=True)
        if set(weights) == {1}:
            return signed_sum(operands(sum, values, self.digits))
        pairs = weighted_terms(weights, values, self.digits)
        products = [text if weight == "1" else f"{weight} × {text}" for weight, text in pairs]
        return signed_sum(products)

    def for_addends(self, logs: Sequence[float]) -> "Decimals":
        """The notation for the ways into a cell that keeps their sum."""
        return replace(self, digits=digits_needed(np.logaddexp.reduce, logs, self.digits))


@dataclass(frozen=True)
class Probabilities:
    """Logs that are shown as probabilities, which multiply along a path."""

    digits: int

    def value(self, log: float) -> str:
        return show_significant(probability(log), self.digits)

    def expression(self, terms: Sequence[Term]) -> str:
        factors = [probability(term.value) for term in terms]
        return " × ".join(operands(math.prod, factors, self.digits, SIGNIFICANT))

    def for_addends(self, logs: Sequence[float]) -> "Probabilities":
        addends = [probability(log) for log in logs]
        return replace(self, digits=digits_needed(sum, addends, self.digits, SIGNIFICANT))
