"""Silence around a tightly cut word, for a model that needs some (see `Model.padding`)."""

import numpy as np

from asrlab.audio import Audio
from asrlab.recognizer.model import Model
from asrlab.recognizer.results import TIME_DECIMALS, HeardWord
from asrlab.recognizer.segmentation import MARGIN, Segment


def needs_padding(model: Model, speech: Audio) -> bool:
    lacks_margins = speech.duration < 2 * MARGIN
    return lacks_margins and model.padding > 0


def with_padding(model: Model, segment: Segment) -> Segment:
    """The segment with silence at each end, if it needs that. It then starts earlier."""
    start, speech = segment
    if not needs_padding(model, speech):
        return segment
    pause = model.padding * model.step
    samples = np.pad(speech.samples, round(pause * speech.rate))
    return start - pause, Audio(samples, speech.rate)


def without_padding(model: Model, segment: Segment, words: list[HeardWord]) -> list[HeardWord]:
    """The words, with times that do not reach into the silence that was added to the segment."""
    start, speech = segment
    if not needs_padding(model, speech):
        return words
    end = round(start + speech.duration, TIME_DECIMALS)
    return [word._replace(start=max(word.start, start), end=min(word.end, end)) for word in words]
