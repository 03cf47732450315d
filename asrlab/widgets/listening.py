"""Widgets for hearing speech, choosing it and finding its ends."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from asrlab._arrays import Decibels
from asrlab.audio import Audio, add_noise, require_audio
from asrlab.features import find_endpoints
from asrlab.widgets import blocks, charts, controls, tracks
from asrlab.widgets.charts import Scale
from asrlab.widgets.panel import Json, Panel, View
from asrlab.widgets.speech import Speech
from asrlab.widgets.typed import show

ADDED_SILENCE = 0.4  # seconds on each side, for the noise to fill


def listen(sounds: Mapping[str, Audio]) -> Panel:
    """A play button for each named sound. All are played at the same level."""
    for sound in sounds.values():
        require_audio(sound)
    view = View(
        ", ".join(sounds), [], {name: partial(dict(sounds).__getitem__, name) for name in sounds}
    )
    return Panel("Listen", "", [], lambda settings: view)


class SpeechPicker(Panel):
    """Choose, record or upload speech, then use `.audio` in the cells that follow."""

    def __init__(self, start: str | Audio = "john/seven_0") -> None:
        self._speech = Speech()

        def draw(settings: Json) -> View:
            audio = self._speech.audio(settings["speech"])
            return View(repr(audio), [charts.row(tracks.waveform(audio))])

        form = [self._speech.picker("speech", "Speech", start)]
        advice = "Press Record, speak, and press Stop."
        super().__init__("Your speech", advice, form, draw, self._speech.handlers)

    @property
    def audio(self) -> Audio:
        return self._speech.audio(self._shown["settings"]["speech"])


def endpoint_finder(start: str | Audio, *, threshold: Decibels = -25, snr_db: float = 25) -> Panel:
    """Drag a threshold over the energy of a recording, and hear what it keeps."""
    speech = Speech()

    def draw(settings: Json) -> View:
        audio = _in_noise(speech.audio(settings["speech"]), settings["snr"])
        found = find_endpoints(audio, threshold=settings["threshold"])
        heard = {"Everything": lambda: audio}
        summary = "No speech is found."
        if found.span:
            heard["What is kept"] = partial(audio.cut, *found.span)
            summary = f"Speech is found from {found.span[0]:.2f} s to {found.span[1]:.2f} s."
        summary += (
            f" Left to itself, asrlab would choose {show(find_endpoints(audio).threshold, 0)} dB."
        )
        time, level = Scale("time (s)", 0, audio.duration), tracks.AMPLITUDE
        decibels = Scale("energy (dB)", tracks.LOWEST_DB, 0, "threshold")
        pictures = charts.row(
            charts.chart("", time._replace(title=""), level, tracks.wave(audio), height=100),
            charts.chart("", time, decibels, *tracks.energy(found), height=240),
        )
        return View(summary, [pictures, blocks.note(summary, "result")], heard)

    form = [
        speech.picker("speech", "Speech", start),
        controls.slider("threshold", "Threshold (dB)", threshold, tracks.LOWEST_DB, 0),
        controls.noise_slider(snr_db, 0),
    ]
    advice = "Drag the threshold down until the whole word is kept, then until the noise gets in."
    return Panel("Where is the word?", advice, form, draw, speech.handlers)


def _in_noise(audio: Audio, snr_db: float) -> Audio:
    centred = audio.samples - audio.samples.mean()
    return add_noise(Audio(np.pad(centred, round(ADDED_SILENCE * audio.rate)), audio.rate), snr_db)
