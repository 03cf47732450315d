"""Recognize speech by comparing it with stored templates (chapters 08 and 09)."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from statistics import fmean

import numpy as np

from asrlab._support.arrays import Floats, Seconds, choose
from asrlab.audio.sound import Audio, require_audio
from asrlab.features import Endpoints, FrontEnd, trim
from asrlab.features._voices import sound_of, voice_frames
from asrlab.features.endpoints import band_levels, endpoints_of
from asrlab.features.frames import FRAME_LENGTH, FRAME_STEP, true_step
from asrlab.features.words import WORD_FRONT_END
from asrlab.matching._distance_only import distance_or_infinity
from asrlab.matching.connected import ConnectedResult, connected_dtw
from asrlab.matching.steps import StepPattern, as_pattern
from asrlab.matching.templates import Template, require_templates

Combine = Callable[[list[float]], float]
COMBINE: dict[str, Combine] = {"best": min, "mean": fmean}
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
    """Enrol a few recordings of each word, and it names the word whose templates are nearest.

    A word's score is the "best" or the "mean" of the distances to its templates.
    `front_end` makes the features, by default those of `word_features`.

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
        front_end: FrontEnd = WORD_FRONT_END,
    ) -> None:
        self.front_end = front_end
        self.templates = list(templates)
        self._steps = as_pattern(steps)
        self._combine = choose(COMBINE, combine, "way to combine scores")

    def __repr__(self) -> str:
        words = {template.word for template in self.templates}
        return f"TemplateRecognizer({len(self.templates)} templates of {len(words)} words)"

    def enroll(self, word: str, audio: Audio) -> Template:
        """Store a recording of a word as a template."""
        self.templates.append(Template(word, self.front_end(trim(audio))))
        return self.templates[-1]

    def match(self, audio: Audio) -> Match:
        """Compare a recording of one word with every template.

        Of a loud sound and a much quieter one, the word is the one that is nearer to a template.
        """
        require_templates(self.templates)
        matches = []
        for _, sound, endpoints in _voices(audio):
            frames = self.front_end(sound.cut(endpoints.segments[0][0], endpoints.segments[-1][1]))
            require_templates(self.templates, frames.shape[1])
            matches.append(word_scores(frames, self.templates, self._steps, self._combine))
        return min(matches, key=lambda one: min(one.scores.values()), default=Match(None, {}, ()))

    def match_connected(
        self,
        audio: Audio,
        *,
        word_penalty: float = 0.0,
        silence: bool = True,
    ) -> ConnectedMatch:
        """Find a string of words. The silence template is the recording's own quiet frames."""
        require_templates(self.templates)
        step = true_step(self.front_end.frame_step, self.front_end.rate)
        features, starts, pauses = [], [], []
        for offset, sound, endpoints in _voices(audio):
            # Keep faint sounds too: the search can tell a softly spoken word from a breath.
            loud = np.flatnonzero(endpoints.energy > endpoints.threshold)
            audible = loud * true_step(FRAME_STEP, audio.rate)
            speech = sound.cut(audible[0], audible[-1] + FRAME_LENGTH)
            frames = self.front_end(speech)
            features.append(frames)
            starts += (offset + audible[0] + step * np.arange(len(frames))).tolist()
            pauses.append(_quiet_frame(frames, speech, self.front_end))
        if not features:
            return ConnectedMatch((), (), None)
        search = connected_dtw(
            np.vstack(features),
            self.templates,
            word_penalty=word_penalty,
            silence=np.mean(pauses, axis=0) if silence else None,
        )
        times = tuple(
            (starts[segment.start], starts[segment.end - 1] + step)
            for segment in search.segments
            if segment.template < len(self.templates)
        )
        return ConnectedMatch(search.words, times, search)


def _voices(audio: Audio) -> Iterator[tuple[Seconds, Audio, Endpoints]]:
    """Each part that has a level of its own and holds speech, with the time at which it starts."""
    require_audio(audio)
    levels = band_levels(audio)
    for frames in voice_frames(audio, levels):
        endpoints = endpoints_of(levels[frames], audio.rate)
        if endpoints.segments:
            offset = frames.start * true_step(FRAME_STEP, audio.rate)
            yield offset, sound_of(audio, frames), endpoints


def _quiet_frame(frames: Floats, speech: Audio, front_end: FrontEnd) -> Floats:
    with_level = frames if front_end.level != "none" else replace(front_end, level="c0")(speech)
    loudness = with_level[:, 0]
    quiet: Floats = frames[loudness <= np.percentile(loudness, QUIETEST_PERCENT)]
    frame: Floats = quiet.mean(axis=0, keepdims=True)
    # Silence does not change, so its deltas are zero.
    frame[:, frames.shape[1] // (1 + front_end.deltas) :] = 0
    return frame


def word_scores(
    test: Floats, templates: list[Template], steps: StepPattern, combine: Combine
) -> Match:
    """The DTW distance to each template. `combine`, min or mean, gives each word's score."""
    # This is dtw_distance, but infinite where the steps allow no path.
    distances = [distance_or_infinity(test, one.frames, steps, "euclidean") for one in templates]
    by_word: dict[str, list[float]] = {}
    for template, distance in zip(templates, distances, strict=True):
        by_word.setdefault(template.word, []).append(distance)
    scores = {word: combine(own) for word, own in by_word.items()}
    ranked = sorted(scores, key=lambda word: scores[word])
    nearest = ranked[0] if scores[ranked[0]] < np.inf else None
    return Match(nearest, {word: scores[word] for word in ranked}, tuple(distances))
