"""Write the numbers of a calculation so that a student who repeats it by hand gets its result.

Rounded operands need not give the rounded result: 0.6 + 0.7 + 1.6 is 2.9, though 0.56 + 0.69 + 1.57
rounds to 2.8. The result is never changed. The operands get more digits where they need them.
"""

import math
from collections.abc import Callable, Sequence
from operator import mul
from typing import NamedTuple, TypeAlias

from asrlab.workbook.ui.panel.typed_numbers import show, show_significant

Formula: TypeAlias = Callable[[Sequence[float]], float]

MOST_EXTRA_DIGITS = 5
NUDGE = 1e-12  # A result that ends on an exact half could be rounded either way.


class Counting(NamedTuple):
    """Which of a number's digits are counted."""

    rounded: Callable[[float, int], float]
    written: Callable[[float, int], str]


DECIMALS = Counting(round, show)
SIGNIFICANT = Counting(lambda number, digits: float(f"{number:.{digits}g}"), show_significant)


def digits_needed(
    formula: Formula,
    numbers: Sequence[float],
    digits: int = 2,
    counting: Counting = DECIMALS,
    *,
    result_decimals: int | None = None,
) -> int:
    """`digits`, or more if the formula needs its numbers that exact to give its result.

    Without `result_decimals`, the result is written with `digits` digits too.
    """

    def as_shown(result: float) -> float:
        if result_decimals is None:
            return counting.rounded(result, digits)
        return round(result, result_decimals)

    exact = list(map(float, numbers))
    expected = as_shown(_worked(formula, exact))
    for tried in range(digits, digits + MOST_EXTRA_DIGITS):
        by_hand = _worked(formula, [counting.rounded(number, tried) for number in exact])
        if as_shown(by_hand * (1 - NUDGE)) == expected == as_shown(by_hand * (1 + NUDGE)):
            return tried
    return digits + MOST_EXTRA_DIGITS


def operands(
    formula: Formula,
    numbers: Sequence[float],
    digits: int = 2,
    counting: Counting = DECIMALS,
    *,
    result_decimals: int | None = None,
) -> list[str]:
    """The numbers, written with the digits that they need.

    >>> operands(sum, [0.51, 0.69, 1.57], 1), operands(sum, [0.56, 0.69, 1.57], 1)
    (['0.5', '0.7', '1.6'], ['0.56', '0.69', '1.57'])
    """
    needed = digits_needed(formula, numbers, digits, counting, result_decimals=result_decimals)
    return [counting.written(number, needed) for number in numbers]


def _worked(formula: Formula, numbers: Sequence[float]) -> float:
    try:
        return float(formula(numbers))
    except (ArithmeticError, ValueError):  # A divisor was rounded to 0, or the number under a log.
        return math.nan


def quotient(numbers: Sequence[float]) -> float:
    above, below = numbers
    return above / below


def as_factor(text: str) -> str:
    """A negative number needs brackets after another sign."""
    return f"({text})" if text.startswith("−") else text


def signed_sum(texts: Sequence[str]) -> str:
    """
    >>> signed_sum(["−3", "−0.5", "2 × 1"])
    '−3 − 0.5 + 2 × 1'
    """
    later = (f"− {text[1:]}" if text.startswith("−") else f"+ {text}" for text in texts[1:])
    return " ".join([texts[0], *later])


def dot(numbers: Sequence[float]) -> float:
    """The first half are the weights of the second."""
    half = len(numbers) // 2
    return float(sum(map(mul, numbers[:half], numbers[half:])))


def weighted_terms(
    weights: Sequence[float],
    values: Sequence[float],
    digits: int = 2,
    *,
    result_decimals: int | None = None,
) -> list[tuple[str, str]]:
    """Each weight with its value, exact enough to give the sum of their products."""
    texts = operands(dot, [*weights, *values], digits, result_decimals=result_decimals)
    return list(zip(texts[: len(weights)], texts[len(weights) :], strict=True))
