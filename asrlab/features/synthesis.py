"""Make synthetic vowels with the source-filter model (chapter 01)."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from asrlab._support.arrays import (
    Floats,
    Hertz,
    Seconds,
    as_floats,
    require_band,
    require_count,
    require_number,
)
from asrlab.audio.sound import Audio, require_audio
from asrlab.errors import AsrlabError

GLOTTIS_CORNER: Hertz = 50.0
BANDWIDTH: Hertz = 90.0
LEAST_FORMANT_GAP: Hertz = 400.0
FADE: Seconds = 0.005
PEAK = 0.5


@dataclass(frozen=True, eq=False)
class Synthesis:
    """The speech, the source that drove it, and the gain of the tract at each of `frequencies`."""

    speech: Audio
    source: Audio = field(repr=False)
    frequencies: Floats = field(repr=False)
    tract: Floats = field(repr=False)


def tube_resonances(length_cm: float = 17, count: int = 3, *, speed: float = 340) -> Floats:
    """The lowest resonances of a uniform tube that is closed at one end. `speed` is in m/s.

    >>> tube_resonances(17).round().tolist()
    [500.0, 1500.0, 2500.0]
    """
    require_number(length_cm, "length of the tube in cm", 0.1)
    require_number(speed, "speed of sound in m/s", 1)
    require_count(count, "number of resonances")
    return np.asarray((2 * np.arange(count) + 1) * speed / (4 * length_cm / 100))


def synthesize(
    formants: Sequence[Hertz],
    *,
    pitch: Hertz = 120,
    voiced: float = 1.0,
    unvoiced: float = 0.0,
    duration: Seconds = 0.6,
    rate: int = 16000,
    seed: int = 0,
) -> Synthesis:
    """A steady sound, S = (voiced P + unvoiced N) H R. A 17 cm tube gives the higher formants.

    `pitch` is the fundamental frequency, F0.
    P and N are scaled so that each alone would give speech of the same power.

    >>> synthesize([270, 2290]).speech
    Audio(0.60 s at 16000 Hz)
    """
    require_count(rate, "sampling rate", 2000)
    require_number(pitch, "pitch in Hz", 20)
    require_number(duration, "duration in seconds", 2 * FADE)
    require_number(voiced, "voiced share")
    require_number(unvoiced, "unvoiced share")
    if pitch >= rate / 2:
        raise AsrlabError(f"A pitch of {pitch:g} Hz needs a sampling rate above {2 * pitch:g} Hz.")
    size = round(duration * rate)
    f = np.arange(size // 2 + 1, dtype=np.float64) * rate / size
    hiss = np.random.default_rng(seed).normal(size=size)
    H = _tract(_all_formants(formants, rate), f, rate)
    S, source = source_filter(f, pulses(pitch, size, rate), hiss, voiced, unvoiced, H)
    return Synthesis(_sound(S, size, rate), _sound(source, size, rate), f, np.abs(H))


def source_filter(
    f: Floats, glottal_pulses: Floats, hiss: Floats, v: float, u: float, H: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The spectrum S of the speech at the frequencies f, and that of its source."""
    falling = 1 / (1 + 1j * f / GLOTTIS_CORNER)  # This loses 6 dB an octave.
    P = np.fft.rfft(glottal_pulses) * falling**2
    N = np.fft.rfft(hiss) * falling
    R = 1j * f  # The lips add 6 dB an octave.
    P, N = P / np.linalg.norm(P * H * R), N / np.linalg.norm(N * H * R)  # Make them equally loud.
    source = v * P + u * N
    return source * H * R, source


def pulses(pitch: Hertz, size: int, rate: int) -> Floats:
    """A pulse every 1 / pitch seconds: the sum of every harmonic below half the rate."""
    harmonics = int(np.ceil(rate / 2 / pitch)) - 1
    phase = (pitch * np.arange(size) / rate + 0.5) % 1 - 0.5
    both_sides = 2 * harmonics + 1
    return np.asarray(both_sides * np.sinc(both_sides * phase) / np.sinc(phase) - 1) / 2


def _all_formants(given: Sequence[Hertz], rate: int) -> list[Hertz]:
    formants = as_floats(given, "list of formants")
    if formants.ndim != 1 or not ((formants > 0) & (formants < rate / 2)).all():
        raise AsrlabError(f"Give the formants as a list of frequencies from 0 to {rate / 2:g} Hz.")
    found = sorted(formants.tolist())
    for resonance in tube_resonances(count=rate // 2000 + 1)[len(found) :]:
        found.append(max(resonance, max(found, default=0) + LEAST_FORMANT_GAP))
    return [formant for formant in found if formant < rate / 2]


def _tract(formants: list[Hertz], f: Floats, rate: int) -> np.ndarray:
    """One resonator for each formant, in a row. Each has a gain of 1 at 0 Hz."""
    delay, H = np.exp(-2j * np.pi * f / rate), np.ones(len(f), complex)
    for formant in formants:
        pole = np.exp((2j * formant - BANDWIDTH) * np.pi / rate)
        H *= abs(1 - pole) ** 2 / ((1 - pole * delay) * (1 - pole.conjugate() * delay))
    return H


def _sound(spectrum: np.ndarray, size: int, rate: int) -> Audio:
    samples = np.fft.irfft(spectrum, size)
    samples = faded(Audio(samples - samples.mean(), rate)).samples
    return Audio(samples * PEAK / (np.abs(samples).max() or 1), rate)


def faded(audio: Audio) -> Audio:
    """Fade both ends, since an abrupt one would click."""
    n = np.arange(len(audio.samples))
    gain = np.minimum(1, np.minimum(n, n[::-1]) / (FADE * audio.rate))
    return Audio(audio.samples * gain, audio.rate)


def band_pass(audio: Audio, low: Hertz, high: Hertz) -> Audio:
    """Keep the frequencies from `low` to `high`. A telephone keeps 300 to 3400 Hz."""
    require_audio(audio)
    require_band(low, high)
    slope: Hertz = 50.0  # A sheer edge would ring.
    size = 1 << (len(audio.samples) + audio.rate // 10).bit_length()
    f = np.fft.rfftfreq(size, 1 / audio.rate)
    gain = np.clip(1 + np.minimum(f - low, high - f) / slope, 0, 1)
    samples = np.fft.irfft(np.fft.rfft(audio.samples, size) * gain, size)
    return Audio(samples[: len(audio.samples)], audio.rate)
