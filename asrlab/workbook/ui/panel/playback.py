"""Sounds for the browser, all at one level, so that a comparison is not one of loudness."""

import numpy as np

from asrlab.audio.sound import Audio, wav_bytes
from asrlab.errors import AsrlabError

LEVEL = 0.06
HIGHEST_PEAK = 0.98
PIECE_SECONDS = 0.02


def playable(audio: Audio) -> bytes:
    """A WAV file. Pauses do not count towards the level."""
    if len(audio.samples) == 0:
        raise AsrlabError("This sound has no samples. Give a longer one.")
    samples = audio.samples - audio.samples.mean()
    size = min(len(samples), max(1, round(PIECE_SECONDS * audio.rate)))
    powers = (samples[: len(samples) // size * size].reshape(-1, size) ** 2).mean(axis=1)
    level = np.sqrt(powers[powers >= powers.max() / 1000].mean())
    gain = min(LEVEL / level, HIGHEST_PEAK / np.abs(samples).max()) if level > 1e-10 else 0
    return wav_bytes(Audio(gain * samples, audio.rate))
