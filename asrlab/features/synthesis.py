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
from asrlab.features.frames import fft_size

GLOTTIS_CORNER: Hertz = 50.0
BANDWIDTH: Hertz = 90.0
LEAST_FORMANT_GAP: Hertz = 400.0
FADE: Seconds = 0.005
PEAK = 0.5
TUBE_SPACING = 1000  # A tube of 17 cm has one resonance in every 1000 Hz.
EDGE_WIDTH: Hertz = 50.0  # of a pass band. A sheer edge would ring.


@dataclass(frozen=True, eq=False)
class Synthesis:
    """A synthetic sound and its parts, as `synthesize` gives them (chapter 01).

    Attributes:
        speech: The sound at the lips.
        source: The sound that drove the tract.
        frequencies: Even steps from 0 Hz to half the sampling rate, in hertz.
        tract: The gain of the tract at each of `frequencies`, as a factor on the amplitude.

    Examples:
        The tract's gain has a peak at each formant.

        >>> from asrlab.features import synthesize
        >>> vowel = synthesize([500, 1500], duration=0.1)
        >>> below_1000 = vowel.tract[vowel.frequencies < 1000]
        >>> float(vowel.frequencies[below_1000.argmax()])
        500.0
    """

    speech: Audio
    source: Audio = field(repr=False)
    frequencies: Floats = field(repr=False)
    tract: Floats = field(repr=False)


def tube_resonances(length_cm: float = 17, count: int = 3, *, speed: float = 340) -> Floats:
    """The lowest resonances of a uniform tube that is closed at one end (chapter 01).

    Args:
        length_cm: The length of the tube, in centimetres.
        count: How many resonances to give.
        speed: The speed of sound, in metres a second.

    Returns:
        Frequencies in hertz, in rising order, with the shape `(count,)`.

    Examples:
        >>> tube_resonances(17).round().tolist()
        [500.0, 1500.0, 2500.0]
    """
    require_number(length_cm, "length of the tube in cm", 0.1)
    require_number(speed, "speed of sound in m/s", 1)
    require_count(count, "number of resonances")
    odd_numbers = 2 * np.arange(count) + 1
    longest_wavelength = 4 * length_cm / 100  # in metres
    return np.asarray(odd_numbers * speed / longest_wavelength)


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
    """Make a steady vowel or hiss with the source-filter model (chapter 01).

    Its spectrum is S = (voiced P + unvoiced N) H R. The pulses P and the noise N are scaled so
    that each alone would give speech of the same power.

    Args:
        formants: The lowest formants, in hertz. A tube of 17 cm gives the higher ones.
        pitch: The fundamental frequency (F0), in hertz.
        voiced: How much the source has of the glottal pulses, 0 or more.
        unvoiced: How much the source has of the noise, 0 or more.
        duration: The length of the sound, in seconds.
        rate: The sampling rate, in hertz.
        seed: The seed of the noise.

    Returns:
        The speech, with its source and the gain of its tract.

    Examples:
        This is the vowel of "heed".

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
    glottal_pulses = pulses(pitch, size, rate)
    S, source = source_filter(f, glottal_pulses, hiss, voiced, unvoiced, H)
    return Synthesis(_sound(S, size, rate), _sound(source, size, rate), f, np.abs(H))


def source_filter(
    f: Floats, glottal_pulses: Floats, hiss: Floats, v: float, u: float, H: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The spectrum S of the speech at the frequencies f, and that of its source."""
    falling = 1 / (1 + 1j * f / GLOTTIS_CORNER)  # This loses 6 dB an octave.
    P = np.fft.rfft(glottal_pulses) * falling**2
    N = np.fft.rfft(hiss) * falling
    R = 1j * f  # The lips add 6 dB an octave.
    P = P / np.linalg.norm(P * H * R)  # Make the two equally loud at the lips.
    N = N / np.linalg.norm(N * H * R)
    source = v * P + u * N
    return source * H * R, source


