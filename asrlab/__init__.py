"""An interactive workbook that teaches how a speech recognizer works."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from asrlab.errors import AsrlabError, AsrlabWarning

__version__ = "0.1.0"
__all__ = ["AsrlabError", "AsrlabWarning"]

_PARTS = (
    "audio",
    "features",
    "matching",
    "models",
    "decoding",
    "corpora",
    "recognizer",
    "plots",
    "widgets",
    "exercises",
    "projects",
)


if TYPE_CHECKING:
    from asrlab import audio as audio
    from asrlab import corpora as corpora
    from asrlab import decoding as decoding
    from asrlab import exercises as exercises
    from asrlab import features as features
    from asrlab import matching as matching
    from asrlab import models as models
    from asrlab import plots as plots
    from asrlab import projects as projects
    from asrlab import recognizer as recognizer
    from asrlab import widgets as widgets
else:

    def __getattr__(name: str) -> ModuleType:
        # Parts load on first use, so that a script never waits for matplotlib or the widgets.
        if name in _PARTS:
            return import_module(f"asrlab.{name}")
        raise AttributeError(f"module 'asrlab' has no attribute {name!r}")
