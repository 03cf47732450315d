"""Check a learner's function that computes a formula, and name the slip that explains it."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from textwrap import shorten
from typing import Any

import numpy as np

from asrlab._support.arrays import Floats, as_floats
from asrlab.workbook.ui.answers.exercise import TRY_A_HINT, Exercise, Verdict, call_learner
from asrlab.workbook.ui.panel.typed_numbers import show


def _same(a: Floats, b: Floats) -> bool:
    return a.shape == b.shape and np.allclose(a, b, atol=1e-6, equal_nan=True)


def _written(values: Floats) -> str:
    listed = ", ".join(show(value, 3) for value in values.ravel()[:12])
    return f"[{listed}]" if values.ndim else listed


def formula_question(
    model: Callable[..., Any],
    cases: Sequence[tuple[Any, ...]],
    slips: Sequence[tuple[Callable[..., Any], str]],
    hints: Sequence[str],
    solution: str,
) -> Exercise:
    """A slip is a function that makes one mistake, and its diagnosis. Lists become arrays."""
    arguments = [
        [np.array(one, float) if isinstance(one, list) else one for one in case] for case in cases
    ]
    typed = (", ".join(str(np.asarray(one).tolist()) for one in case) for case in arguments)
    names = [f"({shorten(text, 110, placeholder=' …')})" for text in typed]

    def results(function: object) -> list[Floats]:
        calls = zip(names, deepcopy(arguments), strict=True)
        with np.errstate(all="ignore"):  # The verdict shows a NaN better than a warning does.
            return [as_floats(call_learner(function, at, *case), "result") for at, case in calls]

    def judge(function: object) -> Verdict:
        given = results(function)
        for name, got, expected in zip(names, given, results(model), strict=True):
            if not _same(got, expected):
                fitting = (text for slip, text in slips if all(map(_same, given, results(slip))))
                text = f"On {name}, you return {_written(got)} in place of {_written(expected)}."
                return Verdict(False, f"{text} {next(fitting, TRY_A_HINT)}")
        return Verdict(True, "It is right in every example.")

    return Exercise(
        judge=judge,
        model_answer=model,
        mistakes=[slip for slip, _ in slips],
        hints=hints,
        solution=solution,
    )
