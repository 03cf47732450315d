"""A network's sums, written out with their numbers (chapter 15)."""

from collections.abc import Iterable

from asrlab.workbook.ui.panel.arithmetic import as_factor, digits_needed, operands, weighted_terms
from asrlab.workbook.ui.panel.typed_numbers import probability, show


def weighted_sum(weights: Iterable[float], inputs: Iterable[float], bias: float = 0) -> str:
    """
    >>> weighted_sum([1, -2], [3, 0.5], -1)
    '1 × 3 + (−2) × 0.5 + (−1)'
    """
    *pairs, (_, written_bias) = weighted_terms([*weights, 1], [*inputs, bias])
    terms = [f"{as_factor(weight)} × {as_factor(value)}" for weight, value in pairs]
    return " + ".join([*terms, as_factor(written_bias)] if bias else terms)


def softmax_line(logits: Iterable[float], chosen: int) -> str:
    """
    >>> softmax_line([0, 1], 1)
    'exp(1) = 2.72, so P = 2.72 / (1 + 2.72)'
    """
    z = list(logits)
    odds = [probability(logit) for logit in z]
    digits = digits_needed(lambda given: given[chosen] / sum(given), odds)
    (logit,) = operands(lambda given: probability(given[0]), [z[chosen]], digits)
    written = [show(one, digits) for one in odds]
    return f"exp({logit}) = {written[chosen]}, so P = {written[chosen]} / ({' + '.join(written)})"
