"""Teach a network the alignment that the mixtures found (chapter 15)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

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

OFFSETS = (-10, -6, -3, -1, 0, 1, 3, 6, 10)
BATCH = 512
LEAST_BATCHES = 40  # in a pass
PAUSE_CONTEXT = 1  # the middle state of silence
NOISES_AN_EXAMPLE = 0.1
LONE_WORDS = 2  # from each sentence, beside those of the vocabulary
LEAST_BACKGROUND_FRAMES = 25  # A shorter word is too slurred to pass for a lone one.
PACES = (0.7, 0.8, 0.9, 1.0, 1.1, 1.25)
LONGEST_PAUSE = 1.3 * MARGIN
TANDEM_FEATURES = 20
PRIOR_WEIGHT = 0.7  # The full priors favour rare states a little too much.
UNSEEN_FRAMES = 5  # added to every count, so that no prior is 0


@dataclass(frozen=True, eq=False)
class NetworkTrainer:
    """Gives new frames with their densities for each pass. The trainer has `examples` first."""

    trainer: Trainer
    examples: Sequence[Example]
    recipe: Recipe
    random: np.random.Generator
    progress: bool

    def fit(self) -> Network:
        recipe, labels = self.recipe, self.trainer.labels()

        def one_pass(n: int) -> Iterator[tuple[Floats, Integers]]:
            for index in range(len(self.examples)):
                yield from self.altered(index, labels[index])
            # The last pass has the speech as it is. Other passes take turns with adapted speech.
            if n % 2 == (recipe.passes - 1) % 2:
                yield from zip(self.trainer.utterances(), labels, strict=True)
            elif recipe.adapts:
                yield from self._adapted(labels)

        training = fit_network(
            one_pass,
            self.trainer.tree.densities,
            hidden=recipe.hidden,
            offsets=OFFSETS,
            passes=recipe.passes,
            batch=max(1, min(BATCH, len(self.trainer.frames) // LEAST_BATCHES)),
            seed=recipe.seed,
            progress=self.progress,
        )
        return halved(training.model)

    @cached_property
    def _paced(self) -> list[FrontEnd]:
        """More frames a second look like slower speech at the same pitch."""
        front_end = self.recipe.front_end
        return [replace(front_end, frame_step=front_end.frame_step * pace) for pace in PACES]

    @cached_property
    def _crowd(self) -> list[Audio]:
        return [example.audio for example in self.examples]

    def altered(self, n: int, labels: Integers) -> Iterator[tuple[Floats, Integers]]:
        """Example n with a new voice and room, and then perhaps its lone words and some noise."""
        front_end, pause = self.recipe.front_end, self.trainer.densities[PAUSE_CONTEXT]
        crowd, random = self._crowd, self.random
        harsh = random.random() < self.recipe.harsh
        lone = self._lone_words(n, labels) if harsh else []
        for audio, own in [(self.examples[n].audio, labels), *lone]:
            copy = augmented(audio, random, harsh=harsh, pause=LONGEST_PAUSE * harsh, crowd=crowd)
            hearing = self._paced[random.integers(len(PACES))] if harsh else front_end
            frames = hearing(copy.audio)
            times = (np.arange(len(frames)) * hearing.frame_step - copy.delay) * copy.speed
            before = np.clip(np.round(times / front_end.frame_step).astype(int), -1, len(own))
            yield frames, np.append(own, pause)[before]
        if harsh and random.random() < NOISES_AN_EXAMPLE:
            frames = front_end(no_speech(front_end.rate, random, crowd))
            yield frames, np.full(len(frames), pause)

    def _lone_words(self, n: int, labels: Integers) -> list[tuple[Audio, Integers]]:
        """Some words cut out of a sentence, since a word also has to be known on its own."""
        transcript, states = self.trainer.transcripts[n], self.trainer.states(n)
        words, step = self.examples[n].words, self.recipe.front_end.frame_step
        spans = [
            (a, b, transcript.word_of(states[a]))
            for a, b in runs(transcript.owners[states])
            if len(words) > 1 and transcript.word_of(states[a]) != SILENCE
        ]
        vocabulary = self.recipe.vocabulary
        chosen = [(a, b) for a, b, word in spans if word in vocabulary]
        if self.recipe.background or not vocabulary:
            least = LEAST_BACKGROUND_FRAMES * self.recipe.background
            others = [(a, b) for a, b, word in spans if word not in vocabulary and b - a >= least]
            chosen += self.random.permutation(others)[:LONE_WORDS].tolist()
        return [
            (self.examples[n].audio.cut(a * step, (b + 2) * step), labels[a:b]) for a, b in chosen
        ]

    def _adapted(self, labels: Sequence[Integers]) -> Iterator[tuple[Floats, Integers]]:
        frames = self.trainer.utterances()
        for speaker in dict.fromkeys(example.speaker for example in self.examples):
            own = [n for n, example in enumerate(self.examples) if example.speaker == speaker]
            spoken, densities = [frames[n] for n in own], [labels[n] for n in own]
            transform = fit_transform(
                np.vstack(spoken), np.hstack(densities), self.trainer.mixtures
            )
            yield from ((transform(frames[n]), labels[n]) for n in own)


def halved(network: Network) -> Network:
    """Files hold half precision, so a saved recognizer equals this one only if it is rounded."""
    return with_each_layer(
        network, lambda layer: Layer(*(x.astype(np.float16).astype(np.float32) for x in layer))
    )


def train_hybrid(teacher: NetworkTrainer) -> Hybrid:
    return with_priors(teacher.fit(), teacher.trainer)


def with_priors(network: Network, trainer: Trainer) -> Hybrid:
    counts = UNSEEN_FRAMES + np.bincount(
        np.concatenate(trainer.labels()), minlength=trainer.tree.densities
    )
    return Hybrid(network, PRIOR_WEIGHT * np.log(counts / counts.sum()))


def train_tandem(teacher: NetworkTrainer) -> Tandem:
    network, trainer = teacher.fit(), teacher.trainer
    utterances = trainer.utterances()
    logs = np.concatenate([network.log_posteriors(frames)[::5] for frames in utterances])
    projection = main_directions(logs, TANDEM_FEATURES)
    trainer.restart(np.concatenate([tandem_features(network, projection, x) for x in utterances]))
    grow_mixtures(trainer, teacher.recipe.gaussians, teacher.progress)
    return Tandem(network, projection, trainer.mixtures)
