"""The controls for DTW's steps, window and beam, and the search that they ask for."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from math import isclose

from asrlab._support.arrays import Floats, choose
from asrlab.errors import AsrlabError
from asrlab.matching import STEP_PATTERNS, Band, Beam, DtwResult, Parallelogram, StepPattern
from asrlab.matching.limits import Window
from asrlab.matching.steps import SLOPE_WEIGHTS, as_pattern
from asrlab.matching.warping import no_path_error, search
from asrlab.workbook.lessons.dtw_applet.trace import dtw_trace
from asrlab.workbook.ui.panel import Json, controls
from asrlab.workbook.ui.panel.controls import only_if
from asrlab.workbook.ui.panel.typed_numbers import read_number, show
from asrlab.workbook.ui.stepper.trace import Trace

OWN = "own"
WEIGHTS = {"given": "as defined"} | {name: name for name in SLOPE_WEIGHTS}
WINDOWS = {"none": "none", "band": "Sakoe-Chiba band", "parallelogram": "Itakura parallelogram"}
BEAMS = {"none": "none", "threshold": "by threshold", "count": "by count"}


@dataclass(frozen=True)
class DtwOptions:
    """Starting values. A value holds for good unless `offered` names a control for it."""

    offered: Collection[str]
    steps: StepPattern
    window: Window | None = None
    beam: Beam | None = None

    def controls(self, largest_threshold: float) -> list[Json]:
        groups = {
            "steps": self._step_controls(),
            "window": self._window_controls(),
            "beam": self._beam_controls(largest_threshold),
        }
        return [control for name in self.offered for control in choose(groups, name, "option")]

    def run(self, local: Floats, settings: Json) -> tuple[DtwResult, Trace]:
        """A search that finds no path is still shown, with the reason."""
        steps, window, beam = self._steps(settings), self._window(settings), self._beam(settings)
        result = search(local, steps, window, beam)
        trace = dtw_trace(result)
        summary = trace.summary
        if len(result.path) == 0:
            summary = str(no_path_error(local.shape, steps, window, beam))
        elif window or beam:
            summary += f" Cells filled: {result.cells_filled:,} of {local.size:,}."
            best = search(local, steps, None, None).cost
            lost = not isclose(result.cost, best, abs_tol=1e-9)
            summary += (
                f" A path that costs {show(best, 1)} was lost." if lost else " Nothing was lost."
            )
        return result, replace(trace, summary=summary)

    def _step_controls(self) -> list[Json]:
        names = {name: name for name in [*STEP_PATTERNS, self.steps.name]} | {OWN: "your own"}
        own = [["", "1", ""], ["1", "2", "3"], ["", "3", ""]]
        sides = {"columns": ["0 across", "1", "2"], "rows": ["0 up", "1", "2"]}
        return [
            controls.menu("steps", "Steps", self.steps.name, names),
            controls.menu("weights", "Slope weights", "given", WEIGHTS),
            only_if("weights", list(SLOPE_WEIGHTS), controls.switch("smoothed", "Smoothed", False)),
            only_if(
                "steps",
                [OWN],
                controls.grid(
                    "own",
                    "Weights (blank: no step)",
                    own,
                    columns=sides["columns"],
                    rows=sides["rows"],
                ),
            ),
        ]

    def _window_controls(self) -> list[Json]:
        kind = type(self.window).__name__.lower() if self.window else "none"
        width, slope = getattr(self.window, "width", 30), getattr(self.window, "slope", 2)
        return [
            controls.menu("window", "Window", kind, WINDOWS),
            only_if("window", ["band"], controls.slider("width", "Width", width, 0, 40)),
            only_if(
                "window", ["parallelogram"], controls.slider("slope", "Slope", slope, 1, 4, 0.1)
            ),
        ]

    def _beam_controls(self, largest: float) -> list[Json]:
        beam = self.beam or Beam()
        kind = "threshold" if beam.threshold is not None else "count" if beam.count else "none"
        threshold = largest / 2 if beam.threshold is None else beam.threshold
        return [
            controls.menu("beam", "Beam", kind, BEAMS),
            only_if(
                "beam",
                ["threshold"],
                controls.slider("threshold", "Threshold", threshold, 0, largest),
            ),
            only_if("beam", ["count"], controls.slider("count", "Count", beam.count or 3, 1, 30)),
        ]

    def _steps(self, settings: Json) -> StepPattern:
        name = settings.get("steps", self.steps.name)
        if name == OWN:
            steps = _own_pattern(settings["own"])
        else:
            steps = self.steps if name == self.steps.name else as_pattern(name)
        if settings.get("weights", "given") == "given":
            return steps
        return steps.weighted(settings["weights"], smoothed=settings["smoothed"])

    def _window(self, settings: Json) -> Window | None:
        if settings.get("window") == "band":
            return Band(settings["width"])
        if settings.get("window") == "parallelogram":
            return Parallelogram(settings["slope"])
        return None if "window" in settings else self.window

    def _beam(self, settings: Json) -> Beam | None:
        if settings.get("beam") == "threshold":
            return Beam(threshold=settings["threshold"])
        if settings.get("beam") == "count":
            return Beam(count=settings["count"])
        return None if "beam" in settings else self.beam


def _own_pattern(weights: list[list[str]]) -> StepPattern:
    steps = [
        [(across, up, read_number(typed, "A weight"))]
        for across, column in enumerate(weights)
        for up, typed in enumerate(column)
        if typed.strip()
    ]
    if not steps:
        raise AsrlabError("Your pattern has no steps. Type a weight into at least one box.")
    return StepPattern(sorted(steps, key=lambda step: step[0][:2] != (1, 1)), "your own")
