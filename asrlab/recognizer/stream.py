"""Recognize sound while it arrives (chapters 00 and 13)."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from asrlab._support.arrays import Floats, Seconds
from asrlab.audio import Audio
from asrlab.decoding.graph import BACKGROUND
from asrlab.errors import AsrlabError
from asrlab.features._voices import voice_frames
from asrlab.features.endpoints import LONGEST_STEADY_WORD_FRAMES, band_levels
from asrlab.features.frames import FRAME_LENGTH, FRAME_STEP
from asrlab.models.ngrams import Words
from asrlab.recognizer.confidence import as_heard
from asrlab.recognizer.model import Model
from asrlab.recognizer.pipeline import decode
from asrlab.recognizer.results import Joiner, Recognition
from asrlab.recognizer.segmentation import MARGIN, Segment, Segmenter, speech_in

LEAST_NEWS: Seconds = 0.05  # of new sound, before the guess is brought up to date
NEWS_A_SECOND: Seconds = 0.015  # The same for each second that is held, since all that is analysed.
FIRST_GUESS: Seconds = (LONGEST_STEADY_WORD_FRAMES + 3) * FRAME_STEP  # Less could be steady noise.
LONGEST_TAIL: Seconds = 1.0  # of the pause after the last speech, in which rivals can die out
LOOSE_FRAMES = 3  # The last ones may still change, as resampling looks ahead.
MOST_DRIFT = 0.3  # standard deviations


class Stream:
    """Recognizes sound while it arrives in pieces (chapters 00 and 13).

    Get one from `Recognizer.stream`. A front end measures each frame against the whole segment:
    its loudest frame, or its mean. So a segment is decoded for good only once it is whole. Until
    then, the stream makes guesses.

    Examples:
        >>> from asrlab import corpora
        >>> from asrlab.recognizer import Recognizer
        >>> sound = corpora.synthetic_audio("john/string_5")
        >>> stream = Recognizer.load("digits").stream()
        >>> stream.push(sound.cut(0, 0.2)).text  # It is too early for a guess.
        ''
        >>> so_far = stream.push(sound.cut(0.2, sound.duration))
        >>> stream.finish().text
        'one six one eight zero'
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._segmenter = Segmenter(model.front_end.rate)
        self._joiner = Joiner(isolated=False, count=0, reject=model.settings.reject)
        self._whole = Recognition(())  # the words of the segments that have ended
        self._so_far = self._whole  # those, and the guesses after them
        self._drafts: list[Draft] = []  # one for each voice that is held
        self._levels = np.empty(0)  # of the frames that are held
        self._guessed: Seconds = 0.0  # how much sound had come at the last guess
        self._is_finished = False

    def push(self, audio: Audio) -> Recognition:
        """Take the next piece of sound.

        Args:
            audio: A piece of any length. All the pieces must have the same sampling rate.

        Returns:
            Everything that has been heard so far. Its last `unsettled` words are still guesses.
        """
        if self._is_finished:
            raise AsrlabError("This stream is finished. Start another with Recognizer.stream.")
        old_start = self._segmenter.start
        segments = list(self._segmenter.push(audio))
        was_cut = self._segmenter.start > old_start
        if was_cut:
            self._decode_for_good(segments)
        if self._is_guess_due():
            self._so_far = self._guess()
            self._guessed = self._segmenter.end
        return self._so_far

    def finish(self) -> Recognition:
        """End the stream, which then takes no more pieces.

        Returns:
            Exactly what `Recognizer.recognize` gives for all the pieces in a row.
        """
        if not self._is_finished:
            self._decode_for_good(self._segmenter.finish())
            self._is_finished = True
        return self._whole

    @property
    def rivals(self) -> list[tuple[Words, float]]:
        """Internal: the hypotheses about the last segment, best first, with their shares."""
        return self._drafts[-1].rivals if self._drafts else []

    def _decode_for_good(self, segments: Iterable[Segment]) -> None:
        """Put the words of whole segments in place of the guesses."""
        decoded = decode(self._model, segments, isolated=False)
        self._whole = self._joiner.join(decoded)
        self._so_far = self._whole
        self._drafts = []
        self._levels = np.empty(0)

    def _is_guess_due(self) -> bool:
        held = self._segmenter.end - self._segmenter.start
        news = self._segmenter.end - self._guessed
        return held >= FIRST_GUESS and news >= max(LEAST_NEWS, NEWS_A_SECOND * held)

    def _guess(self) -> Recognition:
        sound = self._segmenter.held()
        known_levels = self._levels[:-LOOSE_FRAMES]
        new_levels = band_levels(sound, len(known_levels))
        self._levels = np.concatenate([known_levels, new_levels])

        drafts = []
        heard = self._whole
        for frames in voice_frames(sound, self._levels):
            found = speech_in(sound, self._levels, frames)
            if found is None:
                continue
            start, speech = found
            tail_end = start + speech.duration + LONGEST_TAIL - MARGIN
            voice_end = frames.stop * FRAME_STEP + FRAME_LENGTH
            draft = self._followed(sound, start, min(tail_end, voice_end))
            heard = draft.after(heard, self._segmenter.start)
            drafts.append(draft)
        self._drafts = drafts
        return heard

    def _followed(self, sound: Audio, start: Seconds, end: Seconds) -> "Draft":
        """A draft that has heard from `start` to `end`. An old one goes on, if it still can."""
        for draft in self._drafts:
            starts_nearby = abs(draft.start - start) <= MARGIN / 2
            if starts_nearby and draft.follow(sound, end):
                return draft
        draft = Draft(self._model, start)
        draft.follow(sound, end)
        return draft


