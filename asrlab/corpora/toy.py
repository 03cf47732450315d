"""A made-up language of four vowels and six words, small enough to draw (chapters 11 to 13).

The idea, the words and the vowel /i/ are from Dutoit, Couvreur and Bourlard, "How does a dictation
machine recognize speech?" (2008). The other vowels, the grammar and all the data are made here.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from asrlab._arrays import Floats, require_count
from asrlab.decoding import WordNetwork, word_models
from asrlab.models import Gaussians, Hmm, MarkovChain
from asrlab.models.ngrams import Words


class Vowel(NamedTuple):
    prior: float
    formants: tuple[float, float]
    deviations: tuple[float, float]
    correlation: float


VOWELS = {
    "a": Vowel(0.15, (760, 1090), (65, 100), 0.4),
    "e": Vowel(0.40, (510, 1830), (70, 150), -0.45),
    "i": Vowel(0.15, (780, 1680), (76, 130), 0.0),
    "u": Vowel(0.30, (450, 1000), (70, 140), 0.3),
}
LEXICON = {"why": "u a i", "you": "i u", "we": "u i", "are": "a e", "hear": "i e", "here": "i e"}
GRAMMAR = """(you | we) are [here]
(you | we) hear [you | why [(you | we) are here]]
[why] are (you | we) here
here (you | we) are
why"""
STAY = 0.85
POINTS, TAKES, SENTENCES = 2000, 100, 300


class ToySentence(NamedTuple):
    """`pieces` has the frames of each word."""

    words: Words
    pieces: tuple[Floats, ...]

    @property
    def frames(self) -> Floats:
        return np.concatenate(self.pieces)


@dataclass(frozen=True, eq=False)
class ToyData:
    """Frames of (F1, F2) in hertz: 2,000 lone `vowels`, 100 takes of each word, 300 sentences."""

    vowels: dict[str, Floats] = field(repr=False)
    words: dict[str, list[Floats]] = field(repr=False)
    sentences: list[ToySentence] = field(repr=False)


@dataclass(frozen=True, eq=False)
class ToyLanguage:
    """Separate data to `train` and to `test` on, and the rules and true `models` that made it."""

    train: ToyData
    test: ToyData
    priors: dict[str, float]
    lexicon: dict[str, str]
    grammar: str
    models: dict[str, Hmm] = field(repr=False)


def toy_language(seed: int = 0) -> ToyLanguage:
    """Generate the toy language. Its “hear” and “here” sound exactly alike.

    >>> toy_language().lexicon["why"]
    'u a i'
    """
    require_count(seed, "seed", 0)
    covariances = [
        np.outer(one.deviations, one.deviations) * [[1, one.correlation], [one.correlation, 1]]
        for one in VOWELS.values()
    ]
    gaussians = Gaussians([one.formants for one in VOWELS.values()], covariances)
    held = MarkovChain.left_to_right(1, stay=STAY)
    models = word_models(
        LEXICON, {name: Hmm(held, gaussians, [k]) for k, name in enumerate(VOWELS)}
    )
    network, random = WordNetwork.from_grammar(GRAMMAR), np.random.default_rng(seed)

    def spoken(word: str) -> Floats:
        return models[word].sample(seed=random).observations

    def data() -> ToyData:
        vowels = {
            name: gaussians.draw_from(np.full(round(POINTS * one.prior), k), random)
            for k, (name, one) in enumerate(VOWELS.items())
        }
        takes = {word: [spoken(word) for _ in range(TAKES)] for word in LEXICON}
        texts = [network.sample(seed=random) for _ in range(SENTENCES)]
        return ToyData(vowels, takes, [ToySentence(one, tuple(map(spoken, one))) for one in texts])

    priors = {name: one.prior for name, one in VOWELS.items()}
    return ToyLanguage(data(), data(), priors, dict(LEXICON), GRAMMAR, models)
