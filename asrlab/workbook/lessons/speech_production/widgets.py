"""How speech is made, and what its waveform shows (chapter 01)."""

import numpy as np

from asrlab import features
from asrlab._support.arrays import Floats, Hertz
from asrlab.audio import Audio
from asrlab.workbook.ui.charts import charts
from asrlab.workbook.ui.charts.charts import Scale, chart, line, row
from asrlab.workbook.ui.charts.vowel_chart import mean_vowels, vowel_chart
from asrlab.workbook.ui.charts.waveforms import LOWEST_DB, frame_times
from asrlab.workbook.ui.panel import Json, Panel, View, blocks, controls
from asrlab.workbook.ui.panel.typed_numbers import show
from asrlab.workbook.ui.speech.frame_panel import Moment, frame_panel, spectrum_db

TUBE_MODES = 3
SHOWN_KHZ = 4
TUBE_KHZ = 5.5  # room for the third resonance of the shortest tube


def _relative_spectrum(audio: Audio) -> tuple[Floats, Floats]:
    level = spectrum_db(audio.samples[1000:3048] * features.window("hann", 2048))
    kilohertz = np.linspace(0, audio.rate / 2000, len(level))
    return kilohertz[kilohertz <= SHOWN_KHZ], (level - level.max())[kilohertz <= SHOWN_KHZ]


def _tract_gain(made: features.Synthesis, top: float = SHOWN_KHZ) -> Json:
    shown = slice(0, made.frequencies.searchsorted(1000 * top) + 1, 5)
    kilohertz, gain = made.frequencies[shown] / 1000, features.decibels(made.tract[shown] ** 2)
    return line(kilohertz, gain, "reference", weight=2.5)


def vowel_synthesizer(f1: Hertz = 720, f2: Hertz = 1090) -> Panel:
    """Drag a vowel over the chart of F1 and F2, and see and hear it (chapter 01).

    You see the spectrum of the source, the gain of the tract, and the speech that they make
    together. You can also change F0, and add noise to the source.

    Args:
        f1: The first formant to open on, in hertz.
        f2: The second formant to open on, in hertz.

    Returns:
        The widget. Its summary names the word whose vowel is nearest.

    Examples:
        >>> vowel_synthesizer(270, 2290)
        A vowel synthesizer: a synthetic vowel near that of “heed”.
    """

    def draw(settings: Json) -> View:
        formants, noise = np.array([settings["f1"], settings["f2"]]), settings["noise"] / 100
        made = features.synthesize(
            formants.tolist(), pitch=settings["pitch"], voiced=1 - noise, unvoiced=noise
        )
        nearest = min(
            mean_vowels(), key=lambda word: np.abs(np.log(mean_vowels()[word][:2] / formants)).sum()
        )
        axis, level = Scale("frequency (kHz)", 0, SHOWN_KHZ), Scale("power (dB)", -80, 5)
        tract = _tract_gain(made)
        wave = made.speech.samples[2000:2480]
        parts = [
            chart(
                "Source", axis, level, line(*_relative_spectrum(made.source), "test"), width=1 / 3
            ),
            chart("× Tract", axis, Scale("gain (dB)", -40, 45), tract, width=1 / 3),
            chart(
                "× Lips = Speech",
                axis,
                level,
                line(*_relative_spectrum(made.speech), "best"),
                width=1 / 3,
            ),
        ]
        top = [
            vowel_chart(draggable=True, width=0.55, height=270),
            chart(
                f"The waveform, nearest to “{nearest}”",
                Scale("time (ms)", 0, 30),
                Scale("amplitude", -0.55, 0.55),
                line(np.linspace(0, 30, len(wave)), wave, "best"),
                width=0.45,
                height=270,
            ),
        ]
        sounds = {"Speech": lambda: made.speech, "Source alone": lambda: made.source}
        shown = [row(*top), row(*parts), {"kind": "drone", "on": settings["sounding"]}]
        return View(f"a synthetic vowel near that of “{nearest}”.", shown, sounds)

    form = [
        controls.slider("f1", "F1 (Hz)", f1, 200, 900, 10),
        controls.slider("f2", "F2 (Hz)", f2, 650, 2600, 10),
        controls.slider("pitch", "F0 (Hz)", 120, 80, 350, 5),
        controls.slider("noise", "Noise (%)", 0, 0, 100, 5),
        controls.switch("sounding", "Sound while dragging", True),
    ]
    advice = "Drag the dot to another word, and listen. Then change only F0."
    return Panel("A vowel synthesizer", advice, form, draw)