class Draft:
    """A search that keeps up with the sound from `start` on."""

    def __init__(self, model: Model, start: Seconds) -> None:
        self.model = model
        self.start = start
        self.search = model.decoder(isolated=False, pruned=True).start()
        self.rivals: list[tuple[Words, float]] = []
        self._used = np.empty((0, 0))  # the frames that the search has taken

    def follow(self, sound: Audio, end: Seconds) -> bool:
        """Pass the tokens over the new frames. Refuse if the old ones now look different."""
        frames = self.model.front_end(sound.cut(self.start, end))
        if self._have_drifted(frames):
            return False
        done = self.search.frames
        ready = len(frames) - self.model.reach  # The last frames wait for their neighbours.
        if ready > done:
            first = max(0, done - self.model.memory)  # The scores also depend on earlier frames.
            scores = self.model.scores(frames[first:])
            self.search.push_scores(scores[done - first : ready - first])
            new_frames = frames[done:ready]
            self._used = np.vstack([self._used, new_frames]) if done > 0 else new_frames
        return True

    def _have_drifted(self, frames: Floats) -> bool:
        """Whether the later sound has moved the frames that the search has already taken."""
        common = min(self.search.frames, len(frames))
        if common == 0:
            return False
        drift = abs(frames[:common] - self._used[:common]).mean(axis=0)
        allowed = MOST_DRIFT * frames.std(axis=0)
        return bool((drift > allowed).any())

    def after(self, whole: Recognition, offset: Seconds) -> Recognition:
        """The best hypothesis, after the whole segments.

        A word's confidence is the share of the hypotheses that agree up to it. If all do, it is
        settled: no token could lead to another word there.
        """
        hypotheses = self.search.hypotheses()
        if not hypotheses:
            return whole
        best, best_score = hypotheses[0]
        strings = [tuple(timed.word for timed in times) for times, _ in hypotheses]
        odds = np.exp([self.model.path_scale * (score - best_score) for _, score in hypotheses])
        shares = odds / odds.sum()
        self.rivals = list(zip(strings, shares.tolist(), strict=True))

        # For how many words does each hypothesis agree with the best?
        agreed = np.array([shared_start(strings[0], string) for string in strings])
        heard = []
        for position, timed in enumerate(best):
            support = float(shares[agreed > position].sum())
            confidence = min(1.0, support)  # Rounding can take a sum just over 1.
            heard.append(as_heard(timed, offset + self.start, confidence))

        words = [one for one in heard if one.word != BACKGROUND]
        background = [one for one in heard if one.word == BACKGROUND]
        settled = agreed.min()
        unsettled = [one for one in heard[settled:] if one.word != BACKGROUND]
        return replace(
            whole,
            times=(*whole.times, *words),
            background=(*whole.background, *background),
            unsettled=len(unsettled),
        )


def shared_start(first: Words, second: Words) -> int:
    """How many words two strings have in common, before they part."""
    shorter = min(len(first), len(second))
    for position in range(shorter):
        if first[position] != second[position]:
            return position
    return shorter
