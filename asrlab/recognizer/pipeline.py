"""The way from samples to words (chapters 00 and 14). Each stage has a file of its own."""

from collections.abc import Iterable, Iterator

from asrlab.audio import Audio
from asrlab.models.adaptation import Transform
from asrlab.recognizer.confidence import heard_words
from asrlab.recognizer.model import Model
from asrlab.recognizer.padding import with_padding, without_padding
from asrlab.recognizer.results import DecodedSegment
from asrlab.recognizer.search import search_words
from asrlab.recognizer.segmentation import Segment, speech_segments
from asrlab.recognizer.state_path import state_path


def recognize_segments(
    model: Model, audio: Audio, isolated: bool, adapt: Transform | None = None
) -> Iterator[DecodedSegment]:
    """Find the speech in a recording, and take each segment of it to words."""
    segments = speech_segments(audio, model.front_end.rate)
    return decode(model, segments, isolated, adapt)


def decode(
    model: Model, segments: Iterable[Segment], isolated: bool, adapt: Transform | None = None
) -> Iterator[DecodedSegment]:
    """Take each segment through features, scores, search and lattice to words."""
    for segment in segments:
        start, speech = with_padding(model, segment)

        # The front end turns the samples into frames, which may be adapted to the speaker.
        frames = model.front_end(speech)
        if adapt is not None:
            frames = adapt(frames)

        # The acoustic model scores each frame in each state.
        scores = model.scores(frames)

        # The search finds the sentence that best fits those scores and the language model.
        search = search_words(model, scores, isolated)
        if not search.can_finish:  # The segment is too short for any sentence.
            continue
        best = search.finish()

        # Each word gets its times, and a confidence from its states and from its rivals.
        densities, states = state_path(model, best, scores)
        words = heard_words(model, best, search, scores, densities, start)
        words = without_padding(model, segment, words)

        yield DecodedSegment(start, frames, scores, best, search, densities, states, words)
