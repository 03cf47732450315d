"""How a training went, for the widgets that step through one."""

from typing import Any

import numpy as np

from asrlab.models import Training
from asrlab.workbook.ui.charts import charts
from asrlab.workbook.ui.charts.charts import Scale, chart
from asrlab.workbook.ui.panel import Json


def ending(training: Training[Any], n: int) -> str:
    if n < len(training.history) - 1:
        return ""
    said = {"converged": "It has converged.", "ran out": "The iterations have run out."}
    return " " + " ".join([said.get(training.outcome, "The likelihood fell."), *training.notes])


def likelihood_chart(
    training: Training[Any], n: int, points: int, unit: str, width: float, height: int
) -> Json:
    scores = training.log_likelihoods / points
    steps = np.arange(len(scores))
    return chart(
        "The log-likelihood",
        Scale("iteration", -0.5, max(len(steps), 6) - 0.5),
        charts.covering(f"log-likelihood {unit}", scores),
        charts.line(steps, scores, "muted"),
        charts.dots(steps[: n + 1], scores[: n + 1], "ink", size=7),
        width=width,
        height=height,
    )
