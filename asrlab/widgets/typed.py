"""Read numbers as people type them, and write them as people read them."""

import math
import re

from asrlab.errors import AsrlabError

DECIMAL = r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)"
NUMBER = re.compile(rf"({DECIMAL})(?:\s*/\s*({DECIMAL}))?")
INFINITY = ("inf", "infinity", "∞")


def read_number(typed: object, name: str = "The answer") -> float:
    """
    >>> [read_number(typed) for typed in ["1,5", " 7 ", "7/7", 2]]
    [1.5, 7.0, 1.0, 2.0]
    """
    if isinstance(typed, float) and not math.isnan(typed):
        return typed
    text = str(typed).strip().replace("−", "-")
    if text.lower() in INFINITY:
        return math.inf
    if found := NUMBER.fullmatch(text):
        above, below = (float(part.replace(",", ".")) for part in found.groups("1"))
        if below:
            return above / below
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
