"""The learner's own vowel on the chart of F1 and F2, while it is held (chapter 01)."""

from functools import lru_cache

import numpy as np

from asrlab import features
from asrlab._support.arrays import Floats, Seconds
from asrlab.audio import Audio, join
from asrlab.workbook.ui.charts import charts
from asrlab.workbook.ui.charts.charts import Scale, chart, row
from asrlab.workbook.ui.charts.vowel_chart import mean_vowels, vowel_chart
from asrlab.workbook.ui.panel import Json, Panel, View, blocks, controls
from asrlab.workbook.ui.speech.listening import PATIENCE, RECENT, SHOWN, Framer, Listening, Live
from asrlab.workbook.ui.speech.picker import Speech

RATE = 11_000
PITCH_BAND = (0, 2000)  # Hz. Strong high harmonics can make F0 seem an octave too low.
HIGH_VOICE = 160  # Hz. Its tract is shorter, so it has one formant fewer in the band.
WINDOW: Seconds = 0.06
STEP: Seconds = 0.04
QUIETEST_DB = -65  # of full scale, after pre-emphasis, which leaves little of the mains' hum
LEAST_PEAK_DB = 8  # over the floor of the envelope. A hum has only one such peak.
HIGHEST = (1200, 3500)  # F1 and F2
MOST_WOBBLE = 0.1  # of F0, from one frame to the next
LEAST_GAP = 150  # Hz. A whistle can draw two poles to itself.
TRAIL = 12  # windows
HEIGHT = 380
GROUPS = {name: name for name in ("men", "women", "children")}
NO_VOWEL = np.full(3, np.nan)
NOBODY = f"No vowel came for {PATIENCE:g} seconds, so recording stopped."


def measure(window: Audio) -> Floats:
    """F0, F1 and F2 of a short sound. All are NaN, unless it is loud and voiced throughout."""
    frame = features.cut_frames(window, frame_length=WINDOW)[0]
    pitches = features.pitch(features.band_pass(window, *PITCH_BAND))[1:-1]  # The ends are padded.
    pitch = pitches.mean()
    is_steady = np.ptp(pitches) < MOST_WOBBLE * pitch  # not if any is NaN
    if not is_steady or features.decibels(np.mean(frame**2)) < QUIETEST_DB:
        return NO_VOWEL
    model = features.linear_prediction(frame, 14 if pitch < HIGH_VOICE else 12)
    formants, envelope = model.formants(RATE)[:2], features.decibels(model.envelope())
    if len(formants) < 2 or (formants > HIGHEST).any() or np.ptp(formants) < LEAST_GAP:
        return NO_VOWEL
    peaks = np.interp(formants, np.linspace(0, RATE / 2, len(envelope)), envelope)
    is_clear = peaks.min() > np.percentile(envelope, 25) + LEAST_PEAK_DB
    return np.array([pitch, *formants]) if is_clear else NO_VOWEL


def example() -> Audio:
    """Three synthetic vowels on one note, and then the last of them on two higher ones."""
    sung = [("heed", 110), ("who'd", 110), ("hod", 110), ("hod", 140), ("hod", 180)]
    made = [features.synthesize(mean_vowels()[word].tolist(), pitch=f0) for word, f0 in sung]
    return join([one.speech for one in made], pause=0.15)


def vowel_tracker(start: str | Audio | None = None) -> Panel:
    """Hold a vowel, and watch its formants and its F0 while you speak (chapter 01).

    Your vowel is a dot on the chart of F1 and F2. You can compare it with the vowels of men, women
    or children, and move through the recording afterwards.

    Args:
        start: The speech to open on: a sound, or the name of a bundled synthetic utterance such as
            "john/seven_0". With None, it opens on a row of synthetic vowels.

    Returns:
        The widget. Its summary gives F1, F2 and F0 at the chosen frame.

    Examples:
        >>> from asrlab import features
        >>> vowel_tracker(features.synthesize([720, 1090, 2440], pitch=110).speech)
        Your own vowels: F1 720, F2 1090, F0 110 Hz.
    """
    speech = Speech(Listening(lambda settings: VowelListener()))

    @lru_cache(maxsize=1)
    def tracked(source: str, key: str) -> tuple[Floats, Seconds]:
        audio = speech.audio({"source": source, "id": key})
        windows = Framer(RATE, WINDOW, STEP).push(audio.resample(RATE))
        return np.array([*map(measure, windows)] or [NO_VOWEL]), audio.duration

    def draw(settings: Json) -> View:
        track, duration = tracked(settings["speech"]["source"], settings["speech"]["id"])
        times = WINDOW / 2 + STEP * np.arange(len(track))
        here = track[np.abs(times - settings["position"] / 100 * duration).argmin()]
        time = Scale("time (s)", 0, duration, "position", 100 / duration)
        pictures = _plane(track, here, settings["group"]), _melody(times, track, time)
        timeline: Json = {"kind": "timeline", "span": [0, duration], "frame": None, "tiers": {}}
        reading = _reading(here)
        return View(f"{reading['text']}.", [reading, {**timeline, "chart": 1}, row(*pictures)])

    form = [
        speech.picker("speech", "Speech", example() if start is None else start),
        controls.slider("position", "Frame at (%)", 50, 0, 100, 0.5),
        controls.menu("group", "Compare with", "men", GROUPS),
    ]
    advice = "Press Record, and glide slowly from “eee” to “aaah” to “ooo”. Then press Stop."
    return Panel("Your own vowels", advice, form, draw, speech.handlers)


class VowelListener:
    rate = RATE

    def __init__(self) -> None:
        self._framer = Framer(RATE, WINDOW, STEP)
        self._track = np.tile(NO_VOWEL, (round(PATIENCE / STEP), 1))

    def hear(self, piece: Audio, settings: Json) -> Live:
        news = [measure(window) for window in self._framer.push(piece)[-len(self._track) :]]
        self._track = np.vstack([self._track, *news])[len(news) :]
        track, now = self._track[-round(SHOWN / STEP) :], self._framer.now
        here = np.median(track[-3:], axis=0)  # One stray window must not throw the dot.
        melody = _melody(np.linspace(STEP - SHOWN, 0, len(track)), track, RECENT)
        pictures = _plane(track[-TRAIL:], here, settings["group"]), charts.drifting(melody, now)
        is_over = now > PATIENCE and bool(np.isnan(self._track).all())
        return Live([_reading(here), row(*pictures)], is_over, NOBODY)


def _reading(here: Floats) -> Json:
    if np.isnan(here).any():
        return blocks.headline_of("Frame", [("no vowel", "faint")])
    f0, f1, f2 = here
    return blocks.headline("Frame", f"F1 {round(f1, -1):g}, F2 {round(f2, -1):g}, F0 {f0:.0f} Hz")


def _plane(track: Floats, here: Floats, group: str) -> Json:
    trail = charts.dots(track[:, 2], track[:, 1], "test", size=5)
    dot = charts.dots(here[2], here[1], "best", size=16)
    return vowel_chart(trail, dot, draggable=False, width=0.6, height=HEIGHT, group=group)


def _melody(times: Floats, track: Floats, time: Scale) -> Json:
    dots = charts.dots(times, track[:, 0], "test", size=5)
    return chart("F0", time, Scale("F0 (Hz)", 50, 500), dots, width=0.4, height=HEIGHT)
