"""Sampling, the spectrum of a frame, and mel bands (chapter 02)."""

from functools import lru_cache

import numpy as np

from asrlab import features
from asrlab._arrays import Floats, Hertz, Seconds
from asrlab.audio import Audio
from asrlab.features.frames import PREEMPHASIS, WINDOWS, fft_size, power_spectra
from asrlab.features.mel import corner_frequencies
from asrlab.ui.charts import charts
from asrlab.ui.charts.charts import Scale, chart, line, row
from asrlab.ui.panel import Json, Panel, View, blocks, controls
from asrlab.ui.speech.frame_panel import Moment, frame_panel, level_axis, source_menu, spectrum_db

__all__ = ["frame_spectrum", "mel_bands", "tone_sampler"]

SAMPLING_RATE = 8000
SPECTROGRAM_COLUMNS = 500


def tone_sampler(frequency: Hertz = 7000) -> Panel:
    """A tone, its samples at 8 kHz, and the lowest tone that has the same samples."""

    def draw(settings: Json) -> View:
        tone = settings["frequency"]
        alias = abs(tone - SAMPLING_RATE * round(tone / SAMPLING_RATE))
        fine, taken = np.linspace(0, 0.002, 800), np.arange(17) / SAMPLING_RATE

        def wave(frequency: Hertz, times: Floats) -> Floats:
            return np.cos(2 * np.pi * frequency * times)

        def sound(rate: int) -> Audio:
            return Audio(wave(tone, np.arange(rate // 2) / rate) * np.hanning(rate // 2), rate)

        picture = chart(
            "",
            Scale("time (ms)", 0, 2),
            Scale("amplitude", -1.15, 1.15),
            line(1000 * fine, wave(tone, fine), "test", f"the tone, {tone:g} Hz"),
            line(
                1000 * fine,
                wave(alias, fine),
                "best",
                f"what the samples say, {alias:g} Hz",
                weight=3,
            ),
            charts.dots(1000 * taken, wave(tone, taken), "ink", "samples", size=10),
            height=240,
        )
        summary = f"Sampled at {SAMPLING_RATE} Hz, a tone of {tone:g} Hz comes out as {alias:g} Hz."
        sounds = {"The tone": lambda: sound(48000), "Its samples": lambda: sound(SAMPLING_RATE)}
        return View(summary, [row(picture), blocks.note(summary, "result")], sounds)

    form = [controls.slider("frequency", "Tone (Hz)", frequency, 200, 7800, 100)]
    return Panel("Sampling a tone", "Lower the tone until the two curves agree.", form, draw)


@lru_cache(maxsize=1)
def _spectrogram_layer(audio: Audio, length: Seconds, window: str, preemphasis: float) -> Json:
    step = max(audio.duration / SPECTROGRAM_COLUMNS, 0.001)
    padded = Audio(np.pad(audio.samples, round(length * audio.rate / 2), "edge"), audio.rate)
    power = features.spectrogram(
        padded, frame_length=length, frame_step=step, window=window, preemphasis=preemphasis
    )
    return charts.image(blocks.shade(power), "test")


def frame_spectrum(start: str | Audio) -> Panel:
    """Drag a frame along a recording, and change its length, window and pre-emphasis."""

    def draw(now: Moment) -> View:
        length, window = now.settings["length"] / 1000, now.settings["window"]
        emphasis = PREEMPHASIS * now.settings["emphasis"]
        frame = now.frame(length, window, emphasis)
        level, milliseconds = spectrum_db(frame), np.linspace(0, 1000 * length, len(frame))
        amplitude = charts.around_zero("amplitude", frame)
        taper = features.window(window, len(frame)) * amplitude.high / 1.1
        shown = row(
            chart(
                "The windowed frame",
                Scale("time (ms)", 0, 1000 * length),
                amplitude,
                line(milliseconds, frame, "test"),
                line(milliseconds, taper, "reference", "window", weight=2),
                width=0.4,
            ),
            chart(
                "Its spectrum",
                now.frequency_axis,
                level_axis(level),
                line(now.kilohertz(level), level, "test"),
                width=0.6,
            ),
        )
        spectrogram = chart(
            "The spectrogram",
            now.time_axis,
            now.frequency_axis,
            _spectrogram_layer(now.audio, length, window, emphasis),
            charts.span(now.time - length / 2, now.time + length / 2, "focus"),
            height=280,
        )
        size = fft_size(len(frame))
        spacing = now.audio.rate / size
        summary = f"{len(frame)} samples in an FFT of {size}, with bins {spacing:g} Hz apart."
        return View(summary, [row(spectrogram), shown, blocks.note(summary)])

    form = [
        controls.slider("length", "Length (ms)", 25, 2, 60),
        controls.menu("window", "Window", "hamming", {name: name for name in WINDOWS}),
        controls.switch("emphasis", "Pre-emphasis", True),
    ]
    advice = "Drag the frame along the spectrogram. Then shorten it to 3 ms."
    return frame_panel("One frame and its spectrum", advice, start, form, draw)


def mel_bands(start: str | Audio, *, filters: int = 26) -> Panel:
    """See a frame pass through the mel filters, and hear speech rebuilt from their outputs."""

    def draw(now: Moment) -> View:
        count, rate, frame = now.settings["filters"], now.audio.rate, now.frame()
        bank, level = features.filterbank(rate, fft_size(len(frame)), count), spectrum_db(frame)
        bands = features.decibels(power_spectra(frame) @ bank)
        corners, axis = (
            corner_frequencies(rate, count, 0, None, "mel") / 1000,
            level_axis(level, bands),
        )
        triangles = [(corners[m : m + 3], axis.low + np.array([0, 16, 0])) for m in range(count)]
        one_frame = chart(
            "One frame",
            now.frequency_axis,
            axis,
            line(now.kilohertz(level), level, "test", "spectrum", weight=1),
            charts.lines(triangles, "reference", "filters"),
            charts.dots(corners[1:-1], bands, "best", "their outputs"),
            height=250,
        )
        every_frame = features.decibels(power_spectra(features.cut_frames(now.audio)) @ bank)
        picture = charts.image(blocks.shade(every_frame), "best")
        all_frames = chart(
            "The mel spectrogram",
            now.time_axis,
            Scale("band m", -0.5, count - 0.5),
            picture,
            height=210,
        )
        sounds = {
            "Original": lambda: now.audio,
            f"Rebuilt from {count} bands": lambda: features.resynthesize(
                now.audio, "mel", count, source=now.settings["source"]
            ),
        }
        return View(
            f"{len(bank)} bins become {count} bands.", [row(all_frames), row(one_frame)], sounds
        )

    form = [controls.slider("filters", "Filters", filters, 1, 64), source_menu()]
    advice = "Play the rebuilt speech with fewer and fewer filters. When do the words go?"
    return frame_panel("The mel filterbank", advice, start, form, draw)
