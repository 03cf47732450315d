"""When each word and phone of a known transcript was said (chapter 14)."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import MAX_GRID_CELLS, Floats, Integers, Seconds, runs
from asrlab._support.files import writing
from asrlab.decoding.graph import SILENCE, Expansion
from asrlab.errors import AsrlabError
from asrlab.features._voices import VOWEL_RANGE
from asrlab.features.endpoints import band_levels
from asrlab.models import Hmm, viterbi
from asrlab.models.emissions import Scored
from asrlab.recognizer.model import Model
from asrlab.recognizer.phones import POSITIONS, Inventory
from asrlab.recognizer.segmentation import Segment

LONGEST: Seconds = 600.0


class Interval(NamedTuple):
    label: str
    start: Seconds
    end: Seconds


@dataclass(frozen=True)
class Alignment:
    """The words and the phones of a recording of this `duration`. Silence is left out."""

    words: tuple[Interval, ...]
    phones: tuple[Interval, ...]
    duration: Seconds

    def save_textgrid(self, path: str | os.PathLike[str]) -> None:
        """Write a TextGrid with a tier of words and a tier of phones, which Praat can open."""
        limits = ["xmin = 0", f"xmax = {self.duration}"]
        lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", *limits]
        lines += ["tiers? <exists>", "size = 2", "item []:"]
        for number, (name, tier) in enumerate([("words", self.words), ("phones", self.phones)], 1):
            intervals = list(_with_gaps(tier, self.duration))
            about = ['class = "IntervalTier"', f'name = "{name}"', *limits]
            lines += [f"    item [{number}]:", *(f"        {line}" for line in about)]
            lines.append(f"        intervals: size = {len(intervals)}")
            for index, (label, start, end) in enumerate(intervals, 1):
                text = label.replace('"', '""')
                fields = [f"xmin = {start}", f"xmax = {end}", f'text = "{text}"']
                lines += [f"        intervals [{index}]:", *(f"{'':12}{line}" for line in fields)]
        with writing(Path(path)) as draft:
            draft.write_text("\n".join([*lines, ""]), encoding="utf-8")


def _with_gaps(tier: Sequence[Interval], duration: Seconds) -> Iterator[Interval]:
    now = 0.0
    for interval in [*tier, Interval("", duration, duration)]:
        if interval.start > now:
            yield Interval("", now, interval.start)
        if interval.end > interval.start:
            yield interval
        now = interval.end


def require_alignable(duration: Seconds, cells: float = 0) -> None:
    """The search holds a cell for each frame and each state of the transcript."""
    if duration > LONGEST or cells > 0.99 * MAX_GRID_CELLS:  # Its entry and exit need room too.
        raise AsrlabError(
            f"{duration / 60:.1f} minutes of speech are too much to align with this transcript at "
            "once. Cut both into pieces of up to a minute."
        )


def best_states(transcript: Expansion, densities: Integers, scores: Floats) -> Integers:
    """The state of a transcript, from 0, at each frame. `densities` has that of each context."""
    sentence = transcript.sentence_hmm
    hmm = Hmm(sentence.chain, Scored(scores.shape[1]), densities[sentence.tying])
    return viterbi(hmm, scores).path - 1


def align_segments(
    model: Model, transcript: Expansion, segments: Sequence[Segment], duration: Seconds
) -> Alignment:
    """Each segment gets features of its own, since its level may differ from the others'.

    A transcript may leave out the quieter sounds, such as a voice in the background, or the louder
    ones, such as a cough. So those choices are tried too, and the one that fits best is kept.
    """
    densities = model.inventory.densities(model.tree)
    scores = [model.scorer.scores(model.front_end(speech)) for _, speech in segments]
    fits: list[tuple[float, Integers, Floats]] = []
    for chosen in _choices(segments):
        own = np.vstack([scores[n] for n in chosen])
        if fits and len(own) < transcript.sentence_hmm.chain.fewest_frames:
            continue
        states = best_states(transcript, densities, own)
        on_path = own[np.arange(len(own)), densities[transcript.sentence_hmm.tying[states]]]
        starts = [segments[n][0] + model.step * np.arange(len(scores[n])) for n in chosen]
        fits.append((np.mean(on_path - own.max(axis=1)), states, np.concatenate(starts)))
    _, states, times = max(fits, key=lambda fit: fit[0])
    return read_alignment(model.inventory, transcript, states, times, model.step, duration)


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
    starts = np.minimum(times, duration).round(6).tolist()
    ends = np.minimum(times + step, np.append(times[1:], duration)).round(6).tolist()

    def tier(units: Integers, names: Sequence[str]) -> tuple[Interval, ...]:
        spoken = [(a, b) for a, b in runs(units) if names[a] != SILENCE]
        return tuple(Interval(names[a], starts[a], ends[b - 1]) for a, b in spoken)

    words = [transcript.word_of(state) for state in states]
    phones = [inventory.phones[contexts[n].phone] for n in transcript.graph.density[states]]
    return Alignment(
        tier(transcript.owners[states], words), tier(states // POSITIONS, phones), duration
    )
