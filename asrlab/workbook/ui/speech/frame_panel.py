"""What the front-end widgets share: a choice of speech, and a frame to drag along it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from asrlab import features
from asrlab._support.arrays import Floats, Seconds
from asrlab.audio import Audio
from asrlab.corpora import bundled
from asrlab.features.frames import FRAME_LENGTH, FRAME_STEP, PREEMPHASIS, frame_sizes, power_spectra
from asrlab.workbook.ui.charts import charts, waveforms
from asrlab.workbook.ui.charts.charts import Scale
from asrlab.workbook.ui.charts.waveforms import frame_times
from asrlab.workbook.ui.panel import Json, Panel, View, blocks, controls
from asrlab.workbook.ui.speech.picker import Speech

# More than this would make a frame too thin to see, and a drag too slow.
LONGEST_SHOWN: Seconds = 4.0
MARGIN: Seconds = 0.05
RANGE_DB = 80
TIME = "time (s)"
SOURCES = {"noise": "noise (a whisper)", "buzz": "a buzz (a robot)"}


@dataclass(frozen=True)
class Moment:
    """A recording, the time that the learner points at, and the values of all the controls."""

    audio: Audio
    time: Seconds
    settings: Json

    def cut(self, length: Seconds = FRAME_LENGTH) -> Audio:
        _, size, _ = frame_sizes(len(self.audio.samples), self.audio.rate, length, FRAME_STEP)
        first = round(self.time * self.audio.rate) - size // 2
        first = min(max(first, 0), len(self.audio.samples) - size)
        return Audio(self.audio.samples[first : first + size], self.audio.rate)

    def frame(
        self,
        length: Seconds = FRAME_LENGTH,
        window: str = "hamming",
        preemphasis: float = PREEMPHASIS,
    ) -> Floats:
        frames = features.cut_frames(
            self.cut(length), frame_length=length, window=window, preemphasis=preemphasis
        )
        return np.asarray(frames[0])

    def index(self, frames: int) -> int:
        """Which of the recording's usual frames is nearest."""
        return min(max(round((self.time - FRAME_LENGTH / 2) / FRAME_STEP), 0), frames - 1)

    @property
    def time_axis(self) -> Scale:
        return Scale(TIME, 0, self.audio.duration, "position", 100 / self.audio.duration)

    @property
    def frequency_axis(self) -> Scale:
        return Scale("frequency (kHz)", 0, self.audio.rate / 2000)

    def kilohertz(self, spectrum: Floats) -> Floats:
        return np.linspace(0, self.audio.rate / 2000, len(spectrum))

    def waveform(self, length: Seconds = FRAME_LENGTH) -> Json:
        frame = charts.span(self.time - length / 2, self.time + length / 2, "focus")
        layers = frame, waveforms.wave(self.audio)
        return charts.chart("", self.time_axis, waveforms.AMPLITUDE, *layers, height=100)


def source_menu() -> Json:
    return controls.menu("source", "Rebuild with", "noise", SOURCES)


def spectrum_db(frame: Floats) -> Floats:
    return features.decibels(power_spectra(frame))


def level_axis(*levels: Floats) -> Scale:
    """It moves in steps of 10 dB, so that it holds still during a drag."""
    top = 10 * float(np.ceil(max(one.max() for one in levels) / 10 + 0.3))
    return Scale("power (dB)", top - RANGE_DB, top)


def _voiced_energy(audio: Audio) -> Floats:
    return np.asarray(features.energy(audio) - 100 * np.isnan(features.pitch(audio)))


def _with_timeline(shown: Sequence[Json], start: Seconds, now: Moment) -> list[Json]:
    """Put the labels and the playhead on the first chart that spans the whole excerpt."""
    choice, axis = now.settings["speech"], (TIME, 0, now.audio.duration)
    timeline = {
        "kind": "timeline",
        "span": [start, start + now.audio.duration],
        "frame": start + now.time if "position" in now.settings else None,
        "tiers": bundled.labels(choice["id"]) if choice["source"] == "synthetic" else {},
    }
    for index, block in enumerate(shown):
        for place, chart in enumerate(block.get("charts", [])):
            if (chart["x"]["title"], chart["x"]["low"], chart["x"]["high"]) == axis:
                return [*shown[:index], {**timeline, "chart": place}, *shown[index:]]
    return list(shown)


def frame_panel(
    title: str,
    advice: str,
    start: str | Audio,
    form: Sequence[Json],
    draw: Callable[[Moment], View],
    *,
    rate: int = 16000,
    with_frame: bool = True,
    interest: Callable[[Audio], Floats] = _voiced_energy,
) -> Panel:
    """It opens on the frame of the greatest `interest`."""
    speech = Speech()
    picker = speech.picker("speech", "Speech", start)

    @lru_cache(maxsize=1)
    def excerpt(source: str, key: str) -> tuple[Audio, Seconds, bool]:
        audio = speech.audio({"source": source, "id": key})
        found = features.find_endpoints(audio)
        # A held vowel or a whistle can be too steady to pass for speech, and is welcome here.
        audible = frame_times(found.energy)[found.energy > found.threshold]
        first, last = found.span or (float(audible[0]), float(audible[-1]))
        audio = audio.cut(first - MARGIN, min(last, first + LONGEST_SHOWN) + MARGIN).resample(rate)
        return audio, max(first - MARGIN, 0), last - first > LONGEST_SHOWN

    def draw_moment(settings: Json) -> View:
        audio, first, is_cut = excerpt(settings["speech"]["source"], settings["speech"]["id"])
        now = Moment(audio, settings.get("position", 0) / 100 * audio.duration, settings)
        view = draw(now)
        shown = _with_timeline(view.blocks, first, now)
        remark = f"Only the first {LONGEST_SHOWN:g} seconds of the speech are shown."
        return view._replace(blocks=[*shown, *[blocks.note(remark)] * is_cut])

    if not with_frame:
        return Panel(title, advice, [picker, *form], draw_moment, speech.handlers)
    audio, _, _ = excerpt(picker["value"]["source"], picker["value"]["id"])
    level = interest(audio)
    percent = round(200 * frame_times(level)[level.argmax()] / audio.duration) / 2
    position = controls.slider("position", "Frame at (%)", percent, 0, 100, 0.5)
    return Panel(title, advice, [picker, position, *form], draw_moment, speech.handlers)
