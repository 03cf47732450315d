"""Train the shipped letter model by CTC, from recordings and their texts alone.

python -m data.recipes.make_letters [--tiny]

It needs the four corpora of data/README.md, but none of their lexicons. Run it again after an
interruption, and it goes on from its last checkpoint.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from asrlab import corpora
from asrlab._support.arrays import Floats
from asrlab.audio import Audio
from asrlab.corpora import Utterance
from asrlab.corpora.augmentation import augmented, no_speech
from asrlab.models.ctc_training import DECAY, ctc_gradients, minibatches, untrained
from asrlab.models.network import MOMENTUM, Adam, Layer
from asrlab.models.time_delay import TimeDelayNetwork
from asrlab.recognizer.letters import JOINED, LETTERS, letter_frames, write_letter_model
from asrlab.recognizer.segmentation import around_speech
from data.recipes.sources import RATE, Sources, by_speaker, speech_commands, speechocean
from data.recipes.stages import Run

WIDTH, REACHES = 256, (1, 1, 2, 2, 3, 4, 2)
PASSES, TINY_PASSES, BATCH, LEARNING_RATE = 40, 3, 16, 0.005
# An epoch takes this share of each corpus.
SHARES = {"an4": 1.0, "speechocean762": 0.12, "fsdd": 0.06, "speech_commands": 0.04}
HARSH, NARROW, NOISES = 0.35, 0.1, 30
MASKS, WIDEST_MASK = 2, 5  # bands

Example = tuple[Audio, str]
Speech = dict[str, list[Example]]


class Muon(Adam):
    """For the hidden weights, a step that is equally long in all its directions (Jordan and others,
    2024). That needs far fewer epochs than Adam, which still moves the last layer.
    """

    def __init__(self, layers: Sequence[Layer]) -> None:
        *self._hidden, last = layers
        self._momenta = [np.zeros_like(layer.weights) for layer in self._hidden]
        super().__init__([*(Layer(one.biases[:0], one.biases) for one in self._hidden), last])

    def step(self, slopes: Sequence[Layer], rate: float, decay: float) -> None:
        rest = [*(Layer(one.biases[:0], one.biases) for one in slopes[:-1]), slopes[-1]]
        for (weights, _), momentum, (slope, _) in zip(
            self._hidden, self._momenta, slopes, strict=False
        ):
            slope /= np.linalg.norm(slope) + 1e-9
            momentum += (1 - MOMENTUM) * (slope - momentum)
            x = MOMENTUM * momentum + (1 - MOMENTUM) * slope
            x /= np.linalg.norm(x) + 1e-9
            for _ in range(5):  # Each round brings the singular values nearer to 1.
                square = x.T @ x
                x = 3.4445 * x + x @ (2.0315 * (square @ square.T) - 4.775 * square)
            weights *= 1 - 4 * rate * decay
            weights -= rate * 0.2 * len(x) ** 0.5 * x
        super().step(rest, rate / 2, decay)


def an4() -> Sources:
    """The search's settings are chosen on a tenth of the training speakers."""
    return by_speaker(corpora.an4("train"), tune=slice(4, None, 10))


def trimmed(utterances: Sequence[Utterance]) -> list[Example]:
    found = [(around_speech(one.read(RATE)), one.text) for one in utterances]
    return [(speech[1], text) for speech, text in found if speech and set(text) <= set(LETTERS[1:])]


def altered(audio: Audio, random: np.random.Generator) -> Floats:
    """Some lose their upper band, or else that would be a sign of FSDD, and so of a digit."""
    audio = augmented(audio, random, harsh=random.random() < HARSH, pause=0.1).audio
    frames = letter_frames(audio.resample(8000) if random.random() < NARROW else audio)
    bands = frames.reshape(len(frames), JOINED, -1)
    for first in random.integers(bands.shape[2], size=MASKS):
        bands[:, :, first : first + random.integers(WIDEST_MASK + 1)] = 0
    return frames


def epoch_examples(speech: Speech, random: np.random.Generator) -> list[tuple[Floats, str]]:
    chosen = [one for name, own in speech.items() for one in own if random.random() < SHARES[name]]
    chosen += [(no_speech(RATE, random), "") for _ in range(NOISES)]
    made = [(altered(audio, random), text) for audio, text in chosen]
    # A doubled letter needs a blank between, so very fast speech may have too few frames.
    return [(frames, text) for frames, text in made if len(frames) > 1.3 * len(text) + 1]


class Progress(NamedTuple):
    """All that the next epoch needs. One generator alters the speech, and one shuffles it."""

    network: TimeDelayNetwork
    optimizer: Muon
    altering: np.random.Generator
    shuffling: np.random.Generator


def train_epoch(n: int, passes: int, before: Progress | None, speech: Speech) -> Progress:
    altering = before.altering if before else np.random.default_rng(0)
    examples = epoch_examples(speech, altering)
    if before:
        network, optimizer, _, shuffling = before
    else:
        shuffling = np.random.default_rng(0)
        network = untrained(examples, len(LETTERS), WIDTH, REACHES, shuffling)
        optimizer = Muon(network.layers)
    for chosen, share in minibatches(examples, BATCH, n, passes, shuffling):
        _, slopes = ctc_gradients(network, chosen, LETTERS)
        optimizer.step(slopes, LEARNING_RATE * share, DECAY)
    return Progress(network, optimizer, altering, shuffling)


def training_sources() -> Sources:
    return {
        "an4": an4()["train"],
        "speechocean762": speechocean()["train"],
        "fsdd": corpora.fsdd("train"),
        "speech_commands": speech_commands()["train"],
    }


def main() -> None:
    run = Run.from_command_line("letters", __doc__)
    sources = run.begin(training_sources())
    speech = run.stage("trimming", lambda: {name: trimmed(own) for name, own in sources.items()})
    passes, progress = TINY_PASSES if run.is_tiny else PASSES, None
    for n in range(passes):
        progress = run.stage(f"epoch {n + 1}", partial(train_epoch, n, passes, progress, speech))
    assert progress
    run.finish(partial(write_letter_model, network=progress.network))


if __name__ == "__main__":
    main()
