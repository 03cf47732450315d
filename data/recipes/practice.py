"""An endless supply of altered speech, made from aligned recordings, for a network to practise on.

It has sentences, words cut out of them, digit strings joined from such words, sentences with digits
spliced in, blends of a digit with another word, and noises.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from asrlab._arrays import Integers, runs
from asrlab.corpora import DIGITS
from asrlab.corpora.augmentation import babble, no_speech
from asrlab.decoding.graph import BACKGROUND
from asrlab.models.network import Numbers
from data.recipes.alterations import Alterations
from data.recipes.clips import KINDS, LABEL_HOP, SHORTEST_LONE_WORD, Clip, Pools, pause
from data.recipes.sources import RATE, VOCABULARY

# How many of each make a pass, of about six hours.
PORTIONS = {
    ("speechocean762", "whole"): 1050,
    ("speechocean762", "string"): 250,
    ("speechocean762", "digit"): 900,
    ("speechocean762", "other"): 3000,
    ("speechocean762", "blend"): 700,
    ("speechocean762", "joined"): 250,
    ("speechocean762", "spliced"): 350,
    ("speechocean762", "grafted"): 600,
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
    ("flite", "whole"): 750,
    ("espeak-ng", "whole"): 300,
    ("noise", "whole"): 600,
    ("noise", "babble"): 120,
}
SAME_DIGIT_SHARE = 0.2  # of the blends
REPEAT_SHARE = 0.15  # of the digits that follow another
DECOY_SHARE, LONE_SHARE = 0.35, 0.6  # of the splices
MOST_NEIGHBOURS = 4  # words that are kept on each side of a splice
READERS = (8, 20)  # in a babble. Among fewer, one could be followed.

Item = TypeVar("Item")


class Exercise(NamedTuple):
    """`labels` has a row for each frame. `group` is its number in `PORTIONS`."""

    frames: Numbers
    labels: Integers
    group: int


class Practice:
    def __init__(self, pools: Pools, seed: int) -> None:
        """The exercises depend on nothing but these, so a training can resume at any pass."""
        self.pools, self.alterations = pools, Alterations(pools.crowd, pools.pauses, seed)
        self.random = self.alterations.random

    def one_pass(self, share: float) -> Iterator[Exercise]:
        """It has that share of each of the `PORTIONS`."""
        counts = [round(share * count) for count in PORTIONS.values()]
        for group in self.random.permutation(np.repeat(range(len(counts)), counts)).tolist():
            corpus, form = list(PORTIONS)[group]
            is_cut = form in ("digit", "other", "blend")
            yield Exercise(*self.alterations.altered(self._drawn(corpus, form), is_cut), group)

    def _any(self, items: Sequence[Item]) -> Item:
        return items[int(self.random.integers(len(items)))]

    def _drawn(self, source: str, form: str) -> Clip:
        """`source` is a corpus, or one of its speakers."""
        if form == "babble":
            return self._babble()
        if source == "noise":
            samples = no_speech(RATE, self.random, self.pools.crowd).samples.astype(np.float32)
            return Clip(samples, pause(len(samples) // LABEL_HOP), source)
        if form == "joined":
            return self._joined(self._digits(source, int(self.random.integers(2, 6))), pausing=0.5)
        if form == "blend":
            return self._blend(source)
        if form == "spliced":
            speaker = self._drawn(source, "digit").speaker
            return self._spliced(speaker, speaker)
        if form == "grafted":  # AN4 has far more digits, but no ordinary sentences.
            return self._spliced(source, self._drawn("an4", "digit").speaker)
        if form == "digit":  # Each is as likely as any other, but for "oh", which is rarer.
            form = self._any([one for one in (*DIGITS, *VOCABULARY) if self.pools.of[source, one]])
        return self._any(self.pools.of[source, form])

    def _babble(self) -> Clip:
        """Many people read at once, and none stands out."""
        random, count = self.random, int(self.random.integers(100, 300))
        corpus = str(random.choice(["an4", "speechocean762"]))
        voices = [self._drawn(corpus, "whole").samples for _ in range(random.integers(*READERS))]
        samples = babble(voices, count * LABEL_HOP, random).astype(np.float32)
        return Clip(samples, pause(count), "noise")

    def _digits(self, source: str, count: int) -> list[Clip]:
        words = [self._drawn(source, "digit")]
        while len(words) < count:
            is_repeat = self.random.random() < REPEAT_SHARE
            words.append(self._drawn(source, KINDS[words[-1].kind] if is_repeat else "digit"))
        return words

    def _joined(self, words: Sequence[Clip], pausing: float) -> Clip:
        """All are about equally loud, and the share `pausing` of them have a pause after."""
        sounds, labels = [], []
        for word in words:
            gap = int(self.random.integers(25)) if self.random.random() < pausing else 0
            own = word.samples[: len(word.labels) * LABEL_HOP]
            own = own / (own.std() + 1e-9) * 10 ** self.random.normal(0, 0.12)
            sounds.append(np.pad(own, (0, (len(word.labels) + gap) * LABEL_HOP - len(own))))
            labels += [word.labels, pause(gap)]
        return Clip(np.concatenate(sounds), np.concatenate(labels), words[0].speaker)

    def _spliced(self, host: str, donor: str) -> Clip:
        """Words of the `donor` between two words of a sentence by the `host`.

        Mostly they are digits. The rest are decoys, so that the seams are no clue.
        """
        random, sentence = self.random, self._drawn(host, "whole")
        count = 1 if random.random() < LONE_SHARE else int(random.integers(2, 6))
        words = self._digits(donor, count)
        if random.random() < DECOY_SHARE and self.pools.of[donor, "other"]:
            words = [self._drawn(donor, "other") for _ in range(min(count, 3))]
        edges = [0, *sentence.word_ends[:-1], len(sentence.labels)]
        place = random.integers(len(edges))
        before, after = random.integers(1, MOST_NEIGHBOURS + 1, 2)
        first, last = edges[max(place - before, 0)], edges[min(place + after, len(edges) - 1)]
        parts = [sentence.part(first, edges[place]), *words, sentence.part(edges[place], last)]
        return self._joined([one for one in parts if len(one.labels)], pausing=0.15)

    def _blend(self, corpus: str) -> Clip:
        """Half a digit and half a word with the same vowel, such as "fix" from "fish" and "six".

        The corpora have few such near misses. Some blends are digits, so that the seam is no clue.
        """
        random, digit = self.random, self._drawn(corpus, "digit")
        vowel = str(random.choice(list(self.pools.vowels(digit.labels))))
        pool = self.pools.by_vowel[corpus, vowel]
        if random.random() < SAME_DIGIT_SHARE:
            pool = [one for one in pool if one.kind == digit.kind]
        other = self._any(pool) if pool else digit
        first, second = (digit, other) if random.random() < 0.5 else (other, digit)
        a, b = (self.pools.vowels(one.labels)[vowel] for one in (first, second))
        if a + len(second.labels) - b < SHORTEST_LONE_WORD:
            return digit
        start, end = first.samples[: (a + 1) * LABEL_HOP], second.samples[b * LABEL_HOP :]
        end = end * start[-2 * LABEL_HOP :].std() / (end[: 2 * LABEL_HOP].std() + 1e-9)
        way = np.linspace(0, 1, LABEL_HOP, dtype=np.float32)
        seam = (1 - way) * start[-LABEL_HOP:] + way * end[:LABEL_HOP]
        labels = np.vstack([first.labels[:a], second.labels[b:]])
        phones = self.pools.phones[labels[:, 0]]
        word = self.pools.digits.get(tuple(phones[n] for n, _ in runs(phones)), BACKGROUND)
        labels[:, 1] = KINDS.index(word)
        return Clip(np.concatenate([start[:-LABEL_HOP], seam, end[LABEL_HOP:]]), labels, corpus)
