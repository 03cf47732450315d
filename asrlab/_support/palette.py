"""The colours of every plot and widget, by meaning. They follow Okabe and Ito's safe set."""

from typing import NamedTuple


class Colour(NamedTuple):
    light: str
    dark: str


PALETTE = {
    "test": Colour("#0067a5", "#6cbcf0"),  # what is being recognized
    "reference": Colour("#007a5a", "#3fd0a5"),  # what it is compared with
    "best": Colour("#b04700", "#ff9a52"),  # the winner, and the best path
    "focus": Colour("#9a4a86", "#e9a3d3"),  # the cell at hand, and the learner's own attempt
    "shade": Colour("#6482a6", "#6482a6"),  # stronger where a distance is greater
    "beer": Colour("#f0ab1d", "#e8a317"),
    "foam": Colour("#fff1cf", "#fff6e0"),
    "ink": Colour("#1d2733", "#e8ecf1"),
    "muted": Colour("#586574", "#a5b0bd"),
    "line": Colour("#d3dae2", "#3c4653"),
    "wash": Colour("#f4f6f9", "#20262e"),
    "paper": Colour("#ffffff", "#16191e"),
}


def css_variables() -> str:
    light, dark = (
        "".join(f"--asr-{name}:{colour[theme]};" for name, colour in PALETTE.items())
        for theme in range(2)
    )
    return f':root{{{light}}}\n[data-jp-theme-light="false"]{{{dark}}}\n'
