"""An endless supply of altered speech, made from aligned recordings, for a network to practise on.

It has sentences, words cut out of them, digit strings joined from such words, blends of a digit
with another word, and noises. Each gets a new voice, pace, room and microphone, and parts of its
spectrogram are hidden.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import fft

from asrlab._arrays import Integers, runs
from asrlab.corpora import DIGITS
from asrlab.corpora.augmentation import babble, no_speech, noise
from asrlab.decoding.graph import BACKGROUND, SILENCE, Expansion
from asrlab.features import FrontEnd
from asrlab.features.cepstrum import cosines
from asrlab.features.front_end import RELATIVE_FLOOR, RELATIVE_WEIGHT
from asrlab.features.mel import corner_frequencies, triangles
from asrlab.models.network import Numbers
from asrlab.recognizer.examples import Example
from asrlab.recognizer.model import Model

RATE, SIZE, HOP, LABEL_HOP = 16000, 512, 320, 160  # samples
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
VOCABULARY = (*DIGITS, "oh")
EITHER = "<either>"  # a word that sounds like a digit, and may be heard as one
KINDS = (*VOCABULARY, SILENCE, BACKGROUND, EITHER)
SOUNDS_LIKE = {"to": "two", "too": "two", "for": "four", "won": "one", "ate": "eight", "o": "oh"}
PAUSE_STATE = 1
SHORTEST_LONE_WORD = 22  # labels. A shorter word is too slurred to pass for a lone one.
LONGEST_PAUSE = 0.3  # seconds
# How many of each make a pass, of about five hours.
PORTIONS = {
    ("speechocean762", "whole"): 1150,
    ("speechocean762", "string"): 250,
    ("speechocean762", "digit"): 900,
    ("speechocean762", "other"): 3000,
    ("speechocean762", "blend"): 700,
    ("speechocean762", "joined"): 250,
    ("an4", "whole"): 600,
    ("an4", "digit"): 1500,
    ("an4", "other"): 1200,
    ("an4", "blend"): 600,
    ("an4", "joined"): 200,
    ("fsdd", "whole"): 1100,
    ("fsdd", "joined"): 100,
    ("speech_commands", "whole"): 2400,
    ("speech_commands", "joined"): 100,
    ("speech_commands", "blend"): 200,
    ("noise", "whole"): 600,
    ("noise", "babble"): 120,
}
# Frequencies are multiplied by these. FSDD and AN4 are mostly men, and the others have children.
WARPS = {"fsdd": (0.9, 1.35), "an4": (0.88, 1.3), "speech_commands": (0.88, 1.22)}
USUAL_WARPS = (0.8, 1.14)
CLEAN_SHARE, ROOM_SHARE, NOISE_SHARE, CLIPPED_SHARE, NARROW_SHARE = 0.12, 0.45, 0.8, 0.08, 0.2
SAME_DIGIT_SHARE = 0.2  # of the blends
NOISE_RANGE = (5, 40)  # decibels below the speech
READERS = (8, 20)  # in a babble. Among fewer, one could be followed.


class Clip(NamedTuple):
    """`labels` has a row for each 10 ms: the density, and the word's number in `KINDS`."""

    samples: Numbers
    labels: Integers
    corpus: str


class Exercise(NamedTuple):
    """`labels` has a row for each frame. `group` is its number in `PORTIONS`."""

    frames: Numbers
    labels: Integers
    group: int


def pause(count: int) -> Integers:
    return np.tile([PAUSE_STATE, KINDS.index(SILENCE)], (count, 1))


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


