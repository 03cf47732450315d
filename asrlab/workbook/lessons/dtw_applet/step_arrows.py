"""A step pattern, drawn as arrows into the cell (t, r)."""

from itertools import pairwise
from math import gcd

import numpy as np

from asrlab.matching.steps import StepPattern, cells_paid, reach
from asrlab.workbook.ui.charts import charts
from asrlab.workbook.ui.panel import Json
from asrlab.workbook.ui.panel.typed_numbers import show

BOW = 16  # px


def pattern_drawing(pattern: StepPattern, width: float = 0.18) -> Json:
    """The cell (t, r) is at the origin. Steps that share a move share its arrow."""
    starts, weights = [], dict[tuple[int, int, int, int], set[float]]()
    for step in pattern.steps:
        across, up = reach(step)
        starts.append((-across, -up))
        for tail, tip in pairwise([(-across, -up, 0), *cells_paid(step, 0, 0)]):
            weights.setdefault((*tail[:2], *tip[:2]), set()).add(tip[2])
    texts = [" or ".join(map(show, sorted(own))) for own in weights.values()]
    # A straight arrow over a cell would hide the arrow from that cell.
    bows = [BOW * (gcd(t - t0, r - r0) > 1) for t0, r0, t, r in weights]
    side = max(2, -np.min(starts))
    return charts.drawing(
        str(pattern),
        (-1.1 * side, 0.55 * side),
        (-1.1 * side, 0.15 * side),
        charts.cloud(-np.indices((side + 1, side + 1)).reshape(2, -1).T, "line", size=8),
        charts.cloud(np.array(starts), "ink", size=10),
        charts.dots([0], [0], "focus", size=12),
        charts.words([0.26 * side], [0], ["(t, r)"], "focus"),
        charts.arrows(list(weights), "best", texts=texts, gap=8, bow=bows),
        title=pattern.name,
        width=width,
        height=round(26 + 800 * width),
        keeps_shape=True,
    )
