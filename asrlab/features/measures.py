"""Three numbers that can be read from a frame's waveform (chapter 01)."""

from collections.abc import Callable

import numpy as np

from asrlab._support.arrays import Floats, Hertz, Seconds, require_number
from asrlab.audio.sound import Audio, require_audio
from asrlab.errors import AsrlabError
from asrlab.features import frames as framing
from asrlab.features.frames import FRAME_LENGTH, FRAME_STEP

PITCH_FRAME: Seconds = 0.045
LEAST_SIMILARITY = 0.6
# A wave that repeats every period also repeats every two. A near tie goes to the shortest lag.
NEAR_TIE = 0.9
QUIETEST_VOICED_DB = -40


def _each_frame(
    measure: Callable[[Floats], Floats], audio: Audio, length: Seconds, step: Seconds
) -> Floats:
    require_audio(audio)
    frames = framing.split(audio.samples, audio.rate, length, step)
    return np.concatenate([measure(block) for block in framing.centred_blocks(frames)])


def energy(
    audio: Audio, *, frame_length: Seconds = FRAME_LENGTH, frame_step: Seconds = FRAME_STEP
) -> Floats:
    """The sum of each frame's squared samples, in decibels."""
    squares = _each_frame(lambda x: (x**2).sum(axis=1), audio, frame_length, frame_step)
    return framing.decibels(squares)


def zero_crossing_rate(
    audio: Audio, *, frame_length: Seconds = FRAME_LENGTH, frame_step: Seconds = FRAME_STEP
) -> Floats:
    """How often the wave changes sign in each frame, in crossings a second."""
    share = _each_frame(lambda x: np.diff(x > 0).mean(axis=1), audio, frame_length, frame_step)
    return share * audio.rate


def pitch(audio: Audio, *, low: Hertz = 60, high: Hertz = 500) -> Floats:
    """The fundamental frequency (F0) of each frame, in hertz, or NaN where there is none."""
    level = energy(audio)
    require_number(low, "lowest pitch in Hz", 2 / PITCH_FRAME)
    if not low < high <= audio.rate / 4:
        raise AsrlabError(f"The highest pitch must lie between {low:g} and {audio.rate / 4:g} Hz.")
    lags = np.arange(int(audio.rate / high) - 1, int(audio.rate / low) + 2)

    def frequency(frames: Floats) -> Floats:
        similarity = _self_similarity(frames, lags)
        before, here, after = similarity[:, :-2], similarity[:, 1:-1], similarity[:, 2:]
        peaks = np.where((here > before) & (here >= after), here, 0)
        best = (peaks >= NEAR_TIE * peaks.max(axis=1, keepdims=True)).argmax(axis=1)
        at = np.arange(len(frames)), best
        bend = np.minimum(before[at] - 2 * here[at] + after[at], -1e-12)
        period = lags[best + 1] + (before[at] - after[at]) / (2 * bend)  # the top of a parabola
        return np.asarray(audio.rate / np.where(peaks[at] > LEAST_SIMILARITY, period, np.nan))

    # A frame must hold two periods, so it is longer than usual, around the same centre.
    margin = round((PITCH_FRAME - FRAME_LENGTH) / 2 * audio.rate)
    padded = Audio(np.pad(audio.samples, (margin, margin + 2), mode="edge"), audio.rate)
    found = _each_frame(frequency, padded, PITCH_FRAME, FRAME_STEP)[: len(level)]
    return np.where(level > level.max() + QUIETEST_VOICED_DB, found, np.nan)


def _self_similarity(frames: Floats, lags: np.ndarray) -> Floats:
    """The cosine between each frame and itself moved by each lag: 1 if they have the same shape."""
    size = frames.shape[1]
    products = np.fft.irfft(np.abs(np.fft.rfft(frames, framing.fft_size(2 * size))) ** 2)[:, lags]
    running = np.cumsum(frames**2, axis=1)
    early, late = running[:, size - 1 - lags], running[:, -1:] - running[:, lags - 1]
    return np.asarray(products / np.sqrt(np.maximum(early * late, framing.POWER_FLOOR)))
