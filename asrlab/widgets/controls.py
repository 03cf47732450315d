"""Descriptions of the controls that js/controls.js draws."""

from collections.abc import Mapping, Sequence

from asrlab.widgets.panel import Json

LONGEST_TEXT = 200


def control(kind: str, name: str, label: str, value: object, **details: object) -> Json:
    return {"kind": kind, "name": name, "label": label, "value": value, **details}


def text(name: str, label: str, value: str, *, width: int = 14) -> Json:
    return control("text", name, label, value, width=width, longest=LONGEST_TEXT)


def slider(name: str, label: str, value: float, low: float, high: float, step: float = 1) -> Json:
    """The range grows to hold a starting value that lies outside it."""
    return control(
        "slider", name, label, value, min=min(low, value), max=max(high, value), step=step
    )


def menu(name: str, label: str, value: str, options: Mapping[str, str]) -> Json:
    return control("menu", name, label, value, options=list(options.items()))


def switch(name: str, label: str, value: bool) -> Json:
    return control("switch", name, label, bool(value))


def grid(
    name: str,
    label: str,
    value: Sequence[Sequence[str]],
    *,
    columns: Sequence[str] | None = None,
    rows: Sequence[str] | None = None,
    submit: bool = False,
) -> Json:
    """Boxes to type in, as `value[column][row]`. Without names for its sides it can be resized."""
    return control("grid", name, label, value, columns=columns, rows=rows, submit=submit)


def only_if(name: str, values: Sequence[object], shown: Json) -> Json:
    """Hide a control unless the setting `name` has one of `values`."""
    return {**shown, "onlyIf": [name, list(values)]}
