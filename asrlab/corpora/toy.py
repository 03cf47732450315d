"""A made-up language of four vowels and six words, small enough to draw (chapters 11 to 13).

The idea, the words and the vowel /i/ are from Dutoit, Couvreur and Bourlard, "How does a dictation
machine recognize speech?" (2008). The other vowels, the grammar and all the data are made here.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Floats, require_count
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
POINTS, UTTERANCES, SENTENCES = 2000, 100, 300


class ToySentence(NamedTuple):
    """`pieces` has the frames of each word."""

    words: Words
    pieces: tuple[Floats, ...]

    @property
    def frames(self) -> Floats:
        return np.concatenate(self.pieces)


@dataclass(frozen=True, eq=False)
class ToyData:
    """Frames of (F1, F2) in hertz: 2,000 lone `vowels`, 6 × 100 `words`, and 300 `sentences`.

    Each part is generated when first used. All draw on one stream of random numbers, so a part
    first generates those before it, and is the same whatever the order of use.
    """

    _models: dict[str, Hmm] = field(repr=False)
    _random: np.random.Generator = field(repr=False)
    _after: "ToyData | None" = field(default=None, repr=False)

    @cached_property
    def vowels(self) -> dict[str, Floats]:
        _ = self._after and self._after.sentences
        gaussians = _true_gaussians()
        return {
            name: gaussians.draw_from(np.full(round(POINTS * one.prior), k), self._random)
            for k, (name, one) in enumerate(VOWELS.items())
        }

    @cached_property
    def words(self) -> dict[str, list[Floats]]:
        _ = self.vowels
        return {word: [self._spoken(word) for _ in range(UTTERANCES)] for word in LEXICON}

    @cached_property
    def sentences(self) -> list[ToySentence]:
        _ = self.words
        network = WordNetwork.from_grammar(GRAMMAR)
        texts = [network.sample(seed=self._random) for _ in range(SENTENCES)]
        return [ToySentence(one, tuple(map(self._spoken, one))) for one in texts]

    def _spoken(self, word: str) -> Floats:
        return np.asarray(self._models[word].sample(seed=self._random).observations)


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
    held, gaussians = MarkovChain.left_to_right(1, stay=STAY), _true_gaussians()
    models = word_models(
        LEXICON, {name: Hmm(held, gaussians, [k]) for k, name in enumerate(VOWELS)}
    )
    random = np.random.default_rng(seed)
    train = ToyData(models, random)
    test = ToyData(models, random, train)
    priors = {name: one.prior for name, one in VOWELS.items()}
    return ToyLanguage(train, test, priors, dict(LEXICON), GRAMMAR, dict(models))


def _true_gaussians() -> Gaussians:
    covariances = [
        np.outer(one.deviations, one.deviations) * [[1, one.correlation], [one.correlation, 1]]
        for one in VOWELS.values()
    ]
    return Gaussians([one.formants for one in VOWELS.values()], covariances)
