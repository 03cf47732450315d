"""The widgets that only play speech, or only choose it."""

from collections.abc import Mapping
from functools import partial

from asrlab.audio.sound import Audio, require_audio
from asrlab.workbook.ui.charts import charts, waveforms
from asrlab.workbook.ui.panel import Json, Panel, View
from asrlab.workbook.ui.speech.picker import Speech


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
            return View(repr(audio), [charts.row(waveforms.waveform(audio))])

        form = [self._speech.picker("speech", "Speech", start)]
        advice = "Press Record, speak, and press Stop."
        super().__init__("Your speech", advice, form, draw, self._speech.handlers)

    @property
    def audio(self) -> Audio:
        return self._speech.audio(self._shown["settings"]["speech"])
