"""What a network makes of each frame, and CTC in the shared stepper (chapter 15)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from asrlab._arrays import as_frames, runs
from asrlab.audio import Audio, add_noise
from asrlab.features.words import RATE
from asrlab.lessons.hmm_beer_jugs.trace import trellis_trace
from asrlab.models import ctc
from asrlab.models.logs import as_shares, log_of
from asrlab.recognizer import Recognizer
from asrlab.recognizer.recognizer import require_recognizer
from asrlab.ui.charts import charts
from asrlab.ui.charts.charts import Scale, chart, row
from asrlab.ui.panel import Json, Panel, View, blocks, controls
from asrlab.ui.panel.typed_numbers import read_table, write_table
from asrlab.ui.speech.picker import Speech
from asrlab.ui.stepper.trace import Point, counted, stepper

__all__ = ["ctc_stepper", "posteriorgram"]

LEAST_NAMED_FRAMES = 4


def posteriorgram(recognizer: Recognizer, start: str | Audio) -> Panel:
    """The probability of each phone at each frame, under the spectrogram, in any noise."""
    require_recognizer(recognizer)
    speech = Speech()

    def draw(settings: Json) -> View:
        audio = add_noise(speech.audio(settings["speech"]), settings["snr"])
        shares = recognizer.phone_posteriors(audio)
        best, step = shares.argmax(axis=1), audio.duration / len(shares)
        held = [(a, b) for a, b in runs(best) if b - a >= LEAST_NAMED_FRAMES and best[a] > 0]
        names = [recognizer.phones[best[a]] for a, _ in held]
        places = [step * (a + b) / 2 for a, b in held], [best[a] + 2.2 for a, _ in held]
        time, rows = Scale("", 0, audio.duration), len(recognizer.phones)
        sound = charts.image(blocks.spectrogram_strength(audio), "test")
        layers = (
            charts.image(np.pad(shares, ((0, 0), (0, 3))), "reference"),
            charts.words(*places, names, "ink"),
        )
        shown = row(
            chart("", time, Scale("frequency (kHz)", 0, RATE / 2000), sound, height=130),
            chart(
                "",
                time._replace(title="time (s)"),
                Scale("phone: 0 is silence, then a to z", 0, rows + 3),
                *layers,
                height=360,
            ),
        )
        return View(
            f"{rows} phones at {len(shares)} frames.", [shown], {"What it hears": lambda: audio}
        )

    form = [
        speech.picker("speech", "Speech", start),
        controls.noise_slider(controls.NO_NOISE_DB, -5),
    ]
    advice = "Read the phones from left to right. Then add noise, and see which ones blur first."
    return Panel("A posteriorgram", advice, form, draw, speech.handlers)


def ctc_stepper(
    posteriors: ArrayLike, symbols: Sequence[str], text: str, *, start: Point | None = None
) -> Panel:
    """Step through `ctc`, with the text and the table of each frame's `posteriors` to edit."""
    table = as_frames(posteriors, "table of posteriors")
    frames = counted(len(table))

    def draw(settings: Json) -> View:
        shares = as_shares(read_table(settings["table"], frames), "posteriors", frames)
        result = ctc(log_of(shares), symbols, "".join(settings["text"].split()))
        trace = trellis_trace(result.trellis, logs=False)
        return View(trace.summary, [stepper(trace, start)])

    form = [
        controls.text("text", "Text", text),
        controls.table("table", "Posteriors", write_table(table), "frame", frames, list(symbols)),
    ]
    advice = "Step through the trellis. Then double a letter, and see which arc goes."
    return Panel("CTC", advice, form, draw)
