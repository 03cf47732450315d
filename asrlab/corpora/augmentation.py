"""Make a recording sound as if another voice, room and microphone had made it."""

import numpy as np

from asrlab._arrays import Decibels, Floats, Seconds
from asrlab.audio import Audio

SPEEDS = np.array([0.85, 0.9, 0.95, 1.0, 1.05, 1.1, 1.15])
CHANNEL_KNOTS = np.array([0, 150, 400, 900, 1800, 3000, 4500, 8000])
CHANNEL_SPREAD: Decibels = 4.0
DECAY_RANGE: tuple[Seconds, Seconds] = (0.1, 0.7)
DIRECT_RANGE: tuple[Decibels, Decibels] = (0.0, 20.0)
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


def change_speed(audio: Audio, speed: float) -> Audio:
    """Faster is also higher, as from a shorter vocal tract."""
    return Audio(audio.samples, round(audio.rate * speed)).resample(audio.rate)


def augmented(audio: Audio, random: np.random.Generator, *, pause: Seconds = 0.0) -> Audio:
    """A random speed, room, channel and noise. Up to `pause` is added before and after."""
    rate, samples = audio.rate, change_speed(audio, random.choice(SPEEDS)).samples
    samples = samples - samples.mean()
    loudness = samples.std()
    samples = np.pad(samples, (random.uniform(0, pause, 2) * rate).astype(int))
    if random.random() < 0.5:
        samples = _in_room(samples, rate, random)
    # Most noise is stronger at low frequencies, and each has some bumps of its own.
    slope = random.uniform(-6, 1) * np.log2(1 + CHANNEL_KNOTS / 150)
    colour = slope + random.normal(0, CHANNEL_SPREAD, len(CHANNEL_KNOTS))
    noise = _filtered(random.standard_normal(len(samples)), rate, colour)
    noise *= loudness / noise.std() * 10 ** (-random.uniform(*NOISE_RANGE) / 20)
    channel = random.normal(0, CHANNEL_SPREAD, len(CHANNEL_KNOTS))
    return Audio(_filtered(samples + noise, rate, channel), rate)
