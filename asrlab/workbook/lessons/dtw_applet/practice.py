"""Practice problems on dynamic time warping."""

from asrlab.workbook.lessons.dtw_applet import exercises
from asrlab.workbook.ui.answers.practice import Dice, Problem, Topic, on_grid


def _dtw(dice: Dice) -> Problem:
    test, reference = ([dice.number(0, 9) for _ in range(count)] for count in (4, 3))
    return on_grid(
        f"The test, along the bottom, is {', '.join(map(str, test))}, and the reference is "
        f"{', '.join(map(str, reference))}. The local distance is their difference, without its "
        "sign. Fill in D(t, r) for symmetric steps: a diagonal step pays twice, and so does the "
        "first cell.",
        "What is the DTW distance, which is the last cell over T + R?",
        [],
        exercises.trace_with_values(test, reference),
        exercises.MISTAKES,
        "Write down the twelve local distances first.",
    )


TOPICS = {"dtw": Topic("dtw", "dynamic time warping", _dtw)}
