"""A schematic side view of the vocal tract, with the face to the left. It is 100 units tall."""

from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.workbook.ui.charts import charts
from asrlab.workbook.ui.panel import Json

# An outline lists x and y in turn. A repeated point is a sharp corner.
HEAD = (
    "22 104 22 104 21 90 12 78 6 71 13 69 20 79 30 85 48 85 63 79 71 68 72 55 72 35 71 20 69 12 "
    "69 11 64 9.5 69 8 69 6 70 -4 70 -4 80 -4 80 -4 80 104 80 104"
)
PALATE = (
    "{velum} 52 65 42 66 33 65 30 59 24 58 22.5 52 22.5 52 21 58 19 53.5 13 53.5 13 58 17 62 16 68 "
    "24 71 40 72 54 70"
)
VELUMS = {False: "64 68 72 68 72 58 65 63", True: "61 67 66 58 65 50 60 61"}
JAW = (
    "{lip} 18 39 14 31 20 24 36 24 48 21 52 10 53 -4 53 -4 60 -4 60 -4 60 6 60 8 65 9.5 60 11 "
    "60 12 59 17 60 25 60 25 48 30 31 36 27 41 {teeth} {teeth} 23 42"
)
LIPS = {
    "open": ("20 48 13 48 13 43", "24.5 49.5"),
    "wide": ("20 44 13 43 14 39", "25 45"),
    "round": ("19 51 9 52 10 46", "24.5 49"),
    "shut": ("20 54 12 54.5 13 46", "24.5 50"),
    "teeth": ("24 53 17 51.5 15 45", "26 48"),
}
TONGUES = {
    "rest": "64 36 61 50 48 56 36 53 25 49",
    "high front": "57 36 56 53 44 65 33 62 24 50",
    "low back": "70 31 69 45 54 50 38 46 26 44",
    "high back": "62 36 65 54 54 65 40 54 28 48",
    "at ridge": "62 36 59 51 46 54 35 55 28 61.5 26 58",
    "near ridge": "62 36 59 51 46 55 35 55 28 58 25 54",
    "behind ridge": "61 36 58 51 46 57 36 63 31 59 27 52",
    "at velum": "63 36 65 54 58 66 48 65 38 53 26 49",
}
# Where each name stands, and the two ends of a line from it to its part.
NAMES = {
    "nasal cavity": ((44, 78), None),
    "tongue": ((47, 41), None),
    "jaw": ((27, 30), None),
    "lips": ((-4, 56), ((2, 56), (15, 56))),
    "alveolar ridge": ((12, 94), ((12, 90), (28, 61.5))),
    "hard palate": ((100, 85), ((84, 81), (48, 67.5))),
    "velum": ((102, 65), ((90, 65), (60, 65))),
    "pharynx": ((102, 44), ((88, 44), (69.5, 44))),
    "vocal folds": ((101, 10), ((82, 10), (67.5, 9.5))),
}


class Pose(NamedTuple):
    tongue: str = "rest"
    lips: str = "open"
    nasal: bool = False
    voiced: bool = True


def _smooth(outline: str) -> Floats:
    """The x and the y of a closed curve, made by cutting the corners off three times."""
    points = np.array(outline.split(), float).reshape(-1, 2)
    for _ in range(3):
        step = np.roll(points, -1, axis=0) - points
        points = np.stack([points + step / 4, points + 3 * step / 4], axis=1).reshape(-1, 2)
    return np.vstack([points, points[:1]]).T


def tract_drawing(pose: Pose, about: str, width: float) -> Json:
    lip, teeth = LIPS[pose.lips]
    parts = [
        (HEAD, "muted"),
        (PALATE.format(velum=VELUMS[pose.nasal]), "muted"),
        (JAW.format(lip=lip, teeth=teeth), "muted"),
        (f"60 25 60 25 {TONGUES[pose.tongue]} 33 43 31 36 31 36 48 30", "reference"),
    ]
    layers = []
    for outline, colour in parts:
        x, y = _smooth(outline)
        layers += [charts.area(x, y, colour), charts.line(x, y, colour, weight=2)]
    if pose.voiced:
        rise = np.linspace(0, 1, 60)
        layers.append(charts.line(65 + 2 * np.sin(25 * rise), 12 + 12 * rise, "test", weight=2.5))
    layers.append(
        charts.lines([tuple(np.transpose(ends)) for _, ends in NAMES.values() if ends], "ink")
    )
    x, y = np.transpose([place for place, _ in NAMES.values()])
    return charts.drawing(
        f"A side view of the vocal tract. {about}",
        (-14, 122),
        (0, 100),
        *layers,
        charts.words(x, y, list(NAMES), "ink"),
        width=width,
        height=round(8 + 1038 * width * 100 / 136),
        keeps_shape=True,
    )
