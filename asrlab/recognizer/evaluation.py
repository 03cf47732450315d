"""Score a recognizer on recordings with transcripts (chapter 14)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from asrlab._support.progress import with_bar
from asrlab.audio import Audio
from asrlab.decoding import WordErrors, wilson_interval, word_errors
from asrlab.errors import AsrlabError
from asrlab.recognizer._examples import Example, ExampleLike, read_examples
from asrlab.recognizer.hmm_recognizer import Recognizer, require_recognizer
from asrlab.recognizer.results import Recognition
from asrlab.recognizer.whisper import Whisper
from asrlab.recognizer.whisper.bands import RATE

RESAMPLES = 2000


class Outcome(NamedTuple):
    name: str
    said: str
    heard: str
    errors: WordErrors


@dataclass(frozen=True)
class Evaluation:
    """An outcome for each utterance, and whether any speaker was adapted to."""

    outcomes: tuple[Outcome, ...] = field(repr=False)
    adapted: bool

    @property
    def errors(self) -> WordErrors:
        return sum((one.errors for one in self.outcomes), WordErrors(0, 0, 0, 0))

    @property
    def interval(self) -> tuple[float, float]:
        """A 95% interval for the word error rate, from drawing the utterances again at random.

        With few errors that is too narrow, so it is never less than Wilson's interval.
        """
        counts = np.array([(one.errors.errors, one.errors.words) for one in self.outcomes])
        random, size = np.random.default_rng(0), len(counts)
        sums = np.array([counts[random.integers(size, size=size)].sum(0) for _ in range(RESAMPLES)])
        low, high = np.quantile(sums[:, 0] / np.maximum(sums[:, 1], 1), [0.025, 0.975])
        total = self.errors
        least, most = wilson_interval(min(total.errors, total.words), total.words)
        return min(float(low), least), max(float(high), most)

    def __str__(self) -> str:
        low, high = self.interval
        return f"{self.errors} (95% interval {low:.1%} to {high:.1%})"


def listener(
    recognizer: Recognizer | Whisper, isolated: bool, language: str | None = None
) -> tuple[int, Callable[[Audio], Recognition]]:
    """The sampling rate that it works at, and its way from sound to words."""
    if not isinstance(recognizer, Whisper):
        require_recognizer(recognizer)
        if language is not None:
            raise AsrlabError(
                "Only Whisper can be told a language. Leave the language out, or use whisper-tiny."
            )
        return recognizer.front_end.rate, partial(recognizer.recognize, isolated=isolated)
    if isolated:
        raise AsrlabError("Whisper cannot be held to one word. Do not ask for isolated words.")
    recognizer.require_language(language)
    return RATE, partial(recognizer.recognize, language=language)


def evaluate(
    recognizer: Recognizer | Whisper,
    examples: Iterable[ExampleLike],
    *,
    isolated: bool = False,
    adapt: bool = True,
    progress: bool = False,
    language: str | None = None,
) -> Evaluation:
    """Recognize each example, and count the errors. The examples are as for `Recognizer.train`.

    A recognizer that adapts does so for each named speaker, unless `adapt` is False. It never
    sees the transcripts. A `language`, such as "de", is for Whisper.
    """
    rate, hear = listener(recognizer, isolated, language)
    adapting = recognizer if isinstance(recognizer, Recognizer) and recognizer.adapts else None
    outcomes, speakers = [], dict[str, list[Example]]()

    def note(example: Example, heard: str) -> None:
        said = " ".join(example.words)
        outcomes.append(Outcome(example.name, said, heard, word_errors(said, heard)))

    for example in read_examples(with_bar(examples, "Utterances", progress), rate):
        if adapt and adapting and example.speaker:
            speakers.setdefault(example.speaker, []).append(example)
        else:
            note(example, hear(example.audio).text)
    for own in with_bar(speakers.values(), "Speakers", progress and bool(speakers)):
        assert adapting
        results = adapting.recognize_speaker([one.audio for one in own], isolated=isolated)
        for example, result in zip(own, results, strict=True):
            note(example, result.text)
    if not any(one.said for one in outcomes):
        raise AsrlabError("There is nothing to score. Give readable recordings, with their words.")
    return Evaluation(tuple(outcomes), bool(speakers))