def uniform_tube(length_cm: float = 17) -> Panel:
    """Drag the open end of a tube, and see and hear its resonances (chapter 01).

    You see how far the air swings in the three lowest resonances, and the gain of the tube as a
    filter.

    Args:
        length_cm: The length to open on, in centimetres.

    Returns:
        The widget. Its summary gives the three lowest resonances.

    Examples:
        >>> uniform_tube(17)
        A uniform tube: 17 cm resonates at 500 Hz, 1500 Hz, 2500 Hz.
    """

    def draw(settings: Json) -> View:
        length = settings["length"]
        resonances = features.tube_resonances(length, 12)
        made = features.synthesize(resonances[resonances < 8000].tolist())
        place = np.linspace(0, length, 80)
        walls, waves = [], []
        for mode in range(TUBE_MODES):
            middle, quarters = mode + 1, 2 * mode + 1
            walls.append(
                (np.array([length, 0, 0, length]), middle + np.array([0.4, 0.4, -0.4, -0.4]))
            )
            swing = 0.35 * np.sin(quarters * np.pi / 2 * place / length)
            waves += [(place, middle + swing), (place, middle - swing)]
        lowest = [f"{frequency:.0f} Hz" for frequency in resonances[:TUBE_MODES]]
        tube = chart(
            "How far the air swings, in the three lowest resonances",
            Scale("distance from the glottis (cm)", -0.5, 27, "length"),
            Scale("resonance n", 0.5, TUBE_MODES + 0.5, ticks=[1, 2, 3]),
            charts.lines(walls, "ink"),
            charts.lines(waves, "test"),
            charts.words([length] * TUBE_MODES, [1, 2, 3], lowest, "reference", "pinned"),
            width=0.6,
            height=280,
        )
        gain = _tract_gain(made, TUBE_KHZ)
        axes = Scale("frequency (kHz)", 0, TUBE_KHZ), Scale("gain (dB)", -20, 40)
        response = chart("The tube as a filter", *axes, gain, width=0.4, height=280)
        summary = f"{length:g} cm resonates at {', '.join(lowest)}."
        return View(
            summary, [row(tube, response)], {"A voice through this tube": lambda: made.speech}
        )

    form = [controls.slider("length", "Length (cm)", length_cm, 8, 22, 0.5)]
    return Panel(
        "A uniform tube", "Drag the open end in to 10 cm, the size of a child's.", form, draw
    )


def waveform_measures(start: str | Audio) -> Panel:
    """See the energy, the zero crossings and F0 along a recording (chapter 01).

    Drag a frame along the waveform, to see it close up and to read its three measures.

    Args:
        start: The speech to open on: a sound, or the name of a bundled synthetic utterance such as
            "john/seven_0".

    Returns:
        The widget. Its summary gives the measures of the frame.

    Examples:
        >>> waveform_measures("john/seven_0")
        Three measures: This frame has an energy of ... dB, ... and an F0 of ... Hz.
    """

    def draw(now: Moment) -> View:
        energy, pitch = features.energy(now.audio), features.pitch(now.audio)
        energy, crossings = energy - energy.max(), features.zero_crossing_rate(now.audio) / 1000
        t, times, wave = now.index(len(energy)), frame_times(energy), now.cut().samples
        voicing = "no F0" if np.isnan(pitch[t]) else f"an F0 of {pitch[t]:.0f} Hz"
        summary = (
            f"This frame has an energy of {show(energy[t], 0)} dB, "
            f"{crossings[t]:.1f} crossings a millisecond, and {voicing}."
        )
        if energy[t] < LOWEST_DB:
            summary = f"This frame is silent: over {-LOWEST_DB} dB below the loudest."

        def track(title: str, scale: Scale, layer: Json) -> Json:
            return chart(title, now.time_axis, scale, layer, width=0.5, height=175)

        frame = line(1000 * np.arange(len(wave)) / now.audio.rate, wave, "test")
        zoom = chart(
            "The frame",
            Scale("time (ms)", 0, 25),
            charts.around_zero("amplitude", wave),
            frame,
            width=0.5,
            height=175,
        )
        tracks = [
            track(
                "Energy",
                Scale("energy (dB)", LOWEST_DB, 3),
                line(times, energy.clip(LOWEST_DB), "best", weight=2),
            ),
            track(
                "Zero-crossing rate",
                Scale("per ms", 0, 16),
                line(times, crossings, "best", weight=2),
            ),
            track(
                "Fundamental frequency",
                Scale("F0 (Hz)", 50, 420),
                charts.dots(times, pitch, "best", size=4),
            ),
        ]
        shown = [row(now.waveform()), row(zoom, *tracks), blocks.note(summary, "result")]
        return View(summary, shown)

    return frame_panel("Three measures", "Drag the frame from a vowel to an [s].", start, [], draw)


def band_limiter(start: str | Audio) -> Panel:
    """Hear speech through a band of frequencies (chapter 01).

    It opens on the band of a telephone. Move the two edges, and compare the spectrogram of what is
    kept with that of the original.

    Args:
        start: The speech to open on: a sound, or the name of a bundled synthetic utterance such as
            "john/seven_0".

    Returns:
        The widget. Its summary gives the edges of the band.

    Examples:
        >>> band_limiter("john/seven_0")
        Through a telephone: 300 to 3400 Hz.
    """

    def draw(now: Moment) -> View:
        low, high = now.settings["low"], now.settings["high"]
        limited = features.band_pass(now.audio, low, high)
        whole, kept = features.spectrogram(now.audio), features.spectrogram(limited)
        strength = blocks.shade(np.concatenate([whole, kept]))
        time, top = (
            Scale("time (s)", 0, now.audio.duration),
            now.frequency_axis._replace(setting="high", factor=1000),
        )
        pictures = [
            chart("Original", time, top, charts.image(strength[: len(whole)], "test"), height=210),
            chart(
                "What is kept", time, top, charts.image(strength[len(whole) :], "best"), height=210
            ),
        ]
        sounds = {"Original": lambda: now.audio, "What is kept": lambda: limited}
        return View(f"{low:g} to {high:g} Hz.", [row(*pictures)], sounds)

    form = [
        controls.slider("low", "Low edge (Hz)", 300, 0, 2000, 50),
        controls.slider("high", "Top edge (Hz)", 3400, 500, 8000, 100),
    ]
    advice = "Drag the top edge. Where does the [s] return, and where are the words lost?"
    return frame_panel("Through a telephone", advice, start, form, draw, with_frame=False)
