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
    """A vowel's share of the lone frames, and its Gaussian over F1 and F2 in hertz."""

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
STAY = 0.85  # the probability that a vowel goes on for another frame
POINTS = 2000  # lone frames, of all the vowels together
UTTERANCES = 100  # of each word
SENTENCES = 300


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
        """The lone frames of each vowel, with the shape `(frames, 2)`."""
        if self._after is not None:
            _ = self._after.sentences  # The other data must draw its random numbers first.
        gaussians = _true_gaussians()
        frames = {}
        for density, (name, vowel) in enumerate(VOWELS.items()):
            count = round(POINTS * vowel.prior)
            frames[name] = gaussians.draw_from(np.full(count, density), self._random)
        return frames

    @cached_property
    def words(self) -> dict[str, list[Floats]]:
        """The utterances of each word, each with the shape `(frames, 2)`."""
        _ = self.vowels  # They must draw their random numbers first.
        utterances = {}
        for word in LEXICON:
            utterances[word] = [self._spoken(word) for _ in range(UTTERANCES)]
        return utterances

    @cached_property
    def sentences(self) -> list[ToySentence]:
        """Random sentences of the grammar, each with its words and its frames."""
        _ = self.words  # They must draw their random numbers first.
        network = WordNetwork.from_grammar(GRAMMAR)
        texts = [network.sample(seed=self._random) for _ in range(SENTENCES)]
        sentences = []
        for words in texts:
            pieces = tuple(self._spoken(word) for word in words)
            sentences.append(ToySentence(words, pieces))
        return sentences

    def _spoken(self, word: str) -> Floats:
        sample = self._models[word].sample(seed=self._random)
        return np.asarray(sample.observations)


@dataclass(frozen=True, eq=False)
class ToyLanguage:
    """Data of the toy language, and the rules and true models that made it (chapters 11 to 13).

    Attributes:
        train: The data to train on. A frame is F1 and F2 in hertz. Its `vowels` has the lone frames
            of each vowel, 2,000 in all, with the shape `(frames, 2)`. Its `words` has 100
            utterances of each word. Its `sentences` are 300, each with its `words`, its `frames`,
            and the frames of each word as `pieces`.
        test: Separate data to test on, in the same form.
        priors: Each vowel's share of the lone frames.
        lexicon: The vowels of each word, as one text.
        grammar: The sentences of the language, in the form that `WordNetwork.from_grammar` takes.
        models: The true HMM of each word, which has a state for each vowel.

    Examples:
        >>> from asrlab.corpora import toy_language
        >>> toy = toy_language()
        >>> toy.priors["e"]
        0.4
        >>> toy.train.vowels["e"].shape  # 0.4 of the 2,000 frames
        (800, 2)
    """

    train: ToyData
    test: ToyData
    priors: dict[str, float]
    lexicon: dict[str, str]
    grammar: str
    models: dict[str, Hmm] = field(repr=False)


def toy_language(seed: int = 0) -> ToyLanguage:
    """Generate a made-up language of four vowels and six words (chapters 11 to 13).

    Its “hear” and “here” sound exactly alike, so only a language model can tell them apart.

    Args:
        seed: A whole number from 0. The same seed gives the same data.

    Returns:
        Data to train on and to test on, with the lexicon, the grammar and the true models.

    Examples:
        >>> toy = toy_language()
        >>> toy.lexicon["why"]
        'u a i'
        >>> toy.lexicon["hear"] == toy.lexicon["here"]
        True
    """
    require_count(seed, "seed", 0)
    one_state = MarkovChain.left_to_right(1, stay=STAY)
    gaussians = _true_gaussians()
    phones = {name: Hmm(one_state, gaussians, [density]) for density, name in enumerate(VOWELS)}
    models = word_models(LEXICON, phones)

    random = np.random.default_rng(seed)
    train = ToyData(models, random)
    test = ToyData(models, random, _after=train)
    priors = {name: vowel.prior for name, vowel in VOWELS.items()}
    return ToyLanguage(train, test, priors, dict(LEXICON), GRAMMAR, dict(models))


def _true_gaussians() -> Gaussians:
    means = []
    covariances = []
    for vowel in VOWELS.values():
        correlations = [[1, vowel.correlation], [vowel.correlation, 1]]
        means.append(vowel.formants)
        covariances.append(np.outer(vowel.deviations, vowel.deviations) * correlations)
    return Gaussians(means, covariances)
