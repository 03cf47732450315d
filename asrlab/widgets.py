"""Interactive views for JupyterLab and Voila. End a cell with a call to show one.

Each is loaded on first use, with the lesson that it belongs to.
"""

from importlib import import_module
from typing import Any

from asrlab.lessons.catalogue import widget_modules

_MODULES = {
    "listen": "asrlab.ui.speech.players",
    "SpeechPicker": "asrlab.ui.speech.players",
    "source": "asrlab.lessons.listings",
    "step": "asrlab.lessons.any_result",
    **widget_modules(),
}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'asrlab.widgets' has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
