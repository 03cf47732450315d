"""What the widgets that draw points in a plane of two features share."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, as_frames
from asrlab.errors import AsrlabError
from asrlab.models.gaussians import Gaussians, contours
from asrlab.workbook.ui.charts import charts
from asrlab.workbook.ui.charts.charts import Scale
from asrlab.workbook.ui.panel import Json, controls

MAP_SIZE = (482, 185)
GROUP_COLOURS = ("test", "best", "reference", "focus")
# These leave "focus" for the test point.
CLASS_COLOURS = (*GROUP_COLOURS[:3], "indigo", "gold", "red", "cyan", "ink", "olive", "muted")


def in_plane(points: ArrayLike, axes: Sequence[str]) -> tuple[Floats, list[Scale]]:
    """The points, and two axes that hold them and end on round numbers."""
    plane = as_frames(points, "list of points").copy()
    if plane.shape[1] != 2 or len(axes) != 2:
        raise AsrlabError(
            "This widget draws a plane. Give points of two numbers, and two axis names."
        )
    scales = []
    for title, values in zip(axes, plane.T, strict=True):
        step = 10 ** np.floor(np.log10(np.ptp(values) or 1) - 0.5)
        scales.append(
            Scale(
                title,
                step * np.floor(values.min() / step - 0.5),
                step * np.ceil(values.max() / step + 0.5),
            )
        )
    return plane, scales


def axis_slider(name: str, scale: Scale, value: float) -> Json:
    step = float(10 ** np.floor(np.log10((scale.high - scale.low) / 60)))
    return controls.slider(name, scale.title, value, scale.low, scale.high, step)


def map_of(x: Scale, y: Scale, *, size: tuple[int, int] = MAP_SIZE) -> Floats:
    """The point at each pixel of a chart."""
    sides = [np.linspace(one.low, one.high, n) for one, n in zip((x, y), size, strict=True)]
    return np.stack(np.meshgrid(*sides, indexing="ij"), axis=-1)


def borders(regions: np.ndarray) -> Floats:
    padded = np.pad(regions, ((0, 1), (0, 1)), "edge")
    return np.asarray(0.9 * ((regions != padded[1:, :-1]) | (regions != padded[:-1, 1:])))


def marked(centres: Floats, colours: Sequence[str]) -> list[Json]:
    """Centres with a dark rim, which stand out from points of their own colour."""
    colour_of = np.array(colours)
    return [
        charts.cloud(centres, "paper", size=21),
        charts.cloud(centres, "ink", size=16),
        *(charts.cloud(centres[colour_of == one], one, size=10) for one in dict.fromkeys(colours)),
    ]


def ellipses(gaussians: Gaussians, colours: Sequence[str], weight: float = 2.5) -> list[Json]:
    rings = zip(contours(gaussians), colours, strict=False)
    return [charts.line(ring[:, 0], ring[:, 1], colour, weight=weight) for ring, colour in rings]
