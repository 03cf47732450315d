"""Read numbers as people type them, and write them as people read them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction

from asrlab.errors import AsrlabError

DECIMAL = r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,2})?"
POWER = rf"(?:({DECIMAL})\s*[×x*·]\s*)?([+-]?)10\s*(?:\^|\*\*)\s*\(?([+-]?[0-9]{{1,2}})\)?"
NUMBER = re.compile(rf"(?:({DECIMAL})(?:\s*[/⁄]\s*({DECIMAL}))?|{POWER})\s*(%?)")
INFINITY = ("inf", "infinity", "∞")
PROBABILITY_DIGITS = 3


def read_number(typed: object, name: str = "The answer") -> float:
    """
    >>> [read_number(typed) for typed in ["1,5", " 7 ", "7/7", 2, "62.5%", "3×10^2"]]
    [1.5, 7.0, 1.0, 2.0, 0.625, 300.0]
    """
    if isinstance(typed, float) and not math.isnan(typed):
        return typed
    text = str(typed).strip()
    if text.lower() in INFINITY:
        return math.inf
    plain = unicodedata.normalize("NFKC", re.sub("[⁰¹²³⁴-⁹⁻]+", r"^\g<0>", text))
    # "1½" would become 11/2.
    if not re.search(r"\d[¼-¾⅐-⅞]", text) and (
        found := NUMBER.fullmatch(re.sub("[−–]", "-", plain))
    ):
        above, below, factor = (float(part.replace(",", ".")) for part in found.groups("1")[:3])
        sign, power, percent = found.groups("")[3:]
        if below:
            return above / below * factor * float(f"{sign}1e{power or 0}") / (100 if percent else 1)
    raise AsrlabError(f"{name} is “{text}”, which is not a number. Type one such as 7, 1.5 or 3/4.")


def read_numbers(typed: str, name: str) -> list[float]:
    """Numbers parted by spaces or semicolons. A comma parts them only if a space follows it."""
    return [read_number(part, name) for part in re.split(r",?[\s;]+|,$", typed) if part]


def show(number: float, decimals: int = 2) -> str:
    """
    >>> [show(number) for number in [3.0, 2 / 3, -1.5, math.inf]]
    ['3', '0.67', '−1.5', '∞']
    """
    if abs(number) >= 1e9:
        return f"{number:.3g}".replace("inf", "∞").replace("-", "−")
    text = f"{number:z.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text).replace("-", "−")


def show_significant(number: float, digits: int = PROBABILITY_DIGITS) -> str:
    """
    >>> [show_significant(number) for number in [1, 0.012345, 1e-7]]
    ['1', '0.0123', '1e−7']
    """
    return re.sub("e-0?", "e−", f"{number:.{digits}g}")


def probability(log: float) -> float:
    return math.exp(min(log, 700))  # A density can exceed 1, but not the largest float.


def show_probability(log: float) -> str:
    return show_significant(probability(log))


def read_table(boxes: Sequence[Sequence[str]], rows: Sequence[object]) -> list[list[float]]:
    """Probabilities, where a blank is 0. A row that only rounding keeps from 1 is mended."""
    table = []
    for name, row in zip(rows, boxes, strict=True):
        numbers = [read_number(box.strip() or 0, f"A box in row {name}") for box in row]
        total = sum(numbers)
        table.append([number / total for number in numbers] if abs(total - 1) < 0.004 else numbers)
    return table


def write_table(table: Iterable[Iterable[float]]) -> list[list[str]]:
    """
    >>> write_table([[0, 0.25, 1 / 6, 0.123456]])
    [['', '0.25', '1/6', '0.1235']]
    """

    def written(number: float) -> str:
        fraction = Fraction(number).limit_denominator(12)
        if math.isclose(fraction, number) and 100 % fraction.denominator:
            return str(fraction)
        return f"{number:.4g}" if number else ""

    return [[written(number) for number in row] for row in table]