class Practice:
    def __init__(
        self, model: Model, examples: Sequence[Example], random: np.random.Generator
    ) -> None:
        """An example's `speaker` names its corpus. Call `label` before anything else."""
        self.examples, self.random = examples, random
        self.phones = np.array(model.inventory.phones)[model.tree.phones]  # of each density
        self.digits = {way: word for word in VOCABULARY for way in model.inventory.lexicon[word]}
        self.crowd = [example.audio for example in examples]
        self.sounds = [sound.samples.astype(np.float32) for sound in self.crowd]
        self.hisses = [
            noise(4 * RATE, RATE, random, self.crowd).astype(np.float32) for _ in range(600)
        ]
        self.rooms = [self._room() for _ in range(500)]

    def label(self, alignments: Sequence[tuple[Expansion, Integers]], densities: Integers) -> None:
        """Take each example's transcript and its state every 10 ms, and each context's density."""
        self.pools = defaultdict[tuple[str, str], list[Clip]](list)
        self.by_vowel = defaultdict[tuple[str, str], list[Clip]](list)
        self.pauses: list[Numbers] = []
        for example, samples, (transcript, states) in zip(
            self.examples, self.sounds, alignments, strict=True
        ):
            corpus, labels = example.speaker, pause(len(states))
            labels[:, 0] = densities[transcript.graph.density[states]]
            self.pools[corpus, "whole"].append(Clip(samples, labels, corpus))
            if {*example.words} <= {*VOCABULARY}:
                self.pools[corpus, "string"].append(Clip(samples, labels, corpus))
            for a, b in runs(transcript.owners[states]):
                word = transcript.word_of(states[a])
                own = samples[a * LABEL_HOP : (b + 1) * LABEL_HOP]
                if word == SILENCE:
                    if corpus == "speech_commands" and b - a > 20 and own[800:-800].std() > 1e-5:
                        self.pauses.append(own[800:-800] / own[800:-800].std())
                    continue
                kind = word if word in VOCABULARY else EITHER if word in SOUNDS_LIKE else BACKGROUND
                labels[a:b, 1] = KINDS.index(kind)
                cut, alone = labels[a:b].copy(), SOUNDS_LIKE.get(word, kind)
                cut[:, 1] = KINDS.index(alone)
                if b - a >= SHORTEST_LONE_WORD * (1.5 if kind == EITHER else 1):
                    name = "other" if alone == BACKGROUND else alone
                    self.pools[corpus, name].append(Clip(own, cut, corpus))
                    if len(vowels := self._vowels(cut)) <= 2:
                        for vowel in vowels:
                            self.by_vowel[corpus, vowel].append(Clip(own, cut, corpus))

    def _vowels(self, labels: Integers) -> dict[str, int]:
        """The middle of each vowel."""
        phones = self.phones[labels[:, 0]]
        return {phones[a]: (a + b) // 2 for a, b in runs(phones) if phones[a][0] in "aeiou"}

    def one_pass(self) -> Iterator[Exercise]:
        groups = np.repeat(np.arange(len(PORTIONS)), list(PORTIONS.values()))
        for group in self.random.permutation(groups).tolist():
            corpus, form = list(PORTIONS)[group]
            clip = self._drawn(corpus, form)
            yield Exercise(*self._altered(clip, is_cut=form in ("digit", "other", "blend")), group)

    def _any(self, items: list[Numbers]) -> Numbers:
        return items[self.random.integers(len(items))]

    def _drawn(self, corpus: str, form: str) -> Clip:
        if form == "babble":
            return self._babble()
        if corpus == "noise":
            samples = no_speech(RATE, self.random, self.crowd).samples.astype(np.float32)
            return Clip(samples, pause(len(samples) // LABEL_HOP), corpus)
        if form == "joined":
            return self._joined(corpus)
        if form == "blend":
            return self._blend(corpus)
        if form == "digit":  # Each is as likely as any other, but for "oh", which is rarer.
            words = [word for word in (*DIGITS, *VOCABULARY) if self.pools[corpus, word]]
            form = words[self.random.integers(len(words))]
        pool = self.pools[corpus, form]
        return pool[self.random.integers(len(pool))]

    def _babble(self) -> Clip:
        """Many people read at once, and none stands out."""
        random, count = self.random, int(self.random.integers(100, 300))
        corpus = str(random.choice(["an4", "speechocean762"]))
        voices = [self._drawn(corpus, "whole").samples for _ in range(random.integers(*READERS))]
        samples = babble(voices, count * LABEL_HOP, random).astype(np.float32)
        return Clip(samples, pause(count), "noise")

    def _joined(self, corpus: str) -> Clip:
        sounds, labels = [], []
        for _ in range(self.random.integers(2, 6)):
            word = self._drawn(corpus, "digit")
            gap = int(self.random.integers(25)) if self.random.random() < 0.5 else 0
            own = word.samples[: len(word.labels) * LABEL_HOP]
            own = own / (own.std() + 1e-9) * 10 ** self.random.normal(0, 0.12)
            sounds.append(np.pad(own, (0, (len(word.labels) + gap) * LABEL_HOP - len(own))))
            labels += [word.labels, pause(gap)]
        return Clip(np.concatenate(sounds), np.concatenate(labels), corpus)

    def _blend(self, corpus: str) -> Clip:
        """Half a digit and half a word with the same vowel, such as "fix" from "fish" and "six".

        The corpora have few such near misses. Some blends are digits, so that the seam is no clue.
        """
        random, digit = self.random, self._drawn(corpus, "digit")
        vowel = str(random.choice(list(self._vowels(digit.labels))))
        pool = self.by_vowel[corpus, vowel]
        if random.random() < SAME_DIGIT_SHARE:
            pool = [one for one in pool if one.labels[0, 1] == digit.labels[0, 1]]
        other = pool[random.integers(len(pool))] if pool else digit
        first, second = (digit, other) if random.random() < 0.5 else (other, digit)
        a, b = (self._vowels(one.labels)[vowel] for one in (first, second))
        if a + len(second.labels) - b < SHORTEST_LONE_WORD:
            return digit
        start, end = first.samples[: (a + 1) * LABEL_HOP], second.samples[b * LABEL_HOP :]
        end = end * start[-2 * LABEL_HOP :].std() / (end[: 2 * LABEL_HOP].std() + 1e-9)
        way = np.linspace(0, 1, LABEL_HOP, dtype=np.float32)
        seam = (1 - way) * start[-LABEL_HOP:] + way * end[:LABEL_HOP]
        labels = np.vstack([first.labels[:a], second.labels[b:]])
        phones = self.phones[labels[:, 0]]
        word = self.digits.get(tuple(phones[n] for n, _ in runs(phones)), BACKGROUND)
        labels[:, 1] = KINDS.index(word)
        return Clip(np.concatenate([start[:-LABEL_HOP], seam, end[LABEL_HOP:]]), labels, corpus)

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

    def _altered(self, clip: Clip, is_cut: bool) -> tuple[Numbers, Integers]:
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
