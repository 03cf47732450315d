"""Enrol words, then have one word or a string of them recognized (chapters 08 and 09)."""

from dataclasses import replace
from functools import partial
from itertools import combinations

from asrlab.audio import Audio
from asrlab.errors import AsrlabError
from asrlab.matching import Template, TemplateRecognizer, dtw_distance
from asrlab.widgets import blocks, charts, controls, tracks
from asrlab.widgets.panel import Json, Panel, View
from asrlab.widgets.speech import Speech
from asrlab.widgets.trace import stepper
from asrlab.widgets.trace_connected import connected_trace

NO_SPEECH = "There is no speech in this recording."
COMBINE = {"best": "its best template", "mean": "the mean of its templates"}


class Enrolment:
    """Makes the templates that the controls ask for, each of them once."""

    def __init__(self, speech: Speech) -> None:
        self._speech = speech
        self._made: dict[str, Template] = {}

    def controls(self, voice: str, per_word: int) -> list[Json]:
        takes = controls.slider("per_word", "Templates a word", per_word, 1, 5)
        from_corpus = controls.only_if("vocabulary.source", ["synthetic", "fsdd"], takes)
        return [self._speech.vocabulary("vocabulary", voice), from_corpus]

    def templates(self, settings: Json) -> list[Template]:
        templates = []
        for word, take in self._speech.takes(settings["vocabulary"], settings["per_word"]):
            if take["id"] not in self._made:
                try:
                    template = TemplateRecognizer().enroll(word, self._speech.audio(take))
                except AsrlabError:
                    raise AsrlabError(
                        f"A take of “{word}” holds no speech. Delete it, and record it again."
                    ) from None
                self._made[take["id"]] = template
            templates.append(self._made[take["id"]])
        if not templates:
            raise AsrlabError("There are no templates yet. Type a word above, and record it.")
        return templates


def word_recognizer(
    test: str | Audio, *, voice: str = "john", templates_per_word: int = 3
) -> Panel:
    """Score a spoken word against templates of a synthetic `voice`, of FSDD or of your own."""
    speech = Speech()
    enrolment = Enrolment(speech)

    def draw(settings: Json) -> View:
        templates = enrolment.templates(settings)
        recognizer = TemplateRecognizer(templates, combine=settings["combine"])
        match = recognizer.match(speech.audio(settings["test"]))
        if match.word is None:
            return View(NO_SPEECH, [blocks.note(NO_SPEECH, "result")])
        takes: dict[str, list[float]] = {}
        for template, distance in zip(templates, match.distances, strict=True):
            takes.setdefault(template.word, []).append(distance)
        shown = [blocks.headline("Heard", match.word), blocks.scores(match.scores, takes)]
        if settings["vocabulary"]["source"] == "own":
            shown += map(blocks.note, _advice(templates))
        return View(f"heard “{match.word}”.", shown)

    form = [
        *enrolment.controls(voice, templates_per_word),
        controls.menu("combine", "A word scores", "best", COMBINE),
        speech.picker("test", "Test", test),
    ]
    advice = "Under Templates choose “My own words”, and record two or more. Then record a test."
    return Panel("A word recognizer", advice, form, draw, speech.handlers)


def _advice(templates: list[Template]) -> list[str]:
    """Ask for a third take where two are farther from each other than from another word."""
    words = [template.word for template in templates]
    if len(set(words)) == 1:
        return ["With one word enrolled, every test is heard as that word. Record another."]
    advice = []
    for a, b in combinations(templates, 2):
        if a.word == b.word and words.count(a.word) == 2:
            others = [other for other in templates if other.word != a.word]
            rival = min(
                dtw_distance(one.frames, other.frames) for one in (a, b) for other in others
            )
            if dtw_distance(a.frames, b.frames) > rival:
                advice.append(f"Your two takes of “{a.word}” disagree. Please record a third.")
    return advice


def string_recognizer(test: str | Audio, *, voice: str = "john") -> Panel:
    """Find the words in a string, with templates of a synthetic `voice`, FSDD or your own."""
    speech = Speech()
    enrolment = Enrolment(speech)

    def draw(settings: Json) -> View:
        recognizer = TemplateRecognizer(enrolment.templates(settings))
        audio = speech.audio(settings["test"])
        match = recognizer.match_connected(
            audio, word_penalty=settings["penalty"], silence=settings["silence"]
        )
        if match.search is None or not match.words:
            return View(NO_SPEECH, [blocks.note(NO_SPEECH, "result")])
        spans = [(*times, word) for times, word in zip(match.times, match.words, strict=True)]
        trace = connected_trace(match.search)
        trace = replace(trace, x=trace.x._replace(title="test frame t (10 ms each)"))
        shown = [
            blocks.headline("Heard", " ".join(match.words)),
            charts.row(tracks.waveform(audio, spans)),
            blocks.sounds(match.words),
            stepper(trace),
        ]
        clips = [partial(audio.cut, start, end) for start, end in match.times]
        return View(f"heard “{' '.join(match.words)}”.", shown, clips=clips)

    form = [
        *enrolment.controls(voice, 1),
        controls.slider("penalty", "Word penalty", 0, -500, 2000, 50),
        controls.switch("silence", "Silence template", True),
        speech.picker("test", "Test", test),
    ]
    advice = (
        "Play each word that was found. Then choose “My own words”, and record a string of them."
    )
    return Panel("A connected-word recognizer", advice, form, draw, speech.handlers)
