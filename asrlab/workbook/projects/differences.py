"""Find the first wrong value in a result, and show it beside the right one."""

from numbers import Real
from reprlib import Repr
from typing import Any

import numpy as np

from asrlab._support.arrays import Flags, Floats
from asrlab.workbook.projects.task import Fault
from asrlab.workbook.ui.charts import charts
from asrlab.workbook.ui.charts.charts import Scale
from asrlab.workbook.ui.panel import Json, blocks

LOG_ZERO = -1e9  # Some write a huge negative number for the log of 0.
MOST_ROWS, MOST_COLUMNS = 7, 7  # of a table
KINDS = {np.ndarray: "a NumPy array", list: "a list", str: "a string", Real: "one number"}

_short = Repr()
_short.maxlist = _short.maxtuple = 12
_short.maxother = 80


def short(value: object) -> str:
    with np.printoptions(precision=4, legacy="1.25"):
        return _short.repr(value)


def _with_infinities(got: Any) -> Any:
    return np.where(got <= LOG_ZERO, -np.inf, got) if np.any(got <= LOG_ZERO) else got


def agree(got: Any, right: Any) -> Flags:
    return np.asarray(
        np.isclose(_with_infinities(got), right, rtol=1e-5, atol=1e-5, equal_nan=True)
    )


def same(got: Any, right: Any) -> bool:
    if isinstance(right, list | tuple):
        is_alike = isinstance(got, list | tuple | np.ndarray) and len(got) == len(right)
        return is_alike and all(map(same, got, right))
    if isinstance(right, str) or np.asarray(got).dtype.kind not in "iufb":
        return isinstance(got, str) and got == right
    return np.shape(got) == np.shape(right) and bool(agree(got, right).all())


def difference(got: Any, right: Any, name: str = "your result") -> Fault | None:
    if isinstance(right, tuple):
        fields = getattr(right, "_fields", ())
        if getattr(got, "_fields", None) != fields:
            wanted = f"{type(right).__name__}({', '.join(fields)})"
            return Fault(f"You return a {type(got).__name__}.", f"Return {wanted}.")
        parts = (
            difference(a, b, f"your {field}")
            for a, b, field in zip(got, right, fields, strict=True)
        )
        return next(filter(None, parts), None)
    kind = next(kind for kind in KINDS if isinstance(right, kind))
    is_number = kind is Real and np.shape(got) == () and isinstance(got, np.ndarray)
    if not isinstance(got, kind) and not is_number:
        remedy = ""
        if kind is np.ndarray:
            whole = f" Return all of it, in the shape {right.shape}."
            remedy = " np.array(...) makes one from a list." if isinstance(got, list) else whole
        return Fault(f"{_capital(name)} is {short(got)}.", f"It must be {KINDS[kind]}.{remedy}")
    if kind is np.ndarray:
        return _array_difference(got, right, name)
    return None if same(got, right) else Fault(f"You return {short(got)}, not {short(right)}.")


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _array_difference(got: Any, right: Floats, name: str) -> Fault | None:
    if got.dtype.kind not in "iuf":
        remedy = "np.abs gives the size of a complex number." * (got.dtype.kind == "c")
        return Fault(f"{_capital(name)} holds {got.dtype} values, not real numbers.", remedy)
    if got.shape != right.shape:
        text = f"{_capital(name)} has the shape {got.shape}, and should have {right.shape}."
        return Fault(text, _shape_cause(got.shape, right.shape), got=got, right=right)
    got = _with_infinities(got)
    wrong = np.argwhere(~agree(got, right)).tolist()
    if not wrong:
        return None
    at = tuple(wrong[0])
    values = f"you have {got[at]:.6g}, and it should be {right[at]:.6g}"
    text = f"The first wrong value in {name} is at {wrong[0]}: {values}."
    return Fault(text, "", [_side_by_side(got, right, at)], got, right)


def _shape_cause(got: tuple[int, ...], right: tuple[int, ...]) -> str:
    if got == right[::-1]:
        return "It is transposed: its two axes are swapped."
    if len(got) != len(right):
        return "It has the wrong number of axes. Print the shape after each step."
    if np.abs(np.subtract(got, right)).max() == 1:
        return "A count is off by one. range(a, b) and x[a:b] both stop before b."
    return ""


def _side_by_side(got: Floats, right: Floats, at: tuple[int, ...]) -> Json:
    """A small array as a table. Of a large one, the longer line through the wrong value."""
    if len(np.atleast_2d(right)) <= MOST_ROWS and right.shape[-1] <= MOST_COLUMNS:
        return _table(np.atleast_2d(got), np.atleast_2d(right), (0, *at)[-2:])
    axis = int(np.argmax(right.shape))
    line: Any = (*at[:axis], slice(None), *at[axis + 1 :])
    title = f"[{', '.join(':' if n == axis else str(index) for n, index in enumerate(at))}]"
    places, yours = np.arange(right.shape[axis]), got[line]
    drawn = charts.chart(
        f"The values at {title}",
        Scale("index", -0.5, len(places) - 0.5),
        charts.covering("value", yours, right[line], [0]),
        charts.span(at[axis] - 0.5, at[axis] + 0.5, "best"),
        charts.line(places, right[line], "reference", "right", weight=4),
        charts.line(places, yours, "focus", "yours", weight=2, dashed=True),
    )
    return charts.row(drawn)


def _table(got: Floats, right: Floats, at: tuple[int, ...]) -> Json:
    rows = []
    for index, (yours, wanted) in enumerate(zip(got, right, strict=True)):
        triples = zip(yours, wanted, agree(yours, wanted), strict=True)
        texts = [f"{a:.4g}" if is_right else f"{a:.4g} ({b:.4g})" for a, b, is_right in triples]
        marked = at[1] if index == at[0] else None
        rows.append({"name": f"row {index}" * (len(got) > 1), "texts": texts, "marked": marked})
    label = "Your values. Where one is wrong, the right one is in brackets."
    return blocks.table(label, ["index", *map(str, range(right.shape[1]))], rows)
