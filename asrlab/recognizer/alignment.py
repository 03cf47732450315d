"""When each word and phone of a known transcript was said (chapter 14)."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import MAX_GRID_CELLS, Floats, Integers, Seconds, runs
from asrlab.decoding.graph import SILENCE, Expansion
from asrlab.errors import AsrlabError
from asrlab.features._voices import VOWEL_RANGE
from asrlab.features.endpoints import band_levels
from asrlab.models import Hmm, viterbi
from asrlab.models.emissions import Scored
from asrlab.recognizer._textgrid import write_textgrid
from asrlab.recognizer.model import Model
from asrlab.recognizer.phones import POSITIONS, Inventory
from asrlab.recognizer.results import TIME_DECIMALS
from asrlab.recognizer.segmentation import Segment

LONGEST: Seconds = 600.0
MOST_CELLS = 0.99 * MAX_GRID_CELLS  # The entry and the exit need room too.


class Interval(NamedTuple):
    label: str
    start: Seconds
    end: Seconds


@dataclass(frozen=True)
class Alignment:
    """When each word and each phone of a known transcript was said (chapter 14).

    It comes from `Recognizer.align`. Silence is left out.

    Attributes:
        words: The words, in order. Each has a `label`, and a `start` and an `end` in seconds.
        phones: The phones, in the same form.
        duration: The length of the whole recording, in seconds.

    Examples:
        >>> from asrlab import corpora
        >>> from asrlab.recognizer import Recognizer
        >>> aligned = Recognizer.load("an4").align(corpora.synthetic_audio("john/six_0"), "six")
        >>> [phone.label for phone in aligned.phones]
        ['s', 'ih', 'k', 's']
        >>> aligned.words[0].start == aligned.phones[0].start
        True
    """

    words: tuple[Interval, ...]
    phones: tuple[Interval, ...]
    duration: Seconds

    def save_textgrid(self, path: str | os.PathLike[str]) -> None:
        """Write a TextGrid with a tier of words and a tier of phones, which Praat can open.

        Args:
            path: The file to write. One that is already there is replaced.
        """
        tiers = {"words": self.words, "phones": self.phones}
        write_textgrid(Path(path), tiers, self.duration)


def require_alignable(duration: Seconds, cells: float = 0) -> None:
    """The search holds a cell for each frame and each state of the transcript."""
    if duration > LONGEST or cells > MOST_CELLS:
        raise AsrlabError(
            f"{duration / 60:.1f} minutes of speech are too much to align with this transcript at "
            "once. Cut both into pieces of up to a minute."
        )


def best_states(transcript: Expansion, densities: Integers, scores: Floats) -> Integers:
    """The state of a transcript, from 0, at each frame. `densities` has that of each context."""
    sentence = transcript.sentence_hmm
    hmm = Hmm(sentence.chain, Scored(scores.shape[1]), densities[sentence.tying])
    return viterbi(hmm, scores).path - 1


class Attempt(NamedTuple):
    """An alignment with some of the segments. `times` has the start of each of its frames."""

    fit: float
    states: Integers
    times: Floats


def align_segments(
    model: Model, transcript: Expansion, segments: Sequence[Segment], duration: Seconds
) -> Alignment:
    """Each segment gets features of its own, since its level may differ from the others'.

    A transcript may leave out the quieter sounds, such as a voice in the background, or the louder
    ones, such as a cough. So those choices are tried too, and the one that fits best is kept.
    """
    densities = model.inventory.densities(model.tree)
    sentence = transcript.sentence_hmm
    segment_scores = []
    segment_times = []
    for start, speech in segments:
        frames = model.front_end(speech)
        segment_scores.append(model.scorer.scores(frames))
        segment_times.append(start + model.step * np.arange(len(frames)))

    attempts: list[Attempt] = []
    for chosen in _choices(segments):
        scores = np.vstack([segment_scores[index] for index in chosen])
        times = np.concatenate([segment_times[index] for index in chosen])
        # If even the first choice is too short, `best_states` gives the error that says so.
        if attempts and len(scores) < sentence.chain.fewest_frames:
            continue
        states = best_states(transcript, densities, scores)
        fit = _fit(scores, densities[sentence.tying[states]])
        attempts.append(Attempt(fit, states, times))
    best = max(attempts, key=lambda attempt: attempt.fit)
    return read_alignment(
        model.inventory, transcript, best.states, best.times, model.step, duration
    )


def _fit(scores: Floats, path: Integers) -> float:
    """How near a path of densities comes to each frame's best score, on average. 0 is the best."""
    on_path = scores[np.arange(len(scores)), path]
    return float(np.mean(on_path - scores.max(axis=1)))


def _choices(segments: Sequence[Segment]) -> list[list[int]]:
    """The numbers of all the segments, of the loud ones, and of the quiet ones."""
    if len(segments) == 1:
        return [[0]]
    peaks = np.array([band_levels(speech).max() for _, speech in segments])
    is_loud = peaks > peaks.max() - VOWEL_RANGE
    masks = [np.ones_like(is_loud), is_loud, ~is_loud]
    return [np.flatnonzero(mask).tolist() for mask in masks if mask.any()]


def read_alignment(
    inventory: Inventory,
    transcript: Expansion,
    states: Integers,
    times: Floats,
    step: Seconds,
    duration: Seconds,
) -> Alignment:
    """Each of the `states` begins at its one of the `times`, and lasts for a `step`."""
    contexts = list(inventory.contexts)
    next_times = np.append(times[1:], duration)
    starts = np.minimum(times, duration).round(TIME_DECIMALS).tolist()
    ends = np.minimum(times + step, next_times).round(TIME_DECIMALS).tolist()

    def tier(units: Integers, names: Sequence[str]) -> tuple[Interval, ...]:
        """An interval for each run of frames that belong to the same word or phone."""
        return tuple(
            Interval(names[first], starts[first], ends[after - 1])
            for first, after in runs(units)
            if names[first] != SILENCE
        )

    word_numbers = transcript.owners[states]
    word_names = [transcript.word_of(state) for state in states]
    phone_numbers = states // POSITIONS
    context_numbers = transcript.graph.density[states]
    phone_names = [inventory.phones[contexts[number].phone] for number in context_numbers]
    return Alignment(tier(word_numbers, word_names), tier(phone_numbers, phone_names), duration)
