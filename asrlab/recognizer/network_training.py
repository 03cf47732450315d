"""Teach a network the alignment that the mixtures found (chapter 15)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np

from asrlab._support.arrays import Floats, Integers, runs
from asrlab.audio import Audio
from asrlab.corpora.augmentation import augmented, no_speech
from asrlab.decoding.graph import SILENCE
from asrlab.features import FrontEnd
from asrlab.models import Network, fit_network
from asrlab.models.adaptation import fit_transform
from asrlab.models.convolution import with_each_layer
from asrlab.models.network import Layer
from asrlab.recognizer._examples import Example
from asrlab.recognizer.embedded_training import Trainer, grow_mixtures
from asrlab.recognizer.scorers import Hybrid, Tandem, main_directions, tandem_features
from asrlab.recognizer.segmentation import MARGIN
from asrlab.recognizer.settings import Recipe

OFFSETS = (-10, -6, -3, -1, 0, 1, 3, 6, 10)  # of the frames that the network sees at once
BATCH = 512
LEAST_BATCHES = 40  # in a pass
PAUSE_CONTEXT = 1  # the middle state of silence
NOISES_AN_EXAMPLE = 0.1
LONE_WORDS = 2  # from each sentence, beside those of the vocabulary
LEAST_BACKGROUND_FRAMES = 25  # A shorter word is too slurred to pass for a lone one.
END_FRAMES = 2  # A frame is longer than its step, so a word's sound lasts this much longer.
PACES = (0.7, 0.8, 0.9, 1.0, 1.1, 1.25)
LONGEST_PAUSE = 1.3 * MARGIN
TANDEM_FEATURES = 20
TANDEM_THINNING = 5  # One frame in this many is enough to find their directions.
PRIOR_WEIGHT = 0.7  # The full priors favour rare states a little too much.
UNSEEN_FRAMES = 5  # added to every count, so that no prior is 0

Labelled: TypeAlias = tuple[Floats, Integers]  # frames, and the density of each


@dataclass(frozen=True, eq=False)
class NetworkTrainer:
    """Gives new frames with their densities for each pass. The trainer has `examples` first."""

    trainer: Trainer
    examples: Sequence[Example]
    recipe: Recipe
    random: np.random.Generator
    progress: bool

    def fit(self) -> Network:
        labels = self.trainer.labels()
        batch = min(BATCH, len(self.trainer.frames) // LEAST_BATCHES)
        training = fit_network(
            partial(self._one_pass, labels),
            self.trainer.tree.densities,
            hidden=self.recipe.hidden,
            offsets=OFFSETS,
            passes=self.recipe.passes,
            batch=max(1, batch),
            seed=self.recipe.seed,
            progress=self.progress,
        )
        return halved(training.model)

    def _one_pass(self, labels: Sequence[Integers], number: int) -> Iterator[Labelled]:
        for index in range(len(self.examples)):
            yield from self.altered(index, labels[index])
        # The last pass has the speech as it is. Other passes take turns with adapted speech.
        passes_left = self.recipe.passes - 1 - number
        if passes_left % 2 == 0:
            yield from zip(self.trainer.utterances(), labels, strict=True)
        elif self.recipe.adapts:
            yield from self._adapted(labels)

    @cached_property
    def _paced(self) -> list[FrontEnd]:
        """More frames a second look like slower speech at the same pitch."""
        front_end = self.recipe.front_end
        return [replace(front_end, frame_step=front_end.frame_step * pace) for pace in PACES]

    @cached_property
    def _crowd(self) -> list[Audio]:
        return [example.audio for example in self.examples]

    @property
    def _silence(self) -> int:
        """The density that labels a frame without speech."""
        return int(self.trainer.densities[PAUSE_CONTEXT])

    def altered(self, index: int, labels: Integers) -> Iterator[Labelled]:
        """An example with a new voice and room, and then perhaps its lone words and some noise."""
        audio = self.examples[index].audio
        is_harsh = self.random.random() < self.recipe.harsh
        if not is_harsh:
            yield self._copy(audio, labels, harsh=False)
            return
        lone_words = self._lone_words(index, labels)
        yield self._copy(audio, labels, harsh=True)
        for word_audio, word_labels in lone_words:
            yield self._copy(word_audio, word_labels, harsh=True)
        if self.random.random() < NOISES_AN_EXAMPLE:
            front_end = self.recipe.front_end
            frames = front_end(no_speech(front_end.rate, self.random, self._crowd))
            yield frames, np.full(len(frames), self._silence)

    def _copy(self, audio: Audio, labels: Integers, harsh: bool) -> Labelled:
        """The frames of an altered copy. Each gets the label of the frame that it came from."""
        pause = LONGEST_PAUSE if harsh else 0.0
        copy = augmented(audio, self.random, harsh=harsh, pause=pause, crowd=self._crowd)
        front_end = self.recipe.front_end
        if harsh:
            front_end = self._paced[self.random.integers(len(PACES))]
        frames = front_end(copy.audio)

        times = np.arange(len(frames)) * front_end.frame_step
        original_times = (times - copy.delay) * copy.speed
        origins = np.round(original_times / self.recipe.front_end.frame_step).astype(int)
        is_inside = (origins >= 0) & (origins < len(labels))
        new_labels = np.full(len(frames), self._silence)
        new_labels[is_inside] = labels[origins[is_inside]]
        return frames, new_labels

    def _lone_words(self, index: int, labels: Integers) -> list[tuple[Audio, Integers]]:
        """Some words cut out of a sentence, since a word also has to be known on its own."""
        example = self.examples[index]
        if len(example.words) <= 1:
            return []
        transcript = self.trainer.transcripts[index]
        states = self.trainer.states(index)
        least_frames = LEAST_BACKGROUND_FRAMES if self.recipe.background else 0
        chosen = []
        others = []
        for first, after in runs(transcript.owners[states]):
            word = transcript.word_of(states[first])
            if word == SILENCE:
                continue
            if word in self.recipe.vocabulary:
                chosen.append((first, after))
            elif after - first >= least_frames:
                others.append((first, after))
        if self.recipe.background or not self.recipe.vocabulary:
            shuffled = self.random.permutation(others)
            chosen += shuffled[:LONE_WORDS].tolist()

        step = self.recipe.front_end.frame_step
        lone_words = []
        for first, after in chosen:
            sound = example.audio.cut(first * step, (after + END_FRAMES) * step)
            lone_words.append((sound, labels[first:after]))
        return lone_words

    def _adapted(self, labels: Sequence[Integers]) -> Iterator[Labelled]:
        """Each example's frames, moved by a transform that is fitted to its speaker."""
        frames = self.trainer.utterances()
        speakers: dict[str, list[int]] = {}
        for index, example in enumerate(self.examples):
            speakers.setdefault(example.speaker, []).append(index)
        for own in speakers.values():
            own_frames = np.vstack([frames[index] for index in own])
            own_labels = np.hstack([labels[index] for index in own])
            transform = fit_transform(own_frames, own_labels, self.trainer.mixtures)
            for index in own:
                yield transform(frames[index]), labels[index]


