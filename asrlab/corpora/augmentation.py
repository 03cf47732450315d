"""Make a recording sound as if another voice, room and microphone had made it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Decibels, Floats, Hertz, Seconds
from asrlab.audio import Audio

SPEEDS = (0.85, 0.9, 0.95, 1.0, 1.05, 1.1, 1.15)
HARSH_SPEEDS = (*SPEEDS, 1.2, 1.25)  # Both corpora are mostly men, whose formants are low.

CHANNEL_KNOTS = np.array([0, 150, 400, 900, 1800, 3000, 4500, 8000])  # in hertz
CHANNEL_SPREAD: Decibels = 4.0
FILTER_TAIL = 256  # samples of room, so that a filter's ringing does not wrap round to the start

ROOM_SHARE = 0.5  # of the harsh copies
DECAY_RANGE: tuple[Seconds, Seconds] = (0.1, 0.7)
DIRECT_RANGE: tuple[Decibels, Decibels] = (0.0, 20.0)  # the direct sound above its echoes

NOISE_SHARE = 0.85  # of the harsh copies
NOISE_RANGE: tuple[Decibels, Decibels] = (8.0, 40.0)  # the speech above the noise
BABBLE_SHARE = 0.2  # of the noises
CROWD_RANGE = (6, 16)  # voices in a babble
SLOPE_RANGE: tuple[Decibels, Decibels] = (-6, 1)  # of a hiss, for each octave
SLOPE_CORNER: Hertz = 150  # Below this, a hiss levels off.

NO_SPEECH_RANGE: tuple[Seconds, Seconds] = (0.4, 2)
SWELL_SPREAD_RANGE: tuple[Decibels, Decibels] = (0, 12)
SWELL_KNOTS_RANGE = (2, 12)
MOST_BURSTS = 3
BEEP_SHARE = 0.3  # of the bursts. The others are knocks.
# These three are ranges of powers of ten.
BURST_FADING_POWERS = (-2.5, -0.7)  # from 3 ms to 0.2 s
BEEP_PITCH_POWERS = (1.7, 3.5)  # from 50 Hz to 3,200 Hz
BURST_GAIN_POWERS = (0, 2)  # from 1 to 100 times the amplitude


def _fft_size(length: int) -> int:
    """The first power of two above this length."""
    return 1 << length.bit_length()


def _filtered(samples: Floats, rate: int, gains: Floats) -> Floats:
    """`gains` are in decibels, at `CHANNEL_KNOTS`."""
    size = _fft_size(len(samples) + FILTER_TAIL)
    frequencies = np.fft.rfftfreq(size, 1 / rate)
    decibels = np.interp(frequencies, CHANNEL_KNOTS, gains)
    spectrum = np.fft.rfft(samples, size) * 10 ** (decibels / 20)
    return np.fft.irfft(spectrum)[: len(samples)]


def _in_room(samples: Floats, rate: int, random: np.random.Generator) -> Floats:
    """The direct sound, and a tail of echoes that dies away by 60 dB in the decay time."""
    decay = random.uniform(*DECAY_RANGE)
    time = np.arange(round(decay * rate)) / rate
    envelope = 10 ** (-3 * time / decay)  # 60 dB is three powers of ten in amplitude.
    response = random.standard_normal(len(time)) * envelope

    direct_decibels = random.uniform(*DIRECT_RANGE)
    echo_gain = 10 ** (-direct_decibels / 20)
    response *= echo_gain / np.linalg.norm(response)
    response[0] = 1  # the direct sound

    # To convolve two signals is to multiply their spectra.
    size = _fft_size(len(samples) + len(response))
    spectrum = np.fft.rfft(samples, size) * np.fft.rfft(response, size)
    return np.fft.irfft(spectrum)[: len(samples)]


def _looped(voice: np.ndarray, length: int, random: np.random.Generator) -> Floats:
    """The voice from a random start, repeated as often as needed, and scaled to a power of 1."""
    start = random.integers(len(voice))
    repeated = voice.take(start + np.arange(length), mode="wrap")
    return np.asarray(repeated / voice.std())


def babble(voices: Sequence[np.ndarray], length: int, random: np.random.Generator) -> Floats:
    """Noise of power 1, in which all the `voices` speak at once and are equally loud."""
    mixed = np.asarray(sum(_looped(voice, length, random) for voice in voices))
    loudness = mixed.std()
    if loudness == 0:
        return mixed
    return np.asarray(mixed / loudness)


def noise(
    length: int, rate: int, random: np.random.Generator, crowd: Sequence[Audio] = ()
) -> Floats:
    """Noise of power 1. It is now and then the babble of a `crowd`, and else a coloured hiss."""
    has_enough_voices = len(crowd) > max(CROWD_RANGE)
    if has_enough_voices and random.random() < BABBLE_SHARE:
        count = random.integers(*CROWD_RANGE)
        chosen = random.integers(len(crowd), size=count)
        voices = [crowd[index].samples for index in chosen]
        return babble(voices, length, random)

    # Most noise is stronger at low frequencies, and each has bumps of its own.
    slope = random.uniform(*SLOPE_RANGE)
    octaves = np.log2(1 + CHANNEL_KNOTS / SLOPE_CORNER)
    bumps = random.normal(0, CHANNEL_SPREAD, len(CHANNEL_KNOTS))
    white = random.standard_normal(length)
    hiss = _filtered(white, rate, slope * octaves + bumps)
    return np.asarray(hiss / hiss.std())


def _swell(time: Floats, random: np.random.Generator) -> Floats:
    """A gain for each moment. In decibels, it goes in straight lines between random levels."""
    spread = random.uniform(*SWELL_SPREAD_RANGE)
    knots = random.integers(*SWELL_KNOTS_RANGE)
    levels = random.normal(0, spread, knots)
    knot_times = np.linspace(0, time[-1], knots)
    decibels = np.interp(time, knot_times, levels)
    return 10 ** (decibels / 20)


def _burst(time: Floats, rate: int, random: np.random.Generator) -> Floats:
    """A beep or a knock, which starts at a random moment and fades."""
    onset = random.uniform(0, time[-1])
    fading_time = 10 ** random.uniform(*BURST_FADING_POWERS)
    envelope = np.exp(-np.abs(time - onset) / fading_time)
    envelope[time < onset] = 0

    pitch = 10 ** random.uniform(*BEEP_PITCH_POWERS)
    if random.random() < BEEP_SHARE:
        sound = np.sin(2 * np.pi * pitch * time)
    else:
        sound = noise(len(time), rate, random)
    gain = 10 ** random.uniform(*BURST_GAIN_POWERS)
    return np.asarray(gain * envelope * sound)


def no_speech(rate: int, random: np.random.Generator, crowd: Sequence[Audio] = ()) -> Audio:
    """Up to two seconds of noise that swells and fades, with some knocks and beeps in it."""
    duration = random.uniform(*NO_SPEECH_RANGE)
    time = np.arange(round(duration * rate)) / rate
    swell = _swell(time, random)
    samples = swell * noise(len(time), rate, random, crowd)
    bursts = random.integers(MOST_BURSTS + 1)
    for _ in range(bursts):
        samples += _burst(time, rate, random)
    peak = np.abs(samples).max()
    return Audio(samples / peak, rate)


class Altered(NamedTuple):
    """What was at the time t is now at `delay + t / speed`."""

    audio: Audio
    speed: float
    delay: Seconds


def augmented(
    audio: Audio,
    random: np.random.Generator,
    *,
    harsh: bool = True,
    pause: Seconds = 0.0,
    crowd: Sequence[Audio] = (),
) -> Altered:
    """A random speed and channel and, if `harsh`, a room and noise. Each end may get a pause."""
    rate = audio.rate
    speed = random.choice(HARSH_SPEEDS if harsh else SPEEDS)
    centred = audio.samples - audio.samples.mean()
    # Faster is also higher, as from a shorter vocal tract.
    played_faster = Audio(centred, round(rate * speed))
    samples = played_faster.resample(rate).samples
    loudness = samples.std()

    pauses = random.uniform(0, pause, size=2)
    before, after = (pauses * rate).astype(int)
    samples = np.pad(samples, (before, after))

    if harsh and random.random() < ROOM_SHARE:
        samples = _in_room(samples, rate, random)
    if harsh and random.random() < NOISE_SHARE:
        signal_to_noise = random.uniform(*NOISE_RANGE)
        level = loudness * 10 ** (-signal_to_noise / 20)
        samples = samples + level * noise(len(samples), rate, random, crowd)

    channel = random.normal(0, CHANNEL_SPREAD, len(CHANNEL_KNOTS))
    samples = _filtered(samples, rate, channel)
    return Altered(Audio(samples, rate), speed, delay=before / rate)
