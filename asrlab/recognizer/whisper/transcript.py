"""What Whisper wrote, where it listened, and so when each word was said."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Floats, Seconds
from asrlab.matching import DtwResult, StepPattern, dtw_from_distances
from asrlab.recognizer.results import HeardWord

STEP: Seconds = 0.02
ENGLISH = "en"
EACH_FRAME_ONCE = StepPattern([[(1, 1, 1)], [(1, 0, 1)]], name="each frame once")
FLOOR = 0.01  # of a token's strongest weight, below which all frames are equally far


class Choice(NamedTuple):
    """One step of the decoder: the token's bytes, and the likeliest tokens with their chances.

    The first of the `rivals` is the token itself. The end of the text has no bytes.
    """

    piece: bytes
    rivals: Sequence[tuple[str, float]]


@dataclass(frozen=True, eq=False)
class Transcript:
    """`listening[n, t]` is the attention on frame t while token n was chosen. A frame is 20 ms.

    `no_speech` is Whisper's own chance that nothing was said. A transcript `is_cut` if it was
    stopped before it had ended. `language` is a code such as "en", and `language_chance` is how
    likely Whisper found that, or 1 if it was told. No word's time reaches into the `pauses`.
    """

    choices: Sequence[Choice] = field(repr=False)
    listening: Floats = field(repr=False)
    no_speech: float
    is_cut: bool
    language: str = ENGLISH
    language_chance: float = 1.0
    pauses: Sequence[tuple[Seconds, Seconds]] = field(default=(), repr=False)

    @property
    def text(self) -> str:
        return b"".join(one.piece for one in self.choices).decode(errors="replace").strip()

    @property
    def sureness(self) -> float:
        """The mean log of the tokens' chances."""
        return float(np.mean([np.log(one.rivals[0][1]) for one in self.choices]))

    @cached_property
    def alignment(self) -> DtwResult:
        """A token is near the frames that it listened to. Each frame goes to one token."""
        strength = self.listening / self.listening.max(axis=1, keepdims=True)
        return dtw_from_distances(-np.log(np.maximum(strength, FLOOR)).T, EACH_FRAME_ONCE)

    @cached_property
    def times(self) -> list[HeardWord]:
        """A token that starts with a space starts a word, whose confidence is its least chance."""
        starts = STEP * np.searchsorted(self.alignment.path[:, 1], range(len(self.choices) + 1))
        words: list[list[int]] = []
        for n, (piece, _) in enumerate(self.choices):
            if piece.startswith(b" ") or (piece and not words):
                words.append([n])
            elif piece:
                words[-1].append(n)

        heard, end_before = [], 0.0
        for tokens in words:
            own = [self.choices[n] for n in tokens]
            spoken = [n for n in tokens if self.choices[n].piece.strip(b" .,?!")] or tokens
            text = b"".join(one.piece for one in own).decode(errors="replace").strip()
            start, end = starts[tokens[0]], starts[spoken[-1] + 1]
            if any(first < start and end_before < last for first, last in self.pauses):
                start = end_before  # A full stop that takes a pause often takes the next sound too.
            span = self._outside_pauses(start, end, spoken)
            heard.append(HeardWord(text, *span, min(one.rivals[0][1] for one in own)))
            end_before = end
        return heard

    def _outside_pauses(
        self, start: Seconds, end: Seconds, tokens: list[int]
    ) -> tuple[Seconds, Seconds]:
        """The path gives a pause to some word. That keeps the side to which it listened more."""
        attention = self.listening[tokens].sum(axis=0)

        def listened(side: tuple[Seconds, Seconds]) -> float:
            return float(attention[round(side[0] / STEP) : round(side[1] / STEP)].sum())

        for first, last in self.pauses:
            sides = [(start, min(end, first)), (max(start, last), end)]
            sides = [side for side in sides if side[0] < side[1]]
            start, end = max(sides, key=listened, default=(start, end))
        return round(float(start), 2), round(float(end), 2)
