"""Exercises that check themselves, and practice problems."""

from asrlab._support.arrays import choose
from asrlab.workbook.lessons.catalogue import EXERCISES, TOPICS
from asrlab.workbook.ui.answers.checking import Check
from asrlab.workbook.ui.answers.practice import practice_panel
from asrlab.workbook.ui.panel import Panel

__all__ = ["check", "practice"]


def check(name: str, answer: object = None) -> Check:
    """Check an answer to an exercise, or ask for one. The result's `.passed` says if it is right.

    >>> check("edit-predict", "4").passed
    True
    """
    return Check(name, choose(EXERCISES, name, "exercise"), answer)


def practice(topic: str, number: int = 1) -> Panel:
    """Fresh problems on "edit", "dtw", "forward", "viterbi" or "em", from problem `number` on.

    The number is the seed: it always gives the same problem.

    >>> practice("dtw")
    Practice: dynamic time warping: Problem 1. Not answered yet. Give your answer above.
    """
    return practice_panel(choose(TOPICS, topic, "topic"), number)
