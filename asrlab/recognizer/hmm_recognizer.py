"""A front end, acoustic and language models, and a search, as one object (chapter 14)."""

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from asrlab._support.arrays import Floats, choose
from asrlab._support.words import spoken_words
from asrlab.audio.sound import Audio, require_audio
from asrlab.decoding.lexicon import Entries
from asrlab.errors import AsrlabError
from asrlab.features import FrontEnd
from asrlab.models import Hmm, NgramModel
from asrlab.models.adaptation import fit_transform
from asrlab.models.ngrams import Words
from asrlab.recognizer import _model_file
from asrlab.recognizer._examples import ExampleLike
from asrlab.recognizer.alignment import Alignment, align_segments, require_alignable
from asrlab.recognizer.confidence import phone_posteriors
from asrlab.recognizer.model import Model
from asrlab.recognizer.phones import Inventory
from asrlab.recognizer.pipeline import recognize_segments
from asrlab.recognizer.results import Recognition, joined
from asrlab.recognizer.scorers import Hybrid
from asrlab.recognizer.segmentation import voice_segments
from asrlab.recognizer.settings import Recipe, SearchSettings
from asrlab.recognizer.stream import Stream
from asrlab.recognizer.training import train_model


class Recognizer:
    """Get one from `Recognizer.load` or `Recognizer.train`. It never changes: `changed` and
    `with_words` give new ones.

    >>> from asrlab.corpora import synthetic_audio
    >>> Recognizer.load().recognize(synthetic_audio("john/string_5")).text
    'one six one eight zero'
    """

    def __init__(self, parts: Model) -> None:
        if not isinstance(parts, Model):
            raise AsrlabError("Make a recognizer with Recognizer.load or Recognizer.train.")
        self.model = parts  # Internal: for the widget that draws its stages.

    def __repr__(self) -> str:
        kind = type(self.model.scorer).__name__.lower()
        sizes = f"{len(self.words)} words, {len(self.phones)} phones, {self.model.tree.densities}"
        return f"Recognizer({sizes} densities, {kind})"

    @classmethod
    def load(cls, model: str | os.PathLike[str] = "digits") -> "Recognizer":
        """Open a saved file, or one of the shipped models "digits" and "an4"."""
        return cls(_model_file.read(model))

    def save(self, path: str | os.PathLike[str]) -> None:
        _model_file.write(path, self.model)

    @classmethod
    def train(
        cls,
        examples: Iterable[ExampleLike],
        lexicon: Entries | None = None,
        recipe: Recipe | None = None,
        *,
        progress: bool = False,
    ) -> "Recognizer":
        """Learn from `Utterance`s, or from tuples of (audio, text) or (audio, text, speaker).

        Without a lexicon, each word gets a model of its own. An example that cannot be used is
        skipped, with a warning.
        """
        return cls(train_model(examples, lexicon, recipe or Recipe(), progress))

    @property
    def words(self) -> Words:
        return self.model.network.words

    @property
    def phones(self) -> Words:
        """Silence comes first."""
        return self.model.inventory.phones

    @property
    def lexicon(self) -> dict[str, list[Words]]:
        return {word: list(ways) for word, ways in self.model.inventory.lexicon.items()}

    @property
    def front_end(self) -> FrontEnd:
        return self.model.front_end

    @property
    def settings(self) -> SearchSettings:
        return self.model.settings

    @property
    def adapts(self) -> bool:
        return self.model.guide is not None

    def changed(
        self,
        *,
        language: NgramModel | None = None,
        language_weight: float | None = None,
        word_penalty: float | None = None,
        beam: float | None = None,
        reject: float | None = None,
        background_penalty: float | None = None,
    ) -> "Recognizer":
        """With another language model, or other `SearchSettings`.

        Only the words that are in both the language model and the lexicon can be heard.
        """
        if not isinstance(language, NgramModel | None):
            raise AsrlabError(f"The language is a {type(language).__name__}. Give an NgramModel.")
        if background_penalty and not self.model.background:
            raise AsrlabError(
                "This recognizer has no background to penalize. Train one with "
                "Recipe(background=True)."
            )
        knobs = {
            "language_weight": language_weight,
            "word_penalty": word_penalty,
            "beam": beam,
            "reject": reject,
            "background_penalty": background_penalty,
        }
        settings = replace(self.settings, **{k: v for k, v in knobs.items() if v is not None})
        language = language or self.model.language
        return Recognizer(replace(self.model, language=language, settings=settings))

    def with_words(self, lexicon: Entries) -> "Recognizer":
        """With more words, or new pronunciations, such as {"hello": "hh eh l ow"}."""
        added, old = Inventory.of(lexicon, self.phones).lexicon, self.model.language
        chance = -math.log(len(self.words) + 1)
        logs: dict[Words, float] = {(word,): chance for word in added}
        logs.update(old.logs)
        inventory = replace(self.model.inventory, lexicon={**self.lexicon, **added})
        new = (word for word in added if list(added[word]) != self.lexicon.get(word))
        language, unheard = NgramModel(logs, old.backoffs), self.model.unheard.union(new)
        return Recognizer(
            replace(self.model, inventory=inventory, language=language, unheard=unheard)
        )

    def recognize(
        self, audio: Audio, *, isolated: bool = False, alternatives: int = 0
    ) -> Recognition:
        """Hear any number of words or, if `isolated`, one at most. Silence and noise give none.

        So does other speech, if the model has a background and the word is not `isolated`.
        """
        segments = recognize_segments(self.model, audio, isolated)
        return joined(segments, isolated, alternatives, self.settings.reject)

    def stream(self) -> Stream:
        """Recognize sound that comes in pieces: `push` each, and then `finish`."""
        return Stream(self.model)

    def recognize_speaker(
        self, sounds: Iterable[Audio], *, isolated: bool = False
    ) -> list[Recognition]:
        """Recognize one speaker's recordings, adapt to what was heard, and recognize them again."""
        if self.model.guide is None:
            raise AsrlabError("This recognizer cannot adapt. Train one with Recipe(adapts=True).")
        sounds = list(sounds)
        first = (one for sound in sounds for one in recognize_segments(self.model, sound, isolated))
        if not (heard := [(one.frames, one.densities) for one in first]):
            return [Recognition(()) for _ in sounds]
        frames, densities = map(np.concatenate, zip(*heard, strict=True))
        transform = fit_transform(frames, densities, self.model.guide)
        again = (recognize_segments(self.model, sound, isolated, transform) for sound in sounds)
        return [joined(segments, isolated, 0, self.settings.reject) for segments in again]

    def align(self, audio: Audio, text: str | Sequence[str]) -> Alignment:
        """Find when each word and phone of a known transcript was said."""
        require_audio(audio)
        require_alignable(audio.duration)
        segments = voice_segments(audio.resample(self.front_end.rate)) or [(0.0, audio)]
        inventory = self.model.inventory
        transcript = inventory.transcript(spoken_words(text, inventory.lexicon))
        spoken = sum(speech.duration for _, speech in segments)
        require_alignable(spoken, spoken / self.model.step * transcript.states)
        return align_segments(self.model, transcript, segments, audio.duration)

    def decision_tree(self, phone: str, state: int = 1) -> str:
        """The questions that tie state 1, 2 or 3 of a phone, as text. # is the edge of a word."""
        roots = dict(zip(self.phones, self.model.tree.roots, strict=True))
        states = choose(roots, phone, "phone")
        if state not in range(1, len(states) + 1):
            raise AsrlabError(f"A phone has no state {state!r}. Give 1, 2 or 3.")
        return "\n".join(self.model.tree.lines(states[int(state) - 1], ["#", *self.phones[1:]]))

    @property
    def phone_models(self) -> dict[str, Hmm]:
        """An HMM for each of `phones`, whatever its context. They observe `phone_scores`."""
        alone = replace(self.model.inventory, lexicon={one: [(one,)] for one in self.phones[1:]})
        return alone.word_models(self.model.tree, self.phones[1:])

    def phone_scores(self, audio: Audio) -> Floats:
        """The scores of the speech in a recording, with a row for each frame."""
        require_audio(audio)
        if not (segments := voice_segments(audio.resample(self.front_end.rate))):
            raise AsrlabError("The recording holds no speech. Check the microphone, and try again.")
        scores = [self.model.scorer.scores(self.front_end(speech)) for _, speech in segments]
        return self.model.tree.with_pooled(np.vstack(scores))

    def phone_posteriors(self, audio: Audio) -> Floats:
        """The probability of each of `phones` at each frame, from the acoustic model alone."""
        scorer, frames = self.model.scorer, self.front_end(audio)
        scores = (
            scorer.network.log_posteriors(frames)
            if isinstance(scorer, Hybrid)
            else scorer.scores(frames)
        )
        return phone_posteriors(scores, self.model.tree.phones, self.model.frame_scale)


def require_recognizer(recognizer: object) -> None:
    if not isinstance(recognizer, Recognizer):
        raise AsrlabError(f"This is a {type(recognizer).__name__}. Give a Recognizer.")
