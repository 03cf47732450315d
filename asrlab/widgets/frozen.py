"""A widget as plain data, for a page that has no Python behind it."""

import json
from base64 import b64encode
from collections.abc import Sequence

from IPython.core.interactiveshell import InteractiveShell

from asrlab.widgets.panel import Json, Panel, Request

MIME = "application/vnd.asrlab.frozen+json"
MOST_BYTES_OF_STEPS = 2_000_000


def freeze(panel: Panel) -> Json:
    """The opening view with its sounds, and the view for each value of the control that steps.

    The `form` names that control as `live`. Every other one is shown, but cannot be changed.
    """
    controls = [dict(control) for control in panel._form["controls"]]
    settings = panel._shown["settings"]
    live = next((one for one in controls if one.get("stepped") or one["kind"] == "choice"), None)
    views = _views(panel, live) if live else {}
    if live and live["kind"] == "slider":
        live["max"] = max(live["value"], *map(int, views))
    picked = {
        one["value"]["id"]: _sound(panel, "sound", one["value"])
        for one in controls
        if one["kind"] == "speech"
    }
    frozen = {"live": live and live["name"]}
    return {
        "form": {**panel._form, "controls": controls, "frozen": frozen},
        "opening": _view(panel, settings),
        "views": views,
        "picked": picked,
    }


def _sound(panel: Panel, method: str, arguments: Json) -> str:
    reply = panel._handlers[method](Request(arguments, [], print))
    return b64encode(reply.buffers[0]).decode()


def _view(panel: Panel, settings: Json) -> Json:
    shown = panel._render(settings)
    sounds = [_sound(panel, "play", {"index": index}) for index in range(len(panel._sounds))]
    return {"shown": shown, "sounds": sounds}


def _views(panel: Panel, control: Json) -> dict[str, Json]:
    """A slider's views end once they stop changing, or once they fill the page's allowance."""
    values: Sequence[object] = control.get("options") or range(control["min"], control["max"] + 1)
    views: dict[str, Json] = {}
    size, before = 0, ""
    for value in values:
        view = _view(panel, {**panel._shown["settings"], control["name"]: value})
        drawn = json.dumps([view["shown"].get("blocks"), view["sounds"]])
        size += len(drawn)
        is_past_opening = control["kind"] == "slider" and str(control["value"]) in views
        if is_past_opening and (drawn == before or size > MOST_BYTES_OF_STEPS):
            break
        views[str(value)], before = view, drawn
    return views


def display_frozen() -> None:
    """From now on, this kernel displays each widget as its data."""
    formatters = InteractiveShell.instance().display_formatter
    assert formatters is not None
    formatters.mimebundle_formatter.for_type(
        Panel, lambda panel: {"text/plain": repr(panel), MIME: freeze(panel)}
    )
