"""The look that all figures share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.colors import LinearSegmentedColormap

from asrlab._support.palette import PALETTE

COLOURS = {name: colour.light for name, colour in PALETTE.items()}
WIDTH = 8.0  # inches: the width of the text, at 100 dots an inch


def ramp(name: str) -> LinearSegmentedColormap:
    return LinearSegmentedColormap.from_list(name, [COLOURS["paper"], COLOURS[name]])


@contextmanager
def styled() -> Iterator[None]:
    """Use as a decorator. The learner's own figures keep their own style."""
    settings: Any = {
        "figure.constrained_layout.use": True,
        "figure.facecolor": COLOURS["paper"],
        "font.size": 11.5,
        "text.color": COLOURS["ink"],
        "text.parse_math": False,  # A word such as $x$ stays as it was typed.
        "axes.edgecolor": COLOURS["line"],
        "axes.labelcolor": COLOURS["muted"],
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlelocation": "left",
        "axes.titlesize": 12,
        "xtick.color": COLOURS["muted"],
        "ytick.color": COLOURS["muted"],
    }
    with mpl.rc_context(settings):
        yield
