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
LEAST_BEND = 1e-12  # A flat top would cause a division by 0.
SPARE_SAMPLES = 2  # Sizes are rounded to whole samples, and that must not lose the last frame.


def _each_frame(
    measure: Callable[[Floats], Floats], audio: Audio, length: Seconds, step: Seconds
) -> Floats:
    require_audio(audio)
    frames = framing.split(audio.samples, audio.rate, length, step)
    return np.concatenate([measure(block) for block in framing.centred_blocks(frames)])


def energy(
    audio: Audio, *, frame_length: Seconds = FRAME_LENGTH, frame_step: Seconds = FRAME_STEP
) -> Floats:
    """The sum of each frame's squared samples, in decibels (chapter 01).

    Each frame's own mean is taken away first, and no window is applied.

    Args:
        audio: The sound. It must last for at least one frame.
        frame_length: The length of a frame, in seconds.
        frame_step: The time from the start of one frame to the start of the next, in seconds.

    Returns:
        Decibels, with the shape `(frames,)`. Silence gives -200.

    Examples:
        One frame of 200 samples of ±0.5 has an energy of 50, which is 17 dB.

        >>> from asrlab.audio import Audio
        >>> energy(Audio([0.5, -0.5] * 100, 8000)).round().tolist()
        [17.0]
    """
    squares = _each_frame(_sum_of_squares, audio, frame_length, frame_step)
    return framing.decibels(squares)


def _sum_of_squares(frames: Floats) -> Floats:
    return np.asarray((frames**2).sum(axis=1))


def zero_crossing_rate(
    audio: Audio, *, frame_length: Seconds = FRAME_LENGTH, frame_step: Seconds = FRAME_STEP
) -> Floats:
    """How often the wave changes sign in each frame (chapter 01).

    Each frame's own mean is taken away first.

    Args:
        audio: The sound. It must last for at least one frame.
        frame_length: The length of a frame, in seconds.
        frame_step: The time from the start of one frame to the start of the next, in seconds.

    Returns:
        Crossings a second, with the shape `(frames,)`.

    Examples:
        This wave changes sign at every sample.

        >>> from asrlab.audio import Audio
        >>> zero_crossing_rate(Audio([0.5, -0.5] * 100, 8000)).tolist()
        [8000.0]
    """
    share = _each_frame(_share_of_crossings, audio, frame_length, frame_step)
    return share * audio.rate


def _share_of_crossings(frames: Floats) -> Floats:
    is_positive = frames > 0
    crosses = is_positive[:, 1:] != is_positive[:, :-1]
    return np.asarray(np.count_nonzero(crosses, axis=1) / crosses.shape[1])


def pitch(audio: Audio, *, low: Hertz = 60, high: Hertz = 500) -> Floats:
    """The fundamental frequency (F0) of each frame (chapter 01).

    The period is the shortest lag at which the wave is very like itself.

    Args:
        audio: The sound. It must last for at least 25 ms.
        low: The lowest pitch to look for, in hertz. Two of its periods must fit in 45 ms.
        high: The highest pitch to look for, in hertz. At most a quarter of the sampling rate.

    Returns:
        Hertz, with the shape `(frames,)` and a frame every 10 ms. It is NaN where a frame has no
        pitch, or is 40 dB or more below the loudest frame.

    Examples:
        >>> from asrlab.features import synthesize
        >>> vowel = synthesize([730, 1090], pitch=200, duration=0.2).speech
        >>> round(float(pitch(vowel)[10]))
        200
    """
    level = energy(audio)
    require_number(low, "lowest pitch in Hz", 2 / PITCH_FRAME)
    if not low < high <= audio.rate / 4:
        raise AsrlabError(f"The highest pitch must lie between {low:g} and {audio.rate / 4:g} Hz.")
    shortest_period = int(audio.rate / high)
    longest_period = int(audio.rate / low)
    # A peak needs a neighbour on each side, so there is one more lag at each end.
    lags = np.arange(shortest_period - 1, longest_period + 2)

    # A frame must hold two periods, so it is longer than usual, around the same centre.
    margin = round((PITCH_FRAME - FRAME_LENGTH) / 2 * audio.rate)
    margins = (margin, margin + SPARE_SAMPLES)
    padded = Audio(np.pad(audio.samples, margins, mode="edge"), audio.rate)
    periods = _each_frame(lambda frames: _periods(frames, lags), padded, PITCH_FRAME, FRAME_STEP)
    frequencies = audio.rate / periods[: len(level)]
    is_loud = level > level.max() + QUIETEST_VOICED_DB
    return np.where(is_loud, frequencies, np.nan)


def _periods(frames: Floats, lags: np.ndarray) -> Floats:
    """The period of each frame in samples, or NaN if the frame does not repeat."""
    similarity = _self_similarity(frames, lags)
    before = similarity[:, :-2]
    here = similarity[:, 1:-1]
    after = similarity[:, 2:]
    is_peak = (here > before) & (here >= after)
    peaks = np.where(is_peak, here, 0)
    is_near_top = peaks >= NEAR_TIE * peaks.max(axis=1, keepdims=True)
    best = is_near_top.argmax(axis=1)  # the first such peak of each frame

    # The true peak lies between two lags, at the top of a parabola through three of them.
    at = (np.arange(len(frames)), best)
    bend = before[at] - 2 * here[at] + after[at]
    bend = np.minimum(bend, -LEAST_BEND)
    shift = (before[at] - after[at]) / (2 * bend)
    period = lags[best + 1] + shift
    return np.where(peaks[at] > LEAST_SIMILARITY, period, np.nan)


def _self_similarity(frames: Floats, lags: np.ndarray) -> Floats:
    """The cosine between each frame and itself moved by each lag: 1 if they have the same shape."""
    size = frames.shape[1]
    # The inverse DFT of the power spectrum has the sum of x[n] x[n + lag], for every lag at once.
    padded_size = framing.fft_size(2 * size)
    power = np.abs(np.fft.rfft(frames, padded_size)) ** 2
    products = np.fft.irfft(power)[:, lags]
    running_energy = np.cumsum(frames**2, axis=1)
    early_energy = running_energy[:, size - 1 - lags]  # without the last `lag` samples
    late_energy = running_energy[:, -1:] - running_energy[:, lags - 1]  # without the first
    lengths = np.sqrt(np.maximum(early_energy * late_energy, framing.POWER_FLOOR))
    return np.asarray(products / lengths)
