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
    """The word that `TemplateRecognizer.match` heard, and how near the others came (chapter 08).

    Attributes:
        word: The nearest word. It is None if there was no speech, or no template could be aligned.
        scores: The score of each word, from the nearest to the farthest.
        distances: The DTW distance to each template, in the recognizer's order. It is infinite
            where the steps allow no path.

    Examples:
        >>> from asrlab import features, matching
        >>> recognizer = matching.TemplateRecognizer()
        >>> _ = recognizer.enroll("ee", features.synthesize([270, 2290], duration=0.2).speech)
        >>> _ = recognizer.enroll("ah", features.synthesize([730, 1090], duration=0.2).speech)
        >>> match = recognizer.match(features.synthesize([700, 1100], duration=0.2).speech)
        >>> match.word, list(match.scores)
        ('ah', ['ah', 'ee'])
    """

    word: str | None
    scores: dict[str, float] = field(repr=False)
    distances: tuple[float, ...] = field(repr=False)


@dataclass(frozen=True)
class ConnectedMatch:
    """The words that `TemplateRecognizer.match_connected` heard (chapter 09).

    Attributes:
        words: The words, in order.
        times: The start and the end of each word in the recording, in seconds.
        search: The working of `connected_dtw`. It is None if there was no speech.

    Examples:
        >>> from asrlab import audio, features, matching
        >>> vowel = features.synthesize([730, 1090], duration=0.2).speech
        >>> recognizer = matching.TemplateRecognizer()
        >>> _ = recognizer.enroll("ah", vowel)
        >>> twice = audio.join([vowel, vowel], pause=0.3)
        >>> heard = recognizer.match_connected(twice, word_penalty=10)
        >>> heard.words, [round(start, 1) for start, _ in heard.times]
        (('ah', 'ah'), [0.0, 0.5])
    """

    words: tuple[str, ...]
    times: tuple[tuple[Seconds, Seconds], ...] = field(repr=False)
    search: ConnectedResult | None = field(repr=False)


