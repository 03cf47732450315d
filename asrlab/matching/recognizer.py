"""Recognize speech by comparing it with stored takes (chapters 08 and 09)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from statistics import fmean

import numpy as np

from asrlab._arrays import Floats, Seconds, choose
from asrlab.audio import Audio
from asrlab.features import find_endpoints, trim, word_features
from asrlab.features.frames import FRAME_LENGTH, FRAME_STEP
from asrlab.matching.connected import ConnectedResult, connected_dtw
from asrlab.matching.limits import Beam
from asrlab.matching.steps import StepPattern, as_pattern
from asrlab.matching.streaming import distance_or_infinity
from asrlab.matching.templates import Template, require_templates

COMBINE: dict[str, Callable[[list[float]], float]] = {"best": min, "mean": fmean}
QUIETEST_PERCENT = 10


@dataclass(frozen=True)
class Match:
    """The nearest word, or None if there was no speech or no template could be aligned.

    `scores` runs from the nearest word to the farthest. `distances` has one entry a template.
    """

    word: str | None
    scores: dict[str, float] = field(repr=False)
    distances: tuple[float, ...] = field(repr=False)


@dataclass(frozen=True)
class ConnectedMatch:
    """The words, with their start and end in the recording. Without speech, `search` is None."""

    words: tuple[str, ...]
    times: tuple[tuple[Seconds, Seconds], ...] = field(repr=False)
    search: ConnectedResult | None = field(repr=False)


class TemplateRecognizer:
    """Enrol a few takes of each word, and it names the word whose takes are nearest.

    A word's score is the "best" or the "mean" of the distances to its templates.

    >>> from asrlab.corpora import synthetic_audio
    >>> recognizer = TemplateRecognizer()
    >>> for word in ["one", "two"]:
    ...     _ = recognizer.enroll(word, synthetic_audio(f"john/{word}_0"))
    >>> recognizer.match(synthetic_audio("john/two_1"))
    Match(word='two')
    """

    def __init__(
        self,
        templates: Iterable[Template] = (),
        *,
        steps: str | StepPattern = "symmetric",
        combine: str = "best",
    ) -> None:
        self.templates = list(templates)
        self._steps = as_pattern(steps)
        self._combine = choose(COMBINE, combine, "way to combine scores")

    def __repr__(self) -> str:
        words = {template.word for template in self.templates}
        return f"TemplateRecognizer({len(self.templates)} templates of {len(words)} words)"

    def enroll(self, word: str, audio: Audio) -> Template:
        """Store a take of a word."""
        self.templates.append(Template(word, word_features(trim(audio))))
        return self.templates[-1]

    def match(self, audio: Audio) -> Match:
        """Compare a recording of one word with every template."""
        require_templates(self.templates)
        span = find_endpoints(audio).span
        if span is None:
            return Match(None, {}, ())
        frames = word_features(audio.cut(*span))
        require_templates(self.templates, frames.shape[1])
        distances: list[float] = []
        by_word: dict[str, list[float]] = {}
        for template in self.templates:
            distance = distance_or_infinity(frames, template.frames, self._steps, "euclidean")
            distances.append(distance)
            by_word.setdefault(template.word, []).append(distance)
        scores = {word: self._combine(takes) for word, takes in by_word.items()}
        ranked = sorted(scores, key=scores.__getitem__)
        word = ranked[0] if scores[ranked[0]] < np.inf else None
        return Match(word, {word: scores[word] for word in ranked}, tuple(distances))

    def match_connected(
        self,
        audio: Audio,
        *,
        word_penalty: float = 0.0,
        silence: bool = True,
        beam: Beam | None = None,
    ) -> ConnectedMatch:
        """Find a string of words. The silence template is the recording's own quiet frames."""
        require_templates(self.templates)
        endpoints = find_endpoints(audio)
        if endpoints.span is None:
            return ConnectedMatch((), (), None)
        # Keep faint sounds too: the search can tell a softly spoken word from a breath.
        audible = np.flatnonzero(endpoints.energy > endpoints.threshold) * FRAME_STEP
        offset = float(audible[0])
        frames = word_features(audio.cut(offset, audible[-1] + FRAME_LENGTH))
        search = connected_dtw(
            frames,
            self.templates,
            word_penalty=word_penalty,
            silence=_quiet_frame(frames) if silence else None,
            beam=beam,
        )
        times = tuple(
            (offset + segment.start * FRAME_STEP, offset + segment.end * FRAME_STEP)
            for segment in search.segments
            if segment.template < len(self.templates)
        )
        return ConnectedMatch(search.words, times, search)


def _quiet_frame(frames: Floats) -> Floats:
    loudness = frames[:, 0]
    quiet: Floats = frames[loudness <= np.percentile(loudness, QUIETEST_PERCENT)]
    frame: Floats = quiet.mean(axis=0, keepdims=True)
    frame[:, frames.shape[1] // 2 :] = 0  # Silence does not change, so its deltas are zero.
    return frame
