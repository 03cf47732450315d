"""Every stage of a recognizer, from the waveform to the words, on one time axis (chapter 00)."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from asrlab._arrays import Floats
from asrlab.audio import Audio
from asrlab.decoding.graph import SILENCE
from asrlab.features import find_endpoints
from asrlab.features.words import RATE
from asrlab.recognizer import Recognizer
from asrlab.recognizer.model import Model
from asrlab.recognizer.pipeline import recognize_segments
from asrlab.recognizer.recognizer import require_recognizer
from asrlab.recognizer.results import Working, joined
from asrlab.ui.charts import charts, waveforms
from asrlab.ui.charts.charts import Scale, chart
from asrlab.ui.panel import Json, Panel, View, blocks
from asrlab.ui.speech.picker import Speech

__all__ = ["recognizer_stages"]

WIDTH = 0.877  # of the widget, beside the names of the stages
SCORE_RANGE = 12.0
FEATURES_SHOWN = 13


def recognizer_stages(recognizer: Recognizer, start: str | Audio = "john/string_5") -> Panel:
    """Recognize chosen, recorded or uploaded speech, and draw what each stage made of it."""
    require_recognizer(recognizer)
    model, speech = recognizer.model, Speech()

    def draw(settings: Json) -> View:
        audio = speech.audio(settings["speech"])
        segments = list(recognize_segments(model, audio, isolated=False))
        heard = joined(segments, False, 0, model.settings.reject)
        stages = {
            "kind": "stages",
            "plays": True,
            "stages": [*_sound_stages(audio), *_search_stages(model, segments, audio.duration)],
            "last": {"name": "Words", "page": "13_bigram_connected_words.ipynb"},
            "words": [word._asdict() for word in heard.times],
        }
        sounds = [(one.word, partial(audio.cut, one.start, one.end + 0.02)) for one in heard.times]
        text = heard.text or "no words"
        return View(f"heard “{text}”.", [blocks.headline("Heard", text), stages], sounds)

    form = [speech.picker("speech", "Speech", start)]
    advice = "Press Record, say a few digits, and press Stop. Click a word to hear it."
    return Panel("From sound to words", advice, form, draw, speech.handlers)


def _stage(name: str, chapter: str, time: Scale, y: Scale, *layers: Json, height: int = 78) -> Json:
    drawn = chart("", time, y, *layers, width=WIDTH, height=height)
    return {"name": name, "page": f"{chapter}.ipynb", "chart": drawn}


def _sound_stages(audio: Audio) -> list[Json]:
    time, found = Scale("", 0, audio.duration), find_endpoints(audio)
    picture = charts.image(blocks.spectrogram_strength(audio), "test")
    return [
        _stage(
            "Waveform",
            "01_speech_production",
            time,
            Scale("level", -1, 1),
            waveforms.wave(audio),
            height=66,
        ),
        _stage(
            "Speech detection",
            "08_template_recognizer",
            time,
            Scale("dB", waveforms.LOWEST_DB, 3),
            *waveforms.energy(found),
            height=66,
        ),
        _stage("Spectrogram", "02_mel_filterbank", time, Scale("kHz", 0, RATE / 2000), picture),
    ]


def _search_stages(model: Model, segments: Sequence[Working], duration: float) -> list[Json]:
    """The rows are the states of silence, and then those of each word in turn."""
    models = {word: model.word_models[word] for word in (SILENCE, *model.network.words)}
    densities = np.concatenate([hmm.tying for hmm in models.values()])
    firsts = dict(
        zip(models, np.cumsum([0, *(len(m.tying) for m in models.values())]), strict=False)
    )
    count = int(duration / model.step) + 1
    features, scores = np.zeros((count, FEATURES_SHOWN)), np.zeros((count, len(densities)))
    path = np.full(count, np.nan)
    for segment in segments:
        first, rows = round(segment.start / model.step), segment.states.copy()
        own, shown = slice(first, first + len(rows)), segment.frames[:, :FEATURES_SHOWN]
        features[own, : shown.shape[1]] = _stretched(shown)
        behind = segment.scores[:, densities] - segment.scores.max(axis=1, keepdims=True)
        scores[own] = np.clip(1 + model.frame_scale * behind / SCORE_RANGE, 0, 1) ** 2
        for word in segment.best.times:
            rows[word.first : word.after] += firsts[word.word]
        path[own] = rows + 1
    time, states = Scale("", 0, duration), Scale("state", 0, len(densities) + 1)
    t = (np.arange(count) + 0.5) * model.step
    best = [charts.line(t, path, "line"), charts.dots(t, path, "best", size=4)]
    return [
        _stage(
            "Features",
            "03_cepstral_liftering",
            time,
            Scale("number", 0, FEATURES_SHOWN),
            charts.image(features, "test"),
        ),
        _stage(
            "State scores",
            "15_tandem_networks",
            time,
            states,
            charts.image(scores, "reference"),
            height=96,
        ),
        _stage(
            "Best path",
            "10_hmm_beer_jugs",
            time._replace(title="time (s)"),
            states,
            *best,
            height=134,
        ),
    ]


def _stretched(frames: Floats) -> Floats:
    """Each feature from its lowest to its highest value."""
    return np.asarray((frames - frames.min(axis=0)) / np.maximum(np.ptp(frames, axis=0), 1e-9))
