"""A network's spikes: while it learns, and on any speech (chapter 17)."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from asrlab._support.arrays import Floats, require_count, runs
from asrlab.audio.sound import Audio, require_audio
from asrlab.decoding import greedy_text
from asrlab.errors import AsrlabError
from asrlab.features.frames import FRAME_STEP
from asrlab.features.words import RATE
from asrlab.models import fit_ctc
from asrlab.models.ctc_training import Epoch
from asrlab.recognizer import LetterModel, Recognizer
from asrlab.recognizer.hmm_recognizer import require_recognizer
from asrlab.recognizer.letters import JOINED, letter_frames
from asrlab.recognizer.segmentation import LONGEST_SEGMENT, around_speech
from asrlab.workbook.ui.charts import charts
from asrlab.workbook.ui.charts.charts import Scale, chart, row
from asrlab.workbook.ui.panel import Json, Panel, View, blocks, controls
from asrlab.workbook.ui.speech.picker import Speech

STEP = JOINED * FRAME_STEP
LETTERS_ACROSS = 45  # More than these scroll.


def _spikes(audio: Audio, log_y: Floats, symbols: Sequence[str], width: float) -> list[Json]:
    """The spectrogram, and under it each symbol's posterior. A frame's best letter is written."""
    y, times = np.exp(log_y), STEP * (np.arange(len(log_y)) + 0.5)
    best = y.argmax(axis=1)
    peaks = [a + int(y[a:b, best[a]].argmax()) for a, b in runs(best) if best[a]]
    time, width = Scale("", 0, audio.duration), max(width, len(peaks) / LETTERS_ACROSS)
    sound = charts.image(blocks.spectrogram_strength(audio), "test")
    heard = [k for k in range(1, len(symbols)) if y[:, k].max() > 0.02]
    letters = charts.lines([(times, y[:, k]) for k in heard or [1]], "best", "the letters")
    layers = [
        charts.line(times, y[:, 0], "muted", "the blank", dashed=True),
        {**letters, "weight": 2.2},
        charts.words(
            times[peaks],
            [1.14] * len(peaks),
            [symbols[best[t]].replace(" ", "␣") for t in peaks],
            "best",
        ),
    ]
    heights = Scale("posterior", -0.03, 1.27, ticks=[0, 0.5, 1])
    drawn = (
        chart("", time, Scale("kHz", 0, RATE / 2000), sound, width=width, height=115),
        chart("", time._replace(title="time (s)"), heights, *layers, width=width, height=215),
    )
    return [charts.scrolling(one) if len(peaks) > 8 else one for one in drawn]


def ctc_trainer(examples: Sequence[tuple[Audio, str]], test: Audio, *, epochs: int = 30) -> Panel:
    """Watch a network learn to spell, one epoch of `fit_ctc` at a time (chapter 17).

    You see the posteriors of the blank and of the letters for a test sound, what they spell, and
    the loss. An epoch is trained only when you step to it.

    Args:
        examples: The training speech, as pairs of a sound and its text. No text may hold "-", which
            stands for the blank.
        test: The sound that the network spells after each epoch.
        epochs: How many times the training can go through the examples.

    Returns:
        The widget. Its summary gives the current epoch.

    Examples:
        >>> from asrlab import corpora
        >>> examples = [(corpora.synthetic_audio("john/six_1"), "six")]
        >>> ctc_trainer(examples, corpora.synthetic_audio("john/six_0"), epochs=5)
        Learning to spell: Epoch 0 of 5.
    """
    require_count(epochs, "number of epochs")
    for sound in (test, *(sound for sound, _ in examples)):
        require_audio(sound)
    if "-" in (letters := sorted({letter for _, text in examples for letter in text})):
        raise AsrlabError("“-” stands for the blank. Leave it out of the texts.")
    symbols, frames, history = ["-", *letters], letter_frames(test), list[Epoch]()
    training = fit_ctc(
        [(letter_frames(one), text) for one, text in examples], symbols, passes=epochs
    )
    history.append(next(training))

    def draw(settings: Json) -> View:
        n = settings["epoch"]
        while len(history) <= n:  # An epoch is trained only when it is asked for.
            history.append(next(training))
        log_y, losses = history[n].network.log_posteriors(frames), [one.loss for one in history]
        curve = chart(
            "",
            Scale("epoch", 0, epochs),
            Scale("CTC loss", 0, 1.1 * np.nanmax([1, *losses[: n + 1]])),
            charts.line(range(n + 1), losses[: n + 1], "ink", weight=2),
            charts.dots([n], [losses[n]], "ink", size=10),
            height=130,
        )
        spelled = blocks.headline("It spells", greedy_text(log_y, symbols) or "nothing")
        shown = [spelled, row(*_spikes(test, log_y, symbols, 1), curve)]
        return View(f"Epoch {n} of {epochs}.", shown, {"The test": lambda: test})

    form = [controls.stepped(controls.slider("epoch", "Epoch", 0, 0, epochs))]
    return Panel(
        "Learning to spell", "Press Play, and watch the blank and the letters.", form, draw
    )


def speller(hybrid: Recognizer, start: str | Audio) -> Panel:
    """Compare a network that spells with a recognizer that knows words (chapter 17).

    You see the letter posteriors of the shipped `LetterModel`, and three texts. The first is its
    greedy spelling, the second also uses a language model, and the third comes from the other
    recognizer.

    Args:
        hybrid: The recognizer to compare with. Its language model is the one that the letter model
            uses.
        start: The speech to open on: a sound, or the name of a bundled synthetic utterance such as
            "john/seven_0". Its speech may last up to 16 seconds.

    Returns:
        The widget. Its summary gives the three texts.

    Examples:
        >>> from asrlab.recognizer import Recognizer
        >>> speller(Recognizer.load("an4"), "john/six_0")
        A letter model: CTC, greedy: “...”. CTC, with the language model: “...”. The hybrid: “six”.
    """
    require_recognizer(hybrid)
    speech, model = Speech(), _shipped()

    def draw(settings: Json) -> View:
        audio = speech.audio(settings["speech"])
        if not (found := around_speech(audio)):
            raise AsrlabError("The recording holds no speech. Check the microphone, and try again.")
        if found[1].duration > LONGEST_SEGMENT:
            raise AsrlabError(f"This widget takes up to {LONGEST_SEGMENT:g} seconds. Say less.")
        log_y = model.log_posteriors(found[1])
        texts = {
            "CTC, greedy": greedy_text(log_y, model.symbols).strip(),
            "CTC, with the language model": model.spell(audio, hybrid.model.language),
            "The hybrid": hybrid.recognize(audio).text,
        }
        lines = [blocks.headline(name, text or "nothing") for name, text in texts.items()]
        summary = " ".join(f"{name}: “{text}”." for name, text in texts.items())
        return View(summary, [row(*_spikes(found[1], log_y, model.symbols, 1)), *lines])

    form = [speech.picker("speech", "Speech", start)]
    advice = "Say some digits, or spell your name. Then try a sentence."
    return Panel("A letter model", advice, form, draw, speech.handlers)


_shipped = lru_cache(LetterModel.load)
