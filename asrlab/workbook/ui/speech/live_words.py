"""Words as they are spoken: a moving spectrogram, and the hypotheses of a stream."""

import math
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from asrlab import features
from asrlab._support import jit
from asrlab._support.arrays import Seconds
from asrlab.audio import Audio
from asrlab.decoding.graph import BACKGROUND
from asrlab.features.frames import FRAME_LENGTH
from asrlab.recognizer import Recognizer
from asrlab.recognizer.results import HeardWord
from asrlab.workbook.ui.charts import charts
from asrlab.workbook.ui.charts.charts import Scale
from asrlab.workbook.ui.panel import Json, Reply, Request, blocks
from asrlab.workbook.ui.speech.heard import in_order, part, written
from asrlab.workbook.ui.speech.listening import PATIENCE, RECENT, SHOWN, Framer, Listening, Live

PAUSE: Seconds = 2.0  # It ends a take. Someone who reads digits out slowly waits less.
SHORTEST_OTHER: Seconds = 0.7  # Many a word passes for other speech while it is young.
COLUMN: Seconds = 0.02
ROWS = 96
LEAST_SHARE = 1e-5
MOST_RIVALS = 100  # The rest have no share to speak of.
WORDS_PIXELS = 34
GETTING_READY = "Getting the recognizer ready. No sound is lost meanwhile."
NOBODY = f"No speech came for {PATIENCE:g} seconds, so recording stopped. Check the microphone."


def word_listening(chosen: Callable[[Json], Recognizer], *, height: int, rivals: int) -> Listening:
    """`chosen` gives the recognizer for the controls' values. `height` is the spectrogram's."""
    ready: Recognizer | None = None

    def prepare(request: Request) -> Reply:
        nonlocal ready
        if (recognizer := chosen(request.arguments)) is not ready:
            request.report(GETTING_READY)
            _compile_search(recognizer)
            ready = recognizer
        return Reply()

    return Listening(lambda settings: WordListener(chosen(settings), height, rivals), prepare)


def _compile_search(recognizer: Recognizer) -> None:
    """Left alone, the search would stop to compile in the middle of an utterance."""
    jit.stays_plain(jit.PLAIN_BUDGET + 1)
    model = recognizer.model
    frames = model.front_end(Audio(np.zeros(model.front_end.rate // 2), model.front_end.rate))
    model.decoder(isolated=False, pruned=True).start().push_scores(model.scores(frames))


class WordListener:
    def __init__(self, recognizer: Recognizer, height: int, rivals: int) -> None:
        self._model, self._stream = recognizer.model, recognizer.stream()
        self._height, self._places = height, rivals
        self.rate = recognizer.front_end.rate
        self._framer = Framer(self.rate, FRAME_LENGTH, COLUMN)
        self._decibels = np.full((round(SHOWN / COLUMN), ROWS), -np.inf)

    def hear(self, piece: Audio, settings: Json) -> Live:
        heard = self._stream.push(piece)
        self._add_columns(self._framer.push(piece))
        now, said = self._framer.now, in_order(heard)
        ends = [one.end for one in (*said, *heard.rejected)]
        guesses = heard.times[len(heard.times) - heard.unsettled :]
        if said and said[-1].word == BACKGROUND and now - said[-1].start < SHORTEST_OTHER:
            said.pop()
        parts = [part(one, self._model, one not in guesses) for one in said]
        shown = [
            blocks.headline_of("Hearing", parts or [("…", "faint")]),
            charts.row(charts.drifting(self._spectrogram(said, parts, now), now)),
            self._rivals(),
        ]
        if ends:
            return Live(shown, now - max(ends) > PAUSE)
        return Live(shown, now > PATIENCE, NOBODY)

    def _add_columns(self, frames: Sequence[Audio]) -> None:
        if frames := frames[-len(self._decibels) :]:
            in_a_row = Audio(np.concatenate([one.samples for one in frames]), self.rate)
            spectra = features.spectrogram(in_a_row, frame_step=FRAME_LENGTH)
            columns = np.maximum.reduceat(spectra, np.arange(ROWS) * spectra.shape[1] // ROWS, 1)
            self._decibels = np.vstack([self._decibels[len(columns) :], columns])

    def _spectrogram(
        self, said: Sequence[HeardWord], parts: Sequence[tuple[str, str]], now: Seconds
    ) -> Json:
        """The words stand in a strip over the sound that they came from."""
        top, spare = self.rate / 2000, round(ROWS * WORDS_PIXELS / (self._height - 90))
        ceiling = top * (1 + spare / ROWS)
        layers = [charts.image(np.pad(blocks.shade(self._decibels), ((0, 0), (0, spare))), "test")]
        for one, (name, look) in zip(said, parts, strict=True):
            if one.end > now - SHOWN:
                times = one.start - now + 0.005, one.end - now - 0.005
                layers.append(charts.box(times, (top, ceiling), name, "muted" if look else "best"))
        frequency = Scale("frequency (kHz)", 0, ceiling, ticks=list(range(0, int(top) + 1, 2)))
        return charts.chart("", RECENT, frequency, *layers, height=self._height)

    def _rivals(self) -> Json:
        shares = Counter[str]()
        for words, share in self._stream.rivals[:MOST_RIVALS]:
            shares.update({written(words, self._model): share})
        best = [(text, *_reading(share)) for text, share in shares.most_common(self._places)]
        return {"kind": "rivals", "places": self._places, "hypotheses": best}


def _reading(share: float) -> tuple[str, float]:
    """A share as text, and the length of its bar. Most rivals have far less than 1%."""
    if share < LEAST_SHARE:
        return f"<{100 * LEAST_SHARE:g}%", 0.0
    text = f"{100 * share:.0f}%" if share > 0.01 else f"{100 * share:.1g}%"
    return text, round(1 - math.log(share, LEAST_SHARE), 2)