def halved(network: Network) -> Network:
    """Files hold half precision, so a saved recognizer equals this one only if it is rounded."""

    def rounded(layer: Layer) -> Layer:
        weights = layer.weights.astype(np.float16).astype(np.float32)
        biases = layer.biases.astype(np.float16).astype(np.float32)
        return Layer(weights, biases)

    return with_each_layer(network, rounded)


def train_hybrid(teacher: NetworkTrainer) -> Hybrid:
    return with_priors(teacher.fit(), teacher.trainer)


def with_priors(network: Network, trainer: Trainer) -> Hybrid:
    """A density's prior is its share of the frames of the alignment."""
    labels = np.concatenate(trainer.labels())
    counts = UNSEEN_FRAMES + np.bincount(labels, minlength=trainer.tree.densities)
    priors = counts / counts.sum()
    return Hybrid(network, PRIOR_WEIGHT * np.log(priors))


def train_tandem(teacher: NetworkTrainer) -> Tandem:
    """Train a network, and then train the mixtures again on frames that include its outputs."""
    network = teacher.fit()
    trainer = teacher.trainer
    utterances = trainer.utterances()
    logs = [network.log_posteriors(frames)[::TANDEM_THINNING] for frames in utterances]
    projection = main_directions(np.concatenate(logs), TANDEM_FEATURES)
    longer_frames = [tandem_features(network, projection, frames) for frames in utterances]
    trainer.restart(np.concatenate(longer_frames))
    grow_mixtures(trainer, teacher.recipe.gaussians, teacher.progress)
    return Tandem(network, projection, trainer.mixtures)
