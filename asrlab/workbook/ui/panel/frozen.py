"""A widget as plain data, for a page that has no Python behind it."""

import json
from base64 import b64encode
from collections.abc import Callable, Sequence

from IPython.core.interactiveshell import InteractiveShell

from asrlab.workbook.ui.panel import Json, Panel, Request

MIME = "application/vnd.asrlab.frozen+json"
MOST_BYTES_OF_STEPS = 2_000_000


def freeze(panel: Panel) -> Json:
    """The opening view with its sounds, and the view for each value of the control that steps.

    The `form` names that control as `live`. Every other one is shown, but cannot be changed.
    """
    form, settings = panel.opening
    controls = form["controls"]
    live = next((one for one in controls if one.get("stepped") or one["kind"] == "choice"), None)
    views = _views(panel, settings, live) if live else {}
    picked = {
        one["value"]["id"]: _text(
            panel.handle("sound", Request(one["value"], [], print)).buffers[0]
        )
        for one in controls
        if one["kind"] == "speech"
    }
    frozen = {"live": live and live["name"]}
    return {
        "form": {**form, "frozen": frozen},
        "opening": _view(panel, settings),
        "views": views,
        "picked": picked,
    }


def _text(wav: bytes) -> str:
    return b64encode(wav).decode()


def _view(panel: Panel, settings: Json) -> Json:
    shown, sounds = panel.preview(settings)
    return {"shown": shown, "sounds": list(map(_text, sounds))}


def _views(panel: Panel, settings: Json, control: Json) -> dict[str, Json]:
    """A slider's views end at the last step, or once they fill the page's allowance."""
    values: Sequence[object] = control.get("options") or range(control["min"], control["max"] + 1)
    views: dict[str, Json] = {}
    size = 0
    for value in values:
        view = _view(panel, {**settings, control["name"]: value})
        size += len(json.dumps(view))
        is_past_opening = control["kind"] == "slider" and str(control["value"]) in views
        if is_past_opening and size > MOST_BYTES_OF_STEPS:
            break
        views[str(value)] = view
        if value == view["shown"].get("last_step"):
            break
    return views


def display_frozen(more: Callable[[Panel], Json] = lambda panel: {}) -> None:
    """From now on, this kernel displays each widget as its data, with `more` added."""
    formatters = InteractiveShell.instance().display_formatter
    assert formatters is not None
    formatters.mimebundle_formatter.for_type(
        Panel, lambda panel: {"text/plain": repr(panel), MIME: freeze(panel) | more(panel)}
    )
