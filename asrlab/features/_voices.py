"""Cut a recording where its level changes, so that a quiet voice is not judged by a loud sound.

Speech detection and the front ends measure each frame against the loudest one. That works for one
voice, but it loses a second, quieter voice, or the words after a knock.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from asrlab._support.arrays import Decibels, Flags, Floats, Hertz, runs
from asrlab.audio import Audio
from asrlab.features.frames import FRAME_LENGTH, FRAME_STEP, decibels, true_step
from asrlab.features.measures import pitch
from asrlab.features.synthesis import band_pass

SPEECH_BAND: tuple[Hertz, Hertz] = (150.0, 3800.0)  # Hum and rumble lie below it.
VOWEL_RANGE: Decibels = 10.0  # Most of one voice's vowels come this near to its loudest.
QUIETER: Decibels = 15.0  # Vowels that are all this far below the loudest belong to another voice.
RISE: Decibels = 12.0  # A vowel stands out from the sound on both sides, and a background does not.
REACH_FRAMES = 40  # A weak syllable that is nearer than this to a loud one is part of its word.
LEAST_VOWEL_FRAMES = 8
LONGEST_GAP_FRAMES = 20  # the closure before a "t" or "k" is part of its word
PAUSE_FRAMES = 15
PAUSE_SWING: Decibels = 6.0
KNOCK_RANGE: Decibels = 25.0
KNOCK_RISE_FRAMES = 3
KNOCK_SWING: Decibels = 3.0


def voice_frames(audio: Audio, levels: Floats) -> list[slice]:
    """The frames of each part that has a level of its own. `levels` are in decibels.

    Most recordings are one part. Where there are more, a loud one of knocks alone is left out.
    """
    parts = _split(audio, levels, 0, len(levels))
    quietest = min(parts, key=lambda part: levels[part].max())
    return [part for part in parts if part == quietest or not _is_knocking(levels[part])]


def sound_of(audio: Audio, frames: slice) -> Audio:
    step = true_step(FRAME_STEP, audio.rate)
    return audio.cut(frames.start * step, frames.stop * step + FRAME_LENGTH)


def around(values: np.ndarray, reach: int) -> np.ndarray:
    """A row for each value, with its neighbours on both sides."""
    return sliding_window_view(np.pad(values, reach, mode="edge"), 2 * reach + 1)


def _split(audio: Audio, levels: Floats, first: int, end: int) -> list[slice]:
    """Cut before and after each quieter voice, and look within that for a still quieter one."""
    level = levels[first:end]
    is_weak, faint_vowels = level < level.max() - VOWEL_RANGE, _faint_vowels(level)
    parts, done = [], first
    for start, stop in runs(is_weak) if faint_vowels.any() else []:
        vowels = start + np.flatnonzero(faint_vowels[start:stop])
        if not _is_voiced(audio, first + vowels) or _trails_off(level, start, vowels):
            continue
        before = first + (_pause(level, start, vowels[0]) if start > 0 else 0)
        after = first + (_pause(level, vowels[-1], stop) if stop < len(level) else stop)
        if before > done:
            parts.append(slice(done, before))
        parts += _split(audio, levels, before, after)
        done = after
    return [*parts, slice(done, end)] if done < end else parts


def _faint_vowels(level: Floats) -> Flags:
    """The frames that are the loudest of their neighbourhood, which is far below the loudest."""
    nearby = around(level, REACH_FRAMES).max(axis=1)
    is_top = (nearby < level.max() - QUIETER) & (level > nearby - VOWEL_RANGE)
    if not is_top.any():
        return np.asarray(is_top)
    sides = around(around(level, 2).mean(axis=1), REACH_FRAMES)
    before, after = sides[:, :REACH_FRAMES].min(axis=1), sides[:, REACH_FRAMES:].min(axis=1)
    return np.asarray(is_top & (level > np.maximum(before, after) + RISE))


def _is_voiced(audio: Audio, frames: np.ndarray) -> bool:
    """A breath or a rustle has no pitch."""
    if len(frames) < LEAST_VOWEL_FRAMES:
        return False
    sound = sound_of(audio, slice(frames[0], frames[-1] + 1))
    pitches = pitch(band_pass(sound, SPEECH_BAND[0], min(SPEECH_BAND[1], audio.rate / 2)))
    return bool(np.isfinite(pitches[frames - frames[0]]).sum() >= LEAST_VOWEL_FRAMES)


def _trails_off(level: Floats, start: int, vowels: np.ndarray) -> bool:
    """One faint syllable that follows the loud sound without a pause is the end of its word."""
    gap = level[start : vowels[0]] < level[vowels].max() - RISE
    is_one_syllable = vowels[-1] - vowels[0] < REACH_FRAMES
    return bool(start > 0 and is_one_syllable and gap.sum() < LONGEST_GAP_FRAMES)


def _pause(level: Floats, first: int, end: int) -> int:
    """The middle of the longest of the quietest stretches between two frames."""
    smooth = decibels(around(10 ** (level[first:end] / 10), PAUSE_FRAMES // 2).mean(axis=1))
    is_quiet = smooth < smooth.min() + PAUSE_SWING
    pauses = [(start, stop) for start, stop in runs(is_quiet) if is_quiet[start]]
    start, stop = max(pauses, key=lambda pause: pause[1] - pause[0])
    return int(first + (start + stop) // 2)


def _is_knocking(level: Floats) -> bool:
    is_loud = level > level.max() - KNOCK_RANGE
    return all(_is_knock(level[start:stop]) for start, stop in runs(is_loud) if is_loud[start])


def _is_knock(burst: Floats) -> bool:
    """A knock is at its loudest at once, and then loses the same decibels in each frame."""
    peak = int(burst.argmax())
    fall, t = burst[peak:], np.arange(len(burst) - peak)
    line = np.polyval(np.polyfit(t, fall, 1), t) if len(fall) > 3 else fall
    return bool(peak < KNOCK_RISE_FRAMES and abs(fall - line).max() < KNOCK_SWING)
