"""Descriptions of the charts that chart.js draws. A colour is a name from the palette."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats
from asrlab.workbook.ui.panel import Json
from asrlab.workbook.ui.panel.blocks import picture


class Scale(NamedTuple):
    """An axis. If `setting` names a slider, dragging sets it to the place times `factor`."""

    title: str
    low: float
    high: float
    setting: str | None = None
    factor: float = 1.0
    ticks: Sequence[float] | None = None


def chart(
    title: str,
    x: Scale,
    y: Scale,
    *layers: Json,
    width: float = 1,
    height: int = 190,
    handles: Sequence[tuple[str, str, str]] = (),
    keeps_shape: bool = False,
) -> Json:
    """`width` is a share of the widget's 1038 px. A handle is a point to drag: two sliders and a
    colour. A narrow page squeezes a chart, unless it `keeps_shape`, so that circles stay round.
    """
    axes = {"x": x._asdict(), "y": y._asdict(), "handles": handles}
    size = {"width": width, "height": height, "keepsShape": keeps_shape}
    return {"title": title, **axes, "layers": layers, **size}


def drawing(
    description: str,
    x: tuple[float, float],
    y: tuple[float, float],
    *layers: Json,
    title: str = "",
    width: float = 1,
    height: int = 190,
    keeps_shape: bool = False,
) -> Json:
    """A chart with no axes. `x` and `y` are the values at its edges: left, right; bottom, top."""
    axes = Scale("", *x), Scale("", *y)
    drawn = chart(title, *axes, *layers, width=width, height=height, keeps_shape=keeps_shape)
    return {**drawn, "bare": True, "description": description}


def scrolling(crowded: Json) -> Json:
    """On a narrow page, this chart scrolls, and its labels keep their room."""
    return {**crowded, "scrolls": True}


def drifting(moving: Json, now: float) -> Json:
    """Its x axis ends at second `now` of a take. Between two pictures, the page moves it along."""
    return {**moving, "now": now}


def row(*charts: Json) -> Json:
    return {"kind": "charts", "charts": charts}


def _numbers(values: ArrayLike) -> list[float | None]:
    """Short enough to send. JSON has no NaN, so a gap is None."""
    array = np.asarray(values, dtype=float).ravel()
    finite = np.isfinite(array)
    largest = np.abs(array[finite]).max(initial=1e-30)
    listed: list[float | None] = array.round(4 - int(np.log10(largest))).tolist()
    for index in np.flatnonzero(~finite):
        listed[index] = None
    return listed


def _layer(kind: str, x: ArrayLike, y: ArrayLike, colour: str, name: str, **more: object) -> Json:
    return {
        "kind": kind,
        "x": _numbers(x),
        "y": _numbers(y),
        "colour": colour,
        "name": name,
        **more,
    }


def line(
    x: ArrayLike,
    y: ArrayLike,
    colour: str,
    name: str = "",
    *,
    weight: float = 1.5,
    dashed: bool = False,
) -> Json:
    return _layer("line", x, y, colour, name, weight=weight, dashed=dashed)


def area(x: ArrayLike, y: ArrayLike, colour: str, name: str = "") -> Json:
    """The inside of an outline, lightly filled."""
    return _layer("area", x, y, colour, name)


def arrows(
    ends: ArrayLike,
    colour: str,
    name: str = "",
    *,
    texts: Sequence[str] = (),
    weight: float = 1.5,
    gap: ArrayLike = 0,
    bow: ArrayLike = 0,
) -> Json:
    """`ends[arrow]` is (x, y) of its tail and (x, y) of its tip. It stops `gap` px short of both.

    Its middle, where its text stands, is `bow` px to its left: above, if it points to the right.
    One that ends where it starts is a loop. `gap` may also have two numbers for each arrow.
    """
    points = np.reshape(ends, (-1, 2))
    bows = np.broadcast_to(bow, len(points) // 2).tolist()
    more = {"texts": list(texts), "weight": weight, "gap": np.asarray(gap).tolist(), "bows": bows}
    return _layer("arrows", points[:, 0], points[:, 1], colour, name, **more)


def nodes(
    x: ArrayLike,
    y: ArrayLike,
    texts: Sequence[str],
    colour: str,
    *,
    size: float = 28,
    rim: bool = False,
) -> Json:
    """Circles that are `size` px across, and grow sideways to hold their texts."""
    layer = _layer("nodes", x, y, colour, "", texts=list(texts), size=size)
    return {**layer, "rim": True} if rim else layer


def lines(paths: Sequence[tuple[ArrayLike, ArrayLike]], colour: str, name: str = "") -> Json:
    """Several thin lines as one layer."""
    x, y = ([np.append(path[axis], np.nan) for path in paths] for axis in (0, 1))
    return line(np.concatenate(x), np.concatenate(y), colour, name, weight=1.2)


def dots(x: ArrayLike, y: ArrayLike, colour: str, name: str = "", *, size: float = 8) -> Json:
    return _layer("dots", x, y, colour, name, weight=size)


def cloud(points: Floats, colour: str, name: str = "", *, size: float) -> Json:
    return dots(points[:, 0], points[:, 1], colour, name, size=size)


def pies(points: Floats, shares: Floats, colours: Sequence[str], *, size: float) -> Json:
    """Each point is cut into a slice for each colour, by its row of `shares`."""
    more = {"shares": shares.round(2).tolist(), "colours": list(colours), "weight": size}
    return _layer("pies", points[:, 0], points[:, 1], "ink", "", **more)


def stems(x: ArrayLike, y: ArrayLike, colour: str, name: str = "", *, weight: float = 8) -> Json:
    return _layer("stems", x, y, colour, name, weight=weight)


def words(x: ArrayLike, y: ArrayLike, texts: Sequence[str], colour: str, look: str = "") -> Json:
    """`look` may be "large", "pinned" to the right of their points, or small and "above" them."""
    return _layer("words", x, y, colour, "", texts=list(texts), look=look)


def span(start: float, end: float, colour: str) -> Json:
    return _layer("span", [start, end], [], colour, "")


def box(x: tuple[float, float], y: tuple[float, float], text: str, colour: str) -> Json:
    """A tint from left to right and from bottom to top, with its text if that fits."""
    return _layer("box", [*x, *x[::-1]], np.repeat(y, 2), colour, "", texts=[text])


def image(strength: Floats, colour: str) -> Json:
    """`strength[column, row]`, from 0 to 1, over the whole chart."""
    return _layer("image", [], [], colour, "", picture=picture(strength))


def around_zero(title: str, *values: Floats) -> Scale:
    reach = 1.1 * max(float(np.abs(one).max()) for one in values) or 1.0
    return Scale(title, -reach, reach)


def covering(title: str, *values: ArrayLike) -> Scale:
    """An axis with a little room round the finite values."""
    joined = np.concatenate([np.ravel(one) for one in values])
    low, high = (float(end(joined[np.isfinite(joined)])) for end in (np.min, np.max))
    margin = 0.08 * (high - low) or 1.0
    return Scale(title, low - margin, high + margin)
