"""Attention by hand, and a drawing of Whisper (chapter 18)."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, as_floats, as_frames
from asrlab.errors import AsrlabError
from asrlab.models import attention
from asrlab.workbook.ui.charts import charts
from asrlab.workbook.ui.charts.charts import Scale, chart, row
from asrlab.workbook.ui.panel import Json, Panel, View, blocks, controls
from asrlab.workbook.ui.panel.arithmetic import as_factor, weighted_terms
from asrlab.workbook.ui.panel.typed_numbers import show

MOST_KEYS = 6


def attention_explorer(keys: ArrayLike, values: ArrayLike, query: Sequence[float]) -> Panel:
    """Drag a query among a few keys, and see how attention mixes their values (chapter 18).

    A table shows how the score of each key becomes its weight.

    Args:
        keys: Up to six keys in a plane, with the shape `(keys, 2)`.
        values: One number for each key.
        query: The two numbers of the query to open on.

    Returns:
        The widget. Its summary gives the output, as a weighted sum of the values.

    Examples:
        >>> attention_explorer([[2, 0], [0, 2]], [10, 20], query=(1, 1))
        Attention: The output is 0.5 × 10 + 0.5 × 20 = 15.
    """
    k, v = as_frames(keys, "list of keys"), as_floats(values, "list of values")
    if k.shape[1] != 2 or len(query) != 2 or v.shape != (len(k),) or len(k) > MOST_KEYS:
        raise AsrlabError(
            f"Give up to {MOST_KEYS} keys and a query of two numbers, and one value a key."
        )
    reach = max(4.0, 1.5 * float(abs(k).max()))
    across, up = (
        Scale("first number", -reach, reach, "q1"),
        Scale("second number", -reach, reach, "q2"),
    )

    def draw(settings: Json) -> View:
        q = np.array([settings["q1"], settings["q2"]])
        ((output,),), (weights,) = attention([q], k, v)
        arrows = [
            charts.arrows([(0, 0), key], "reference", weight=1 + 6 * weight)
            for key, weight in zip(k, weights, strict=True)
        ]
        places = k + 0.14 * reach * k / np.maximum(np.hypot(*k.T), 1e-9)[:, None]
        names = charts.words(
            places[:, 0], places[:, 1], [f"k{n + 1}" for n in range(len(k))], "reference"
        )
        layers = [
            *arrows,
            names,
            charts.line([0, q[0]], [0, q[1]], "focus", "the query", weight=2.5),
        ]
        plane = chart("", across, up, *layers, width=0.34, height=335, keeps_shape=True)
        frames = np.arange(1, len(k) + 1)
        bars = chart(
            "",
            Scale("frame", 0.4, len(k) + 0.6, ticks=frames.tolist()),
            Scale("attention weight", 0, 1),
            charts.stems(frames, weights, "reference", weight=46),
            width=0.4,
            height=335,
        )
        rows = [_row(*one, q) for one in zip(frames.tolist(), k, weights, v, strict=True)]
        columns = ["Frame", "Key k", "q · k", "÷ √2", "exp", "Weight", "Value"]
        pairs = weighted_terms(weights.tolist(), v.tolist(), 3, result_decimals=1)
        terms = " + ".join(f"{weight} × {as_factor(value)}" for weight, value in pairs)
        summary = f"The output is {terms} = {show(output, 1)}."
        table = blocks.table("From scores to weights", columns, rows)
        return View(summary, [row(plane, bars), table, blocks.note(summary, "result")])

    form = [
        controls.slider(name, label, value, -reach, reach, 0.1)
        for name, label, value in zip(("q1", "q2"), ("q₁", "q₂"), query, strict=True)
    ]
    return Panel(
        "Attention", "Drag the query towards each key, and then to the middle.", form, draw
    )


def _row(frame: int, key: Floats, weight: float, value: float, query: Floats) -> Json:
    product = float(query @ key)
    score = product / 2**0.5
    texts = [*map(show, (product, score, float(np.exp(score)))), show(weight, 3), show(value)]
    place = f"({show(key[0])}, {show(key[1])})"
    return {"name": str(frame), "texts": [place, *texts], "shades": [0, 0, 0, 0, weight, 0]}


def whisper_diagram() -> Panel:
    """Draw the encoder and the decoder of whisper-tiny (chapter 18).

    Returns:
        The widget, which has no controls.

    Examples:
        >>> whisper_diagram()
        Whisper's parts: An encoder and a decoder, of four layers each.
    """
    encoder = ["log mel bands", "two convolutions", "+ position", "self-attention", "feed-forward"]
    decoder = [
        "last token",
        "+ position",
        "self-attention",
        "cross-attention",
        "feed-forward",
        "next token",
    ]
    top, bottom = (
        np.array([0.5, 1.75, 2.9, 4.05, 5.3]),
        np.array([0.35, 1.35, 2.5, 3.75, 5.0, 6.15]),
    )

    def along(places: Floats, texts: list[str], y: float, colour: str) -> list[Json]:
        gaps = [4.4 * len(text) + 10 for text in texts]
        ends = [[(a, y), (b, y)] for a, b in pairwise(places)]
        return [
            charts.arrows(ends, "muted", gap=np.c_[gaps[:-1], gaps[1:]]),
            charts.nodes(places, [y] * len(places), texts, colour, size=34),
        ]

    drawn = charts.drawing(
        "The encoder turns log mel bands into 1,500 vectors, by convolutions, positions and four "
        "layers. The decoder takes the last token through four layers, which also attend to those "
        "vectors, and gives the next token.",
        (-0.1, 6.65),
        (-0.8, 2.9),
        charts.box((3.5, 5.85), (1.55, 2.45), "", "test"),
        charts.box((1.95, 5.55), (-0.45, 0.45), "", "reference"),
        charts.words([4.68], [2.68], ["the encoder's layer, four times"], "test"),
        charts.words([3.75], [-0.65], ["the decoder's layer, four times"], "reference"),
        charts.arrows([(5.3, 1.72), (3.85, 0.3)], "best", texts=["1,500 vectors"], weight=2.5),
        *along(top, encoder, 2, "test"),
        *along(bottom, decoder, 0, "reference"),
        height=250,
    )
    view = View("An encoder and a decoder, of four layers each.", [row(charts.scrolling(drawn))])
    return Panel("Whisper's parts", "", [], lambda settings: view)
