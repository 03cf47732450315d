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
QUANTILES = (0.025, 0.975)  # 95% of the draws lie between these.


class Outcome(NamedTuple):
    name: str
    said: str
    heard: str
    errors: WordErrors


@dataclass(frozen=True)
class Evaluation:
    """How well a recognizer did on recordings with transcripts (chapter 14).

    It comes from `evaluate`. Printing it shows the errors and their interval.

    Attributes:
        outcomes: One for each utterance. Each has the utterance's `name`, the text that was
            `said`, the text that was `heard`, and their `errors` as `WordErrors`.
        adapted: Whether the recognizer adapted to any speaker.

    Examples:
        >>> from asrlab import corpora
        >>> from asrlab.recognizer import Recognizer, evaluate
        >>> sound = corpora.synthetic_audio("john/string_5")
        >>> result = evaluate(Recognizer.load("digits"), [(sound, "one six one eight zero")])
        >>> result.outcomes[0].heard
        'one six one eight zero'
        >>> [round(limit, 2) for limit in result.interval]  # Five right words prove little.
        [0.0, 0.43]
    """

    outcomes: tuple[Outcome, ...] = field(repr=False)
    adapted: bool

    @property
    def errors(self) -> WordErrors:
        """The word errors of all the utterances together."""
        return sum((one.errors for one in self.outcomes), WordErrors(0, 0, 0, 0))

    @property
    def interval(self) -> tuple[float, float]:
        """A 95% interval for the word error rate, from drawing the utterances again at random.

        With few errors that is too narrow, so it is never less than Wilson's interval.
        """
        counts = np.array([(one.errors.errors, one.errors.words) for one in self.outcomes])
        random = np.random.default_rng(0)
        rates = []
        for _ in range(RESAMPLES):
            drawn = random.integers(len(counts), size=len(counts))
            errors, words = counts[drawn].sum(axis=0)
            rates.append(errors / max(words, 1))
        low, high = np.quantile(rates, QUANTILES)

        total = self.errors
        wrong_words = min(total.errors, total.words)  # Insertions can outnumber the words.
        wilson_low, wilson_high = wilson_interval(wrong_words, total.words)
        return min(float(low), wilson_low), max(float(high), wilson_high)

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
    """Recognize each example, and count the word errors (chapter 14).

    The recognizer never sees the transcripts. A file that cannot be read is skipped, with an
    `AsrlabWarning`.

    Args:
        recognizer: The `Recognizer` or `Whisper` to test.
        examples: `Utterance`s, or tuples of `(audio, text)` or `(audio, text, speaker)`.
        isolated: Whether each recording holds one word at most. Whisper cannot be told this.
        adapt: Whether a recognizer that `adapts` does so, for each speaker who has a name.
        progress: Whether to show progress bars.
        language: For Whisper only, the code of the language, such as "de". Without it, Whisper
            detects the language.

    Returns:
        What was heard in each example, and the errors of all of them.

    Examples:
        This transcript ends in the wrong word, so one word in five counts as an error.

        >>> from asrlab import corpora
        >>> from asrlab.recognizer import Recognizer
        >>> sound = corpora.synthetic_audio("john/string_5")
        >>> evaluate(Recognizer.load("digits"), [(sound, "one six one eight two")]).errors.rate
        0.2
    """
    rate, hear = listener(recognizer, isolated, language)
    is_adapting = adapt and isinstance(recognizer, Recognizer) and recognizer.adapts
    outcomes = []
    speakers: dict[str, list[Example]] = {}
    for example in read_examples(with_bar(examples, "Utterances", progress), rate):
        if is_adapting and example.speaker:  # Adapting needs all of a speaker's recordings.
            speakers.setdefault(example.speaker, []).append(example)
        else:
            outcomes.append(_outcome(example, hear(example.audio)))
    if speakers:
        assert isinstance(recognizer, Recognizer)
        for own in with_bar(speakers.values(), "Speakers", progress):
            sounds = [example.audio for example in own]
            results = recognizer.recognize_speaker(sounds, isolated=isolated)
            for example, heard in zip(own, results, strict=True):
                outcomes.append(_outcome(example, heard))
    if not any(outcome.said for outcome in outcomes):
        raise AsrlabError("There is nothing to score. Give readable recordings, with their words.")
    return Evaluation(tuple(outcomes), adapted=bool(speakers))


def _outcome(example: Example, heard: Recognition) -> Outcome:
    said = " ".join(example.words)
    return Outcome(example.name, said, heard.text, word_errors(said, heard.text))
