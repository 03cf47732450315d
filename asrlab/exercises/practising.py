"""The widget that sets one practice problem after another."""

from asrlab._arrays import choose, require_count
from asrlab.errors import AsrlabError
from asrlab.exercises.checking import feedback, verdict_on
from asrlab.exercises.problems import TOPICS, problem
from asrlab.widgets import blocks, controls
from asrlab.widgets.panel import Json, Panel, View

LONGEST_NUMBER = 12


def practice(topic: str, number: int = 1) -> Panel:
    """Fresh problems on "edit", "dtw", "forward", "viterbi" or "em", from problem `number` on.

    The number is the seed: it always gives the same problem.

    >>> practice("dtw")
    Practice: dynamic time warping: Problem 1. Not answered yet. Give your answer above.
    """
    title, _ = choose(TOPICS, topic, "topic")
    require_count(number, "number of the problem", 0)

    def draw(settings: Json) -> View:
        typed = settings["problem"].strip()
        if not typed.isdecimal():
            raise AsrlabError("A problem has a whole number, such as 7. Type one.")
        question, given, exercise, *_ = problem(topic, current := int(typed))
        # Each problem has its own answer, which is still there when the learner comes back.
        name = f"answer {current}"
        verdict = verdict_on(exercise, settings.get(name))
        boxes = blocks.asking({**(exercise.control or {}), "name": name})
        shown = [blocks.note(question, "question"), *given, boxes, *feedback(exercise, verdict)]
        return View(f"Problem {current}. {verdict.text}", shown)

    form = [controls.control("counter", "problem", "Problem", str(number), longest=LONGEST_NUMBER)]
    advice = "Fill in as many boxes as you like, and press Check."
    return Panel(f"Practice: {title}", advice, form, draw)
