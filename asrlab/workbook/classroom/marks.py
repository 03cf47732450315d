"""How one exercise went, and how one file did."""

from pathlib import Path
from typing import NamedTuple

from asrlab.workbook.classroom.hand_in import Trouble
from asrlab.workbook.lessons.catalogue import EXERCISES
from asrlab.workbook.ui.answers.checking import verdict_on

PASSED, WRONG, UNANSWERED, NOT_RUN = "passed", "wrong", "unanswered", "not run"
RESULTS = {True: PASSED, False: WRONG, None: UNANSWERED}
NO_FUNCTION = "The function returns nothing yet."
NO_ANSWER = "No answer was saved."


class Mark(NamedTuple):
    """`answer` is what the student typed, and `code` what they wrote."""

    exercise: str
    result: str
    detail: str
    answer: object = None
    code: str = ""

    @property
    def is_blank(self) -> bool:
        return self.detail in (NO_FUNCTION, NO_ANSWER)


class Marked(NamedTuple):
    """`trouble` says why some of the file was not marked, if so. `advice` is for the marker."""

    path: Path
    marks: list[Mark]
    trouble: str = ""
    advice: str = ""

    @property
    def complaint(self) -> str:
        return f"{self.trouble} {self.advice}".strip()


def not_marked(path: Path, trouble: Trouble) -> Marked:
    return Marked(path, [], str(trouble), trouble.advice)


def mark_of(name: str, right: bool | None, text: str, is_blank: bool) -> Mark:
    if is_blank:
        text = NO_ANSWER if EXERCISES[name].control else NO_FUNCTION
    return Mark(name, RESULTS[right], "" if right else text)


def judged(name: str, answer: object) -> Mark:
    """An answer that is data is judged here, and runs nothing of the student's."""
    try:
        verdict = verdict_on(EXERCISES[name], answer)
    except (ValueError, TypeError, OverflowError):
        return Mark(name, WRONG, "This answer is not of the kind that the exercise asks for.")
    return mark_of(name, verdict.right, verdict.text, verdict.blank)._replace(answer=answer)
