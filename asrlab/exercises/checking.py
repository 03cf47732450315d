"""The widget that takes an answer and gives the verdict."""

import inspect
from textwrap import dedent

import numpy as np

from asrlab._arrays import choose
from asrlab.errors import AsrlabError
from asrlab.exercises import (
    bigram_connected_words,
    cepstral_liftering,
    connected_templates,
    dictation_machine,
    distances,
    dtw_applet,
    edit_distance,
    gmm_em_vowels,
    hmm_beer_jugs,
    hmm_training,
    linear_prediction,
    mel_filterbank,
    speech_production,
    start_here,
    tandem_networks,
    template_recognizer,
)
from asrlab.exercises.exercise import Exercise, Unanswered, Verdict
from asrlab.widgets import blocks
from asrlab.widgets.panel import Json, Panel, View

EXERCISES = {
    name: exercise
    for chapter in (
        start_here,
        speech_production,
        mel_filterbank,
        cepstral_liftering,
        linear_prediction,
        distances,
        edit_distance,
        dtw_applet,
        template_recognizer,
        connected_templates,
        hmm_beer_jugs,
        gmm_em_vowels,
        hmm_training,
        bigram_connected_words,
        dictation_machine,
        tandem_networks,
    )
    for name, exercise in chapter.EXERCISES.items()
}
TONES = {True: "right", False: "wrong", None: "plain"}


def verdict_on(exercise: Exercise, answer: object) -> Verdict:
    try:
        if all(part is None or not str(part).strip() for part in np.array(answer, object).flat):
            raise Unanswered
        return exercise.judge(answer)
    except Unanswered:
        if exercise.control:
            return Verdict(None, "Not answered yet. Give your answer above.")
        return Verdict(None, "Not answered yet. Make the function return its result, and run it.")
    except AsrlabError as error:
        return Verdict(False, str(error))


class Check(Panel):
    def __init__(self, exercise: Exercise, answer: object) -> None:
        self._verdict = Verdict(None, "")
        model = exercise.model_answer
        code = dedent(inspect.getsource(model)) if callable(model) else ""
        aids = [blocks.folded(f"Hint {n}", hint) for n, hint in enumerate(exercise.hints, 1)]
        aids.append(blocks.folded("Worked solution", exercise.solution, code))
        # An answer given in the call is the answer. Otherwise the page asks for one.
        form = [exercise.control] if exercise.control and answer is None else []

        def draw(settings: Json) -> View:
            verdict = self._verdict = verdict_on(exercise, settings.get("answer", answer))
            note = blocks.note(verdict.text, TONES[verdict.right])
            return View(verdict.text, [note, *verdict.blocks, *aids])

        super().__init__("Your answer", "", form, draw)

    @property
    def passed(self) -> bool:
        return self._verdict.right is True


def check(name: str, answer: object = None) -> Check:
    """Check an answer to an exercise, or ask for one. The result's `.passed` says if it is right.

    >>> check("edit-predict", "4").passed
    True
    """
    return Check(choose(EXERCISES, name, "exercise"), answer)
