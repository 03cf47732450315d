"""Make a recording sound as if another voice, room and microphone had made it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Decibels, Floats, Seconds
from asrlab.audio import Audio

SPEEDS = (0.85, 0.9, 0.95, 1.0, 1.05, 1.1, 1.15)
HARSH_SPEEDS = (*SPEEDS, 1.2, 1.25)  # Both corpora are mostly men, whose formants are low.
CHANNEL_KNOTS = np.array([0, 150, 400, 900, 1800, 3000, 4500, 8000])
CHANNEL_SPREAD: Decibels = 4.0
DECAY_RANGE: tuple[Seconds, Seconds] = (0.1, 0.7)
DIRECT_RANGE: tuple[Decibels, Decibels] = (0.0, 20.0)
BABBLE_SHARE, CROWD_RANGE = 0.2, (6, 16)
NOISE_RANGE: tuple[Decibels, Decibels] = (8.0, 40.0)


def _filtered(samples: Floats, rate: int, gains: Floats) -> Floats:
    """`gains` are in decibels, at `CHANNEL_KNOTS`."""
    size = 1 << (len(samples) + 256).bit_length()
    curve = np.interp(np.fft.rfftfreq(size, 1 / rate), CHANNEL_KNOTS, gains)
    return np.fft.irfft(np.fft.rfft(samples, size) * 10 ** (curve / 20))[: len(samples)]


def _in_room(samples: Floats, rate: int, random: np.random.Generator) -> Floats:
    """The direct sound, and a tail of echoes that dies away by 60 dB in the decay time."""
    decay = random.uniform(*DECAY_RANGE)
    time = np.arange(round(decay * rate)) / rate
    response = random.standard_normal(len(time)) * 10 ** (-3 * time / decay)
    response *= 10 ** (-random.uniform(*DIRECT_RANGE) / 20) / np.linalg.norm(response)
    response[0] = 1
    size = 1 << (len(samples) + len(response)).bit_length()
    return np.fft.irfft(np.fft.rfft(samples, size) * np.fft.rfft(response, size))[: len(samples)]


def babble(voices: Sequence[np.ndarray], length: int, random: np.random.Generator) -> Floats:
    """Of power 1. All the `voices` speak at once, equally loud, each from a random start."""
    mixed = sum(
        x.take(random.integers(len(x)) + np.arange(length), mode="wrap") / x.std() for x in voices
    )
    return np.asarray(mixed / (np.std(mixed) or 1))


def noise(
    length: int, rate: int, random: np.random.Generator, crowd: Sequence[Audio] = ()
) -> Floats:
    """Of power 1. It is now and then the babble of a `crowd`, and else a coloured hiss."""
    if len(crowd) > CROWD_RANGE[1] and random.random() < BABBLE_SHARE:
        chosen = random.integers(len(crowd), size=random.integers(*CROWD_RANGE))
        return babble([crowd[n].samples for n in chosen], length, random)
    # Most noise is stronger at low frequencies, and each has bumps of its own.
    slope = random.uniform(-6, 1) * np.log2(1 + CHANNEL_KNOTS / 150)
    colour = slope + random.normal(0, CHANNEL_SPREAD, len(CHANNEL_KNOTS))
    samples = _filtered(random.standard_normal(length), rate, colour)
    return np.asarray(samples / samples.std())


def no_speech(rate: int, random: np.random.Generator, crowd: Sequence[Audio] = ()) -> Audio:
    """Up to two seconds of noise that swells and fades, with some knocks and beeps in it."""
    time = np.arange(round(random.uniform(0.4, 2) * rate)) / rate
    knots = random.normal(0, random.uniform(0, 12), random.integers(2, 12))
    swell = 10 ** (np.interp(time, np.linspace(0, time[-1], len(knots)), knots) / 20)
    samples = swell * noise(len(time), rate, random, crowd)
    for _ in range(random.integers(4)):
        since = time - random.uniform(0, time[-1])
        fading = (since >= 0) * np.exp(-np.abs(since) / 10 ** random.uniform(-2.5, -0.7))
        tone = np.sin(2 * np.pi * 10 ** random.uniform(1.7, 3.5) * time)
        sound = tone if random.random() < 0.3 else noise(len(time), rate, random)
        samples += 10 ** random.uniform(0, 2) * fading * sound
    return Audio(samples / np.abs(samples).max(), rate)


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
    rate, speed = audio.rate, random.choice(HARSH_SPEEDS if harsh else SPEEDS)
    # Faster is also higher, as from a shorter vocal tract.
    samples = (
        Audio(audio.samples - audio.samples.mean(), round(rate * speed)).resample(rate).samples
    )
    loudness, pads = samples.std(), (random.uniform(0, pause, 2) * rate).astype(int)
    samples = np.pad(samples, pads)
    if harsh and random.random() < 0.5:
        samples = _in_room(samples, rate, random)
    if harsh and random.random() < 0.85:
        level = loudness * 10 ** (-random.uniform(*NOISE_RANGE) / 20)
        samples = samples + level * noise(len(samples), rate, random, crowd)
    channel = random.normal(0, CHANNEL_SPREAD, len(CHANNEL_KNOTS))
    return Altered(Audio(_filtered(samples, rate, channel), rate), speed, pads[0] / rate)
