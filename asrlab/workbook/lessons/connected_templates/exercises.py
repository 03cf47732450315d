"""The exercises of chapter 09."""

from typing import Any

from asrlab.workbook.ui.answers.exercise import (
    Exercise,
    Verdict,
    call_learner,
    choice_question,
    words_question,
)
from asrlab.workbook.ui.answers.numbers import number_question

MOST_READS = 1000
# The word that ends best at each frame, and its first frame, counted from 0.
ARRAYS = [
    (["go", "go", "go", "no", "go", "up", "no", "up"], [0, 0, 0, 0, 3, 3, 3, 6]),
    (["up", "no", "no", "up", "go"], [0, 1, 1, 1, 3]),
    (["no", "no", "up"], [0, 0, 0]),
]


class _Endless(BaseException):
    """Passes through the learner's code, which an `Exception` might not."""


class _CountedList(list[int]):
    """Stops a backtrace that would never end, before it fills the memory."""

    reads = 0

    def __getitem__(self, index: Any) -> Any:
        self.reads += 1
        if self.reads > MOST_READS:
            raise _Endless
        return super().__getitem__(index)


def read_words(best_word: list[str], best_start: list[int]) -> list[str]:
    words = []
    t = len(best_word) - 1
    while t >= 0:
        words.append(best_word[t])
        t = best_start[t] - 1
    return words[::-1]


def _judge_backtrace(function: object) -> Verdict:
    for best_word, best_start in ARRAYS:
        case = f"best_word = {best_word} and best_start = {best_start}"
        try:
            words = call_learner(function, case, list(best_word), _CountedList(best_start))
        except _Endless:
            return Verdict(
                False,
                "Your loop never ends. The word before ends one frame before this one starts, so "
                "go to best_start[t] - 1, and stop when that is below 0.",
            )
        expected = read_words(best_word, best_start)
        if not isinstance(words, list | tuple):
            return Verdict(False, f"You return a {type(words).__name__}. Return a list of words.")
        if list(words) != expected:
            text = f"On {case}, you return {words}, but the words are {expected}."
            if list(words) == expected[::-1]:
                text += " The backtrace finds the last word first, so reverse your list."
            elif list(words) == expected[1:]:
                text += " The first word is missing: frame 0 can end a word too."
            else:
                text += " From frame t, go to best_start[t] - 1, the end of the word before."
            return Verdict(False, text)
    return Verdict(True, f"The words are right in all {len(ARRAYS)} examples.")


EXERCISES = {
    "jump-by-hand": number_question(
        "D(8, up, 1)",
        14,
        {
            11: "You left out the word penalty, which every jump pays.",
            15: "That is the cost of staying. The jump is cheaper, even with its penalty.",
            12: "You left out the local distance of the cell itself.",
            16: "That is a jump from the end of “up”. Jump from the best word end of the column.",
        },
        hints=["A first row has two ways in: staying, and jumping from the best word end."],
        solution="Staying costs 13. Jumping from the best word end costs 9 + 3 = 12, which is "
        "less. Adding the local distance gives 12 + 2 = 14.",
    ),
    "backtrace-by-hand": words_question(
        "Words",
        "down up up",
        {
            "up up down": "Those are the right words, last first. Give them in the order spoken.",
            "down flat down up": "From a word that starts at frame B, go to frame B − 1, not to "
            "frame B.",
        },
        hints=["Start at frame 9. The word that ends there began at frame 7. Where next?"],
        solution="Frame 9 gives “up”, which began at 7. Frame 6 gives “up”, which began at 4. "
        "Frame 3 gives “down”, which began at 1. Reversed, that is “down up up”.",
    ),
    "penalty-predict": choice_question(
        "One word",
        {
            "No words": "Without a silence template, every frame must belong to some word.",
            "One word": "Right. Every path pays for its first word, and a second is never worth "
            "it.",
            "The same four words": "Three fewer words would save three million.",
            "Many short words": "A negative penalty would do that. This one makes words expensive.",
        },
        hints=["What is the least number of penalties that a path can pay?"],
        solution="The penalty dwarfs every local distance, so the path with the fewest words wins. "
        "A path may stay on a row for ever, so one template can be stretched over the whole "
        "string.",
    ),
    "backtrace-code": Exercise(
        judge=_judge_backtrace,
        model_answer=read_words,
        hints=[
            "Start with t at the last frame, and loop while t is 0 or more.",
            "After noting best_word[t], set t = best_start[t] - 1.",
        ],
        solution="Hop from each word end to the one before it, and reverse the list at the end.",
    ),
}