class TemplateRecognizer:
    """A recognizer that names the word whose templates are nearest (chapters 08 and 09).

    Enrol a few recordings of each word first.

    Args:
        templates: Templates to start with. Their features must be those of `front_end`.
        steps: The steps that `match` uses: a name from `STEP_PATTERNS`, or a `StepPattern`.
        combine: A word's score is the "best" or the "mean" of the distances to its templates.
        front_end: What makes the features. By default they are those of `word_features`.

    Examples:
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
        """Store a recording of a word as a template.

        Args:
            word: The word that was said.
            audio: The recording. The silence at its ends is cut off.

        Returns:
            The new template, which the recognizer now holds.

        Examples:
            >>> from asrlab.features import synthesize
            >>> vowel = synthesize([730, 1090], duration=0.2).speech
            >>> TemplateRecognizer().enroll("ah", vowel)
            Template('ah', 18 frames)
        """
        frames = self.front_end(trim(audio))
        template = Template(word, frames)
        self.templates.append(template)
        return template

    def match(self, audio: Audio) -> Match:
        """Compare a recording of one word with every template.

        Of a loud sound and a much quieter one, the word is the one that is nearer to a template.

        Args:
            audio: The recording. It may have silence at its ends.

        Returns:
            The nearest word, with the score of every word.

        Examples:
            >>> from asrlab.features import synthesize
            >>> recognizer = TemplateRecognizer()
            >>> _ = recognizer.enroll("ee", synthesize([270, 2290], duration=0.2).speech)
            >>> _ = recognizer.enroll("ah", synthesize([730, 1090], duration=0.2).speech)
            >>> recognizer.match(synthesize([300, 2200], duration=0.3).speech).word
            'ee'
        """
        require_templates(self.templates)
        matches = []
        for _, sound, endpoints in _voices(audio):
            start, _ = endpoints.segments[0]
            _, end = endpoints.segments[-1]
            frames = self.front_end(sound.cut(start, end))
            require_templates(self.templates, frames.shape[1])
            matches.append(word_scores(frames, self.templates, self._steps, self._combine))
        if not matches:
            return Match(None, {}, ())
        return min(matches, key=lambda match: min(match.scores.values()))

    def match_connected(
        self,
        audio: Audio,
        *,
        word_penalty: float = 0.0,
        silence: bool = True,
    ) -> ConnectedMatch:
        """Find a string of words in a recording, with `connected_dtw` (chapter 09).

        Args:
            audio: The recording.
            word_penalty: What each word adds to the cost. A higher penalty gives fewer words.
            silence: Whether to allow pauses between the words. The silence template is made of
                the recording's own quiet frames.

        Returns:
            The words, with their times.

        Examples:
            >>> from asrlab import audio, features
            >>> ee = features.synthesize([270, 2290], duration=0.2).speech
            >>> ah = features.synthesize([730, 1090], duration=0.2).speech
            >>> recognizer = TemplateRecognizer()
            >>> _ = recognizer.enroll("ee", ee)
            >>> _ = recognizer.enroll("ah", ah)
            >>> recognizer.match_connected(audio.join([ah, ee], pause=0.3), word_penalty=10)
            ConnectedMatch(words=('ah', 'ee'))
        """
        require_templates(self.templates)
        step = true_step(self.front_end.frame_step, self.front_end.rate)
        features = []
        starts = []  # the time of each frame in the whole recording
        pauses = []
        for offset, sound, endpoints in _voices(audio):
            # Keep faint sounds too: the search can tell a softly spoken word from a breath.
            loud = np.flatnonzero(endpoints.energy > endpoints.threshold)
            audible = loud * true_step(FRAME_STEP, audio.rate)
            speech = sound.cut(audible[0], audible[-1] + FRAME_LENGTH)
            frames = self.front_end(speech)
            features.append(frames)
            frame_times = offset + audible[0] + step * np.arange(len(frames))
            starts += frame_times.tolist()
            pauses.append(_quiet_frame(frames, speech, self.front_end))
        if not features:
            return ConnectedMatch((), (), None)
        search = connected_dtw(
            np.vstack(features),
            self.templates,
            word_penalty=word_penalty,
            silence=np.mean(pauses, axis=0) if silence else None,
        )
        times = []
        for segment in search.segments:
            is_word = segment.template < len(self.templates)  # Silence is the last template.
            if is_word:
                times.append((starts[segment.start], starts[segment.end - 1] + step))
        return ConnectedMatch(search.words, tuple(times), search)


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
    """The mean of the quietest frames, which stands for silence."""
    if front_end.level == "none":
        with_level = replace(front_end, level="c0")
        loudness = with_level(speech)[:, 0]
    else:
        loudness = frames[:, 0]
    is_quiet = loudness <= np.percentile(loudness, QUIETEST_PERCENT)
    frame: Floats = frames[is_quiet].mean(axis=0, keepdims=True)
    static_count = frames.shape[1] // (1 + front_end.deltas)
    frame[:, static_count:] = 0  # Silence does not change, so its deltas are zero.
    return frame


def word_scores(
    test: Floats, templates: list[Template], steps: StepPattern, combine: Combine
) -> Match:
    """The DTW distance to each template. `combine`, min or mean, gives each word's score."""
    distances = []
    by_word: dict[str, list[float]] = {}
    for template in templates:
        # This is dtw_distance, but infinite where the steps allow no path.
        distance = distance_or_infinity(test, template.frames, steps, "euclidean")
        distances.append(distance)
        by_word.setdefault(template.word, []).append(distance)
    scores = {word: combine(own) for word, own in by_word.items()}
    ranked = sorted(scores, key=lambda word: scores[word])
    nearest = ranked[0] if scores[ranked[0]] < np.inf else None
    return Match(nearest, {word: scores[word] for word in ranked}, tuple(distances))
