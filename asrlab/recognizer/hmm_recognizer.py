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
    """A whole speech recognizer that is built on HMMs (chapters 00 and 14).

    It holds a front end, an acoustic model, a lexicon, a language model and the settings of its
    search. Get one from `Recognizer.load` or `Recognizer.train`. It never changes: `changed` and
    `with_words` give new ones.

    Examples:
        >>> from asrlab import corpora
        >>> Recognizer.load("digits").recognize(corpora.synthetic_audio("john/string_5")).text
        'one six one eight zero'
    """

    def __init__(self, parts: Model) -> None:
        if not isinstance(parts, Model):
            raise AsrlabError("Make a recognizer with Recognizer.load or Recognizer.train.")
        self.model = parts  # Internal: for the widget that draws its stages.

    def __repr__(self) -> str:
        kind = type(self.model.scorer).__name__.lower()
        sizes = f"{len(self.words)} words, {len(self.phones)} phones"
        return f"Recognizer({sizes}, {self.model.tree.densities} densities, {kind})"

    @classmethod
    def load(cls, model: str | os.PathLike[str] = "digits") -> "Recognizer":
        """Open a saved recognizer, or one that comes with asrlab.

        Args:
            model: A file from `save` or `asrlab train`, or the name of a shipped model. "digits"
                hears digits, and "an4" hears the letters, numbers and commands of the AN4 corpus.
                A file with one of those names comes before the shipped model.

        Returns:
            The recognizer.

        Examples:
            >>> Recognizer.load("an4").lexicon["six"]
            [('s', 'ih', 'k', 's')]
        """
        return cls(_model_file.read(model))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole recognizer to one file, which `load` can open.

        Args:
            path: The file to write, usually with the suffix `.npz`. One that is already there is
                replaced.
        """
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
        """Learn a recognizer from recordings and their transcripts.

        The transcripts need no times. An example that cannot be used is skipped, with an
        `AsrlabWarning`.

        Args:
            examples: `Utterance`s, or tuples of `(audio, text)` or `(audio, text, speaker)`. The
                speech in each may last up to 60 seconds.
            lexicon: The pronunciation of each word, or a list of several, such as
                `{"six": "s ih k s"}`. Without a lexicon, each word gets a model of its own.
            recipe: How to train. Without one, the defaults of `Recipe` are used.
            progress: Whether to show progress bars.

        Returns:
            The trained recognizer.

        Examples:
            >>> from asrlab import corpora
            >>> from asrlab.recognizer import Recipe
            >>> examples = [(corpora.synthetic_audio(f"john/{w}_0"), w) for w in ("one", "six")]
            >>> small = Recognizer.train(examples, recipe=Recipe(gaussians=1, copies=0))
            >>> small.recognize(corpora.synthetic_audio("john/six_1"), isolated=True).text
            'six'
        """
        if not recipe:
            recipe = Recipe()
        return cls(train_model(examples, lexicon, recipe, progress))

    @property
    def words(self) -> Words:
        """The words that can be heard: those in both the language model and the lexicon."""
        return self.model.network.words

    @property
    def phones(self) -> Words:
        """The names of the phones, with silence first."""
        return self.model.inventory.phones

    @property
    def lexicon(self) -> dict[str, list[Words]]:
        """The pronunciations of each word, each as a tuple of phones."""
        return {word: list(ways) for word, ways in self.model.inventory.lexicon.items()}

    @property
    def front_end(self) -> FrontEnd:
        """The front end that turns sound into this recognizer's frames."""
        return self.model.front_end

    @property
    def settings(self) -> SearchSettings:
        """The settings of the search."""
        return self.model.settings

    @property
    def adapts(self) -> bool:
        """Whether it can adapt to a speaker, which `recognize_speaker` needs."""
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
        """Make a recognizer with another language model, or with other `SearchSettings`.

        Whatever is left out stays as it is.

        Args:
            language: The new language model. Only the words that are in both the language model
                and the lexicon can be heard.
            language_weight: What the language model's log probabilities are multiplied by.
            word_penalty: What each word takes from a path's score, as a natural log.
            beam: How far below the best score a token may be and still be kept.
            reject: The confidence below which a word is left out, from 0 to 1.
            background_penalty: What each word of other speech takes from a path's score. It is
                only for a recognizer that has a model of other speech.

        Returns:
            A new recognizer.

        Examples:
            >>> Recognizer.load("an4").changed(beam=50).settings.beam
            50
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
        given = {name: value for name, value in knobs.items() if value is not None}
        settings = replace(self.settings, **given)
        if language is None:
            language = self.model.language
        return Recognizer(replace(self.model, language=language, settings=settings))

    def with_words(self, lexicon: Entries) -> "Recognizer":
        """Make a recognizer with more words, or with new pronunciations. It needs no training.

        A word that the language model lacks is added to it, about as likely as an average word.

        Args:
            lexicon: The pronunciation of each word, or a list of several, such as
                `{"hello": "hh eh l ow"}`. They may use only this recognizer's `phones`, and they
                replace those that a word had.

        Returns:
            A new recognizer.

        Examples:
            >>> larger = Recognizer.load("an4").with_words({"paper": "p ey p er"})
            >>> "paper" in larger.words
            True
        """
        added = Inventory.of(lexicon, self.phones).lexicon
        old_lexicon = self.lexicon
        inventory = replace(self.model.inventory, lexicon={**old_lexicon, **added})

        log_chance = -math.log(len(self.words) + 1)
        logs: dict[Words, float] = {(word,): log_chance for word in added}
        logs.update(self.model.language.logs)  # A word that was there keeps its probability.
        language = NgramModel(logs, self.model.language.backoffs)

        new_words = [word for word, ways in added.items() if list(ways) != old_lexicon.get(word)]
        unheard = self.model.unheard.union(new_words)
        return Recognizer(
            replace(self.model, inventory=inventory, language=language, unheard=unheard)
        )

    def recognize(
        self, audio: Audio, *, isolated: bool = False, alternatives: int = 0
    ) -> Recognition:
        """Find the words in a recording.

        Silence and noise give no words. Nor does other speech, if the recognizer has a model of
        that and the word is not `isolated`.

        Args:
            audio: The recording, of any length and at any sampling rate.
            isolated: Whether to hear one word at most, and not any number of words.
            alternatives: How many of the best different sentences to list, at most.

        Returns:
            The words, with their times and confidences.

        Examples:
            >>> from asrlab import corpora
            >>> sound = corpora.synthetic_audio("john/six_0")
            >>> Recognizer.load("an4").recognize(sound, isolated=True).text
            'six'
        """
        segments = recognize_segments(self.model, audio, isolated)
        return joined(segments, isolated, alternatives, self.settings.reject)

    def stream(self) -> Stream:
        """Start to recognize sound that comes in pieces.

        Returns:
            A new `Stream`. Give it each piece with `push`, and then call `finish`.
        """
        return Stream(self.model)

    def recognize_speaker(
        self, sounds: Iterable[Audio], *, isolated: bool = False
    ) -> list[Recognition]:
        """Recognize one speaker's recordings, adapt to what was heard, and recognize them again.

        Only a recognizer that `adapts` can do this. The recognizer itself does not change.

        Args:
            sounds: The recordings, all of the same speaker.
            isolated: Whether to hear one word at most in each.

        Returns:
            What was heard in each recording the second time.
        """
        if self.model.guide is None:
            raise AsrlabError("This recognizer cannot adapt. Train one with Recipe(adapts=True).")
        sounds = list(sounds)
        frames = []
        densities = []
        for sound in sounds:
            for segment in recognize_segments(self.model, sound, isolated):
                frames.append(segment.frames)
                densities.append(segment.densities)
        if not frames:
            return [Recognition(()) for _ in sounds]

        transform = fit_transform(np.vstack(frames), np.hstack(densities), self.model.guide)
        results = []
        for sound in sounds:
            segments = recognize_segments(self.model, sound, isolated, transform)
            results.append(joined(segments, isolated, count=0, reject=self.settings.reject))
        return results

    def align(self, audio: Audio, text: str | Sequence[str]) -> Alignment:
        """Find when each word and phone of a known transcript was said.

        Args:
            audio: The recording. It may last up to ten minutes, or less if the transcript is long.
            text: What was said, as one string or as a list of words. Each word must be in the
                `lexicon`.

        Returns:
            The times of the words and of the phones, in seconds.

        Examples:
            >>> from asrlab import corpora
            >>> sound = corpora.synthetic_audio("john/six_0")
            >>> (word,) = Recognizer.load("an4").align(sound, "Six!").words
            >>> word.label, round(word.start, 1)
            ('six', 0.1)
        """
        require_audio(audio)
        require_alignable(audio.duration)
        segments = voice_segments(audio.resample(self.front_end.rate))
        if not segments:  # The transcript says that there is speech, so try the whole.
            segments = [(0.0, audio)]
        inventory = self.model.inventory
        transcript = inventory.transcript(spoken_words(text, inventory.lexicon))
        speech_duration = sum(speech.duration for _, speech in segments)
        frame_count = speech_duration / self.model.step
        require_alignable(speech_duration, cells=frame_count * transcript.states)
        return align_segments(self.model, transcript, segments, audio.duration)

    def decision_tree(self, phone: str, state: int = 1) -> str:
        """Show the questions that tie one state of a phone across its contexts.

        Args:
            phone: One of `phones`.
            state: Which state of the phone: 1, 2 or 3.

        Returns:
            The tree as lines of text, in which # is the edge of a word.
        """
        roots = dict(zip(self.phones, self.model.tree.roots, strict=True))
        own_roots = choose(roots, phone, "phone")
        if state not in range(1, len(own_roots) + 1):
            raise AsrlabError(f"A phone has no state {state!r}. Give 1, 2 or 3.")
        root = own_roots[int(state) - 1]
        names = ["#", *self.phones[1:]]  # As a neighbour, silence stands for the edge of a word.
        return "\n".join(self.model.tree.lines(root, names))

    @property
    def phone_models(self) -> dict[str, Hmm]:
        """An HMM for each of `phones`, whatever its context, which observes `phone_scores`."""
        spoken = self.phones[1:]  # Silence gets its model in any case.
        as_words = replace(self.model.inventory, lexicon={phone: [(phone,)] for phone in spoken})
        return as_words.word_models(self.model.tree, unheard=spoken)

    def phone_scores(self, audio: Audio) -> Floats:
        """Score the speech in a recording for the HMMs of `phone_models` (chapter 16).

        Args:
            audio: The recording. Long silences are left out, and it must hold some speech.

        Returns:
            Natural log scores, with a row for each frame. There is a column for each density,
                and then one for each state of each phone, with its best score in any context.
        """
        require_audio(audio)
        segments = voice_segments(audio.resample(self.front_end.rate))
        if not segments:
            raise AsrlabError("The recording holds no speech. Check the microphone, and try again.")
        scores = [self.model.scorer.scores(self.front_end(speech)) for _, speech in segments]
        return self.model.tree.with_pooled(np.vstack(scores))

    def phone_posteriors(self, audio: Audio) -> Floats:
        """Find how likely each phone is at each frame, by the acoustic model alone (chapter 15).

        Args:
            audio: The recording. All of it is scored, also its silences.

        Returns:
            Probabilities with the shape `(frames, phones)`, in the order of `phones`. Each row
                adds up to 1.
        """
        scorer = self.model.scorer
        frames = self.front_end(audio)
        if isinstance(scorer, Hybrid):
            scores = scorer.network.log_posteriors(frames)
        else:
            scores = scorer.scores(frames)
        return phone_posteriors(scores, self.model.tree.phones, self.model.frame_scale)


def require_recognizer(recognizer: object) -> None:
    if not isinstance(recognizer, Recognizer):
        raise AsrlabError(f"This is a {type(recognizer).__name__}. Give a Recognizer.")