def pulses(pitch: Hertz, size: int, rate: int) -> Floats:
    """A pulse every 1 / pitch seconds: the sum of every harmonic below half the rate."""
    harmonics = int(np.ceil(rate / 2 / pitch)) - 1
    cycles = pitch * np.arange(size) / rate
    phase = (cycles + 0.5) % 1 - 0.5  # from the nearest pulse, in cycles
    # One formula adds up the cosines of every harmonic, from -harmonics to +harmonics.
    terms = 2 * harmonics + 1
    both_sides = terms * np.sinc(terms * phase) / np.sinc(phase)
    return np.asarray(both_sides - 1) / 2  # without number 0 and the negative ones


def _all_formants(given: Sequence[Hertz], rate: int) -> list[Hertz]:
    """The given formants, and above them those of a uniform tube, up to half the rate."""
    formants = as_floats(given, "list of formants")
    is_in_range = (formants > 0) & (formants < rate / 2)
    if formants.ndim != 1 or not is_in_range.all():
        raise AsrlabError(f"Give the formants as a list of frequencies from 0 to {rate / 2:g} Hz.")
    found = sorted(formants.tolist())
    resonances = tube_resonances(count=rate // (2 * TUBE_SPACING) + 1)
    for resonance in resonances[len(found) :]:
        highest = max(found, default=0)
        found.append(max(resonance, highest + LEAST_FORMANT_GAP))
    return [formant for formant in found if formant < rate / 2]


def _tract(formants: list[Hertz], f: Floats, rate: int) -> np.ndarray:
    """One resonator for each formant, in a row. Each has a gain of 1 at 0 Hz."""
    delay = np.exp(-2j * np.pi * f / rate)  # what a delay of one sample does to each frequency
    H = np.ones(len(f), complex)
    for formant in formants:
        pole = np.exp((2j * formant - BANDWIDTH) * np.pi / rate)
        denominator = (1 - pole * delay) * (1 - pole.conjugate() * delay)
        denominator_at_0_hz = abs(1 - pole) ** 2
        H *= denominator_at_0_hz / denominator
    return H


def _sound(spectrum: np.ndarray, size: int, rate: int) -> Audio:
    samples = np.fft.irfft(spectrum, size)
    sound = faded(Audio(samples - samples.mean(), rate))
    peak = np.abs(sound.samples).max()
    if peak == 0:
        return sound
    return Audio(sound.samples * PEAK / peak, rate)


def faded(audio: Audio) -> Audio:
    """Fade both ends, since an abrupt one would click."""
    n = np.arange(len(audio.samples))
    from_nearest_end = np.minimum(n, n[::-1])
    gain = np.minimum(1, from_nearest_end / (FADE * audio.rate))
    return Audio(audio.samples * gain, audio.rate)


def band_pass(audio: Audio, low: Hertz, high: Hertz) -> Audio:
    """Keep only the frequencies between two edges (chapter 01).

    Outside the edges, the gain falls to 0 within 50 Hz.

    Args:
        audio: The sound.
        low: The lower edge, in hertz. A telephone's is 300.
        high: The upper edge, in hertz. A telephone's is 3400.

    Returns:
        The filtered sound, with the same length and sampling rate.

    Examples:
        A hum of 100 Hz does not pass through a telephone.

        >>> import numpy as np
        >>> from asrlab.audio import Audio
        >>> hum = Audio(np.sin(2 * np.pi * 100 * np.arange(8000) / 8000), 8000)
        >>> heard = band_pass(hum, 300, 3400)
        >>> round(float(hum.samples.std()), 1), round(float(heard.samples.std()), 1)
        (0.7, 0.0)
    """
    require_audio(audio)
    require_band(low, high)
    # Over 0.1 s of silence follows the sound, so that its end does not wrap round to its start.
    silence = audio.rate // 10 + 1
    size = fft_size(len(audio.samples) + silence)
    gain = _band_gain(np.fft.rfftfreq(size, 1 / audio.rate), low, high)
    spectrum = np.fft.rfft(audio.samples, size)
    spectrum *= gain
    samples = np.fft.irfft(spectrum, size)
    return Audio(samples[: len(audio.samples)], audio.rate)


def _band_gain(f: np.ndarray, low: Hertz, high: Hertz) -> Floats:
    inside_by = np.minimum(f - low, high - f)  # This is negative outside the band.
    return np.asarray(np.clip(1 + inside_by / EDGE_WIDTH, 0, 1))
