"""Give a clip a new voice, pace, room and microphone, and hide parts of its spectrogram."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import fft

from asrlab._arrays import Integers
from asrlab.audio import Audio
from asrlab.corpora.augmentation import noise
from asrlab.decoding.graph import SILENCE
from asrlab.features import FrontEnd
from asrlab.features.cepstrum import cosines
from asrlab.features.front_end import RELATIVE_FLOOR, RELATIVE_WEIGHT
from asrlab.features.mel import corner_frequencies, triangles
from asrlab.models.network import Numbers
from data.recipes.clips import KINDS, LABEL_HOP, Clip, pause
from data.recipes.sources import RATE

SIZE, HOP = 512, 320  # samples
FILTERS, LOW, HIGH, DYNAMIC_RANGE = 32, 100, 7000, 65
FRONT_END = FrontEnd(
    frame_length=SIZE / RATE,
    frame_step=HOP / RATE,
    filters=FILTERS,
    low=LOW,
    high=HIGH,
    dynamic_range=DYNAMIC_RANGE,
    coefficients=24,
    level="relative",
)
LONGEST_PAUSE = 0.3  # seconds
# Frequencies are multiplied by these. FSDD and AN4 are mostly men, and the others have children.
WARPS = {"fsdd": (0.9, 1.35), "an4": (0.88, 1.3), "speech_commands": (0.88, 1.22)}
USUAL_WARPS = (0.8, 1.14)
CLEAN_SHARE, ROOM_SHARE, NOISE_SHARE, CLIPPED_SHARE, NARROW_SHARE = 0.12, 0.45, 0.8, 0.08, 0.2
NOISE_RANGE = (5, 40)  # decibels below the speech


@cache
def warped_filters(warp: float) -> Numbers:
    corners = corner_frequencies(RATE, FILTERS, LOW, HIGH, "mel") / warp
    return triangles(corners * SIZE / RATE, SIZE // 2 + 1).astype(np.float32)


def band_powers(samples: Numbers, firsts: Integers, warp: float) -> Numbers:
    """With `cepstra`, this is `FRONT_END`, but its frames and filters can be moved."""
    emphasized = samples - samples.mean()
    emphasized[1:] -= FRONT_END.preemphasis * emphasized[:-1]
    frames = np.lib.stride_tricks.sliding_window_view(emphasized, SIZE)[firsts]
    spectra = fft.rfft(frames * np.hamming(SIZE).astype(np.float32))
    return np.asarray((spectra.real**2 + spectra.imag**2) @ warped_filters(warp))


def log_bands(powers: Numbers) -> Numbers:
    return np.asarray(np.log(powers + powers.max() * 10 ** (-DYNAMIC_RANGE / 10) + 1e-20))


def cepstra(logs: Numbers) -> Numbers:
    frames, level = logs @ cosines(FILTERS, FRONT_END.coefficients, FRONT_END.lifter), logs.mean(1)
    frames[:, 0] = RELATIVE_WEIGHT * np.maximum(level - level.max(), RELATIVE_FLOOR)
    return np.asarray(frames, np.float32)


class Alterations:
    def __init__(self, crowd: Sequence[Audio], pauses: Sequence[Numbers], seed: int) -> None:
        """The `crowd` makes babble, and `pauses` are the hiss of real microphones."""
        self.random, self.pauses = np.random.default_rng(seed), pauses
        self.hisses = [
            noise(4 * RATE, RATE, self.random, crowd).astype(np.float32) for _ in range(600)
        ]
        self.rooms = [self._room() for _ in range(500)]

    def _any(self, items: Sequence[Numbers]) -> Numbers:
        return items[int(self.random.integers(len(items)))]

    def _room(self) -> Numbers:
        """The direct sound, and echoes that die away. They may be dense or separate."""
        random = self.random
        decay = random.uniform(0.08, 0.7)
        time = np.arange(round(0.6 * decay * RATE)) / RATE
        echoes = random.standard_normal(len(time)) * 10 ** (-3 * time / decay)
        echoes *= random.random(len(time)) < 10 ** random.uniform(-1.5, 0.5)
        echoes *= 10 ** (-random.uniform(-2, 18) / 20) / np.linalg.norm(echoes)
        echoes[0] = 1
        return np.asarray(echoes / np.linalg.norm(echoes), np.float32)

    def _in_a_room(self, samples: Numbers, loudness: float) -> Numbers:
        random, count = self.random, len(samples)
        if random.random() < ROOM_SHARE:
            room = self._any(self.rooms)
            size = fft.next_fast_len(count + len(room), real=True)
            samples = fft.irfft(fft.rfft(samples, size) * fft.rfft(room, size), size)[:count]
        if random.random() < NOISE_SHARE:
            # With the hiss of Speech Commands' microphones, other corpora are harder to tell apart.
            hiss = self._any(self.pauses if random.random() < 0.4 else self.hisses)
            hiss = np.resize(np.roll(hiss, random.integers(len(hiss))), count)
            samples = samples + loudness * 10 ** (-random.uniform(*NOISE_RANGE) / 20) * hiss
        if random.random() < CLIPPED_SHARE:
            limit = random.uniform(0.15, 0.7) * float(np.abs(samples).max())
            samples = np.clip(samples, -limit, limit)
        return samples

    def _microphone(self) -> Numbers:
        """The gain of each band. Some lose the top, or else that would be a sign of FSDD."""
        random, bands = self.random, np.arange(FILTERS)
        decibels = np.interp(bands, np.linspace(0, FILTERS - 1, 8), random.normal(0, 4, 8))
        decibels += random.normal(0, 5) * (bands / FILTERS - 0.5) * 2
        if random.random() < 0.3:
            decibels -= random.uniform(2, 7) * np.maximum(random.uniform(0, 5) - bands, 0)
        if random.random() < NARROW_SHARE:
            decibels -= random.uniform(5, 30) * np.maximum(bands - random.uniform(22, 29), 0)
        return np.asarray(10 ** (decibels / 10))

    def _hide(self, logs: Numbers) -> None:
        """Bridge over a few bands and a few moments, so that no one clue is relied on."""
        random = self.random
        for lines, widest, count in [(logs.T, 6, 2), (logs, 3, 1 + len(logs) // 50)]:
            for width in random.integers(widest + 1, size=count):
                if 0 < width < len(lines) - 2:
                    a = random.integers(len(lines) - width - 1)
                    way = np.arange(width + 2)[:, None] / (width + 1)
                    lines[a : a + width + 2] = (1 - way) * lines[a] + way * lines[a + width + 1]

    def altered(self, clip: Clip, is_cut: bool) -> tuple[Numbers, Integers]:
        """Its frames, and their labels. A word that `is_cut` from a sentence has no pauses."""
        random = self.random
        is_clean = not is_cut and random.random() < CLEAN_SHARE
        # A word on its own is slower than in a sentence.
        pace = np.exp(random.uniform(-0.45, 0.1) if is_cut else random.uniform(-0.25, 0.28))
        has_pauses = clip.labels[0, 1] == clip.labels[-1, 1] == KINDS.index(SILENCE)
        is_padded = not is_clean and random.random() < (0.3 if has_pauses else 0.9)
        pads = (random.uniform(0, LONGEST_PAUSE * pace * is_padded, 2) * RATE).astype(int)
        samples = clip.samples - clip.samples.mean()
        if is_cut:  # A sudden end would click.
            fade = np.linspace(0, 1, random.integers(100, 900), dtype=np.float32)
            samples[-len(fade) :] *= fade[::-1]
            samples[:100] *= np.linspace(0, 1, 100, dtype=np.float32)
        loudness, samples = float(samples.std()), np.pad(samples, pads)
        samples = samples if is_clean else self._in_a_room(samples, loudness)

        most = int(2 * len(samples) / (HOP * pace))
        drift = np.interp(np.arange(most) / 8, np.arange(most), random.normal(0, 0.17, most))
        firsts = (np.cumsum(HOP * pace * np.exp(drift)) - HOP * pace * random.random()).astype(int)
        firsts = np.maximum(firsts[firsts <= len(samples) - SIZE], 0)
        warp = np.exp(random.uniform(*np.log(WARPS.get(clip.corpus, USUAL_WARPS))))
        powers = band_powers(samples, firsts, 1.0 if is_clean else round(float(warp), 2))
        logs = log_bands(powers if is_clean else powers * self._microphone())
        if random.random() < 0.7:
            self._hide(logs)
        rows = np.round((firsts - pads[0] + 56) / LABEL_HOP).astype(int)  # between frames' middles
        labels = np.vstack([clip.labels, pause(1)])[np.clip(rows, -1, len(clip.labels))]
        return cepstra(logs), labels
