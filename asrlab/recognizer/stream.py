"""Recognize sound while it arrives (chapters 00 and 13)."""

from dataclasses import replace
from itertools import takewhile

import numpy as np

from asrlab._support.arrays import Seconds
from asrlab.audio import Audio
from asrlab.decoding.graph import BACKGROUND
from asrlab.errors import AsrlabError
from asrlab.features._voices import voice_frames
from asrlab.features.endpoints import LONGEST_STEADY_WORD_FRAMES, band_levels
from asrlab.features.frames import FRAME_LENGTH, FRAME_STEP
from asrlab.models.ngrams import Words
from asrlab.recognizer.model import Model
from asrlab.recognizer.pipeline import decode
from asrlab.recognizer.results import HeardWord, Joiner, Recognition
from asrlab.recognizer.segmentation import MARGIN, Segmenter, speech_in

LEAST_NEWS: Seconds = 0.05  # of new sound, before the guess is brought up to date
NEWS_A_SECOND: Seconds = 0.015  # The same for each second that is held, since all that is analysed.
FIRST_GUESS: Seconds = (LONGEST_STEADY_WORD_FRAMES + 3) * FRAME_STEP  # Less could be steady noise.
LONGEST_TAIL: Seconds = 1.0  # of the pause after the last speech, in which rivals can die out
LOOSE_FRAMES = 3  # The last ones may still change, as resampling looks ahead.
MOST_DRIFT = 0.3  # standard deviations


class Stream:
    """Get one from `Recognizer.stream`.

    A front end measures each frame against the whole segment: its loudest frame, or its mean. So
    a segment is decoded for good only once it is whole. Until then a `Draft` makes guesses.
    """

    def __init__(self, model: Model) -> None:
        self._model, self._segmenter = model, Segmenter(model.front_end.rate)
        self._joiner = Joiner(False, 0, model.settings.reject)
        self._whole = self._so_far = Recognition(())
        self._drafts: list[Draft] = []  # one for each voice that is held
        self._levels = np.empty(0)  # of the frames that are held
        self._guessed, self._is_finished = 0.0, False

    def push(self, audio: Audio) -> Recognition:
        """Take a piece of any length, and give everything that has been heard so far."""
        if self._is_finished:
            raise AsrlabError("This stream is finished. Start another with Recognizer.stream.")
        held, start = self._segmenter, self._segmenter.start
        segments = list(held.push(audio))
        if held.start > start:
            self._whole = self._joiner.join(decode(self._model, segments, False))
            self._so_far, self._drafts, self._levels = self._whole, [], np.empty(0)
        length, news = held.end - held.start, held.end - self._guessed
        if length >= FIRST_GUESS and news >= max(LEAST_NEWS, NEWS_A_SECOND * length):
            self._guessed, self._so_far = held.end, self._guess()
        return self._so_far

    def finish(self) -> Recognition:
        """What `Recognizer.recognize` gives for all the pieces in a row."""
        if not self._is_finished:
            self._whole = self._joiner.join(decode(self._model, self._segmenter.finish(), False))
            self._drafts, self._is_finished = [], True
        return self._whole

    @property
    def rivals(self) -> list[tuple[Words, float]]:
        """Internal: the hypotheses about the last segment, best first, with their shares."""
        return self._drafts[-1].rivals if self._drafts else []

    def _guess(self) -> Recognition:
        sound, known = self._segmenter.held(), self._levels[:-LOOSE_FRAMES]
        self._levels = np.concatenate([known, band_levels(sound, len(known))])
        drafts, heard = [], self._whole
        for frames in voice_frames(sound, self._levels):
            if found := speech_in(sound, self._levels, frames):
                start, speech = found
                tail = start + speech.duration + LONGEST_TAIL - MARGIN
                end = min(tail, frames.stop * FRAME_STEP + FRAME_LENGTH)
                drafts.append(self._followed(sound, start, end))
                heard = drafts[-1].after(heard, self._segmenter.start)
        self._drafts = drafts
        return heard

    def _followed(self, sound: Audio, start: Seconds, end: Seconds) -> "Draft":
        """A draft that has heard from `start` to `end`. An old one goes on, if it still can."""
        for draft in self._drafts:
            if abs(draft.start - start) <= MARGIN / 2 and draft.follow(sound, end):
                return draft
        draft = Draft(self._model, start)
        draft.follow(sound, end)
        return draft


class Draft:
    """A search that keeps up with the sound from `start` on."""

    def __init__(self, model: Model, start: Seconds) -> None:
        self.model, self.start = model, start
        self.search = model.decoder(isolated=False, pruned=True).start()
        self.rivals: list[tuple[Words, float]] = []
        self._used = np.empty((0, 0))

    def follow(self, sound: Audio, end: Seconds) -> bool:
        """Pass the tokens over the new frames. Refuse if the old ones now look different."""
        frames, done = self.model.front_end(sound.cut(self.start, end)), self.search.frames
        both = min(done, len(frames))
        drift = abs(frames[:both] - self._used[:both]).mean(axis=0) if both else 0.0
        if (drift > MOST_DRIFT * frames.std(axis=0)).any():
            return False
        ready, first = len(frames) - self.model.reach, max(0, done - self.model.memory)
        if ready > done:  # The last frames have to wait for their neighbours.
            self.search.push_scores(self.model.scores(frames[first:])[done - first : ready - first])
            self._used = np.vstack([self._used, frames[done:ready]]) if done else frames[:ready]
        return True

    def after(self, whole: Recognition, offset: Seconds) -> Recognition:
        """The best hypothesis, after the whole segments.

        A word's confidence is the share of the hypotheses that agree up to it. If all do, it is
        settled: no token could lead to another word there.
        """
        if not (hypotheses := self.search.hypotheses()):
            return whole
        best, top = hypotheses[0]
        strings = [tuple(one.word for one in times) for times, _ in hypotheses]
        shares = np.exp([self.model.path_scale * (score - top) for _, score in hypotheses])
        shares /= shares.sum()
        self.rivals = list(zip(strings, shares.tolist(), strict=True))
        agreed = np.array([shared_start(strings[0], other) for other in strings])
        start = offset + self.start
        heard = [
            HeardWord(
                one.word,
                round(start + one.start, 6),
                round(start + one.end, 6),
                min(1.0, float(shares[agreed > n].sum())),
            )
            for n, one in enumerate(best)
        ]
        return replace(
            whole,
            times=(*whole.times, *(one for one in heard if one.word != BACKGROUND)),
            background=(*whole.background, *(one for one in heard if one.word == BACKGROUND)),
            unsettled=sum(one.word != BACKGROUND for one in heard[agreed.min() :]),
        )


def shared_start(first: Words, second: Words) -> int:
    """How many words two strings have in common, before they part."""
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(first, second, strict=False))))
