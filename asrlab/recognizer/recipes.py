"""The three corpora that can be named: what each trains on, how, and what it is tested on.

Every setting here was chosen on speakers who were held out of the training splits.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from asrlab import corpora
from asrlab.corpora import DIGITS, Utterance
from asrlab.corpora.an4 import ARCHIVE
from asrlab.decoding import read_lexicon
from asrlab.decoding.lexicon import Entries
from asrlab.features import FrontEnd
from asrlab.recognizer.hmm_recognizer import Recognizer
from asrlab.recognizer.settings import TELEPHONE_BAND, Recipe, SearchSettings

AN4_RECIPE = Recipe(
    front_end=FrontEnd(low=60, dynamic_range=80, subtract_mean=True, deltas=2),
    gaussians=8,
    floor=0.05,
    tied_states=300,
    copies=0,
    order=2,
    scorer="hybrid",
    hidden=(384, 384, 384),
    passes=16,
    harsh=0.2,
    adapts=True,
    search=SearchSettings(language_weight=10, word_penalty=0, beam=120),
)
DIGITS_RECIPE = replace(
    AN4_RECIPE,
    front_end=TELEPHONE_BAND,
    tied_states=350,
    order=0,
    vocabulary=(*DIGITS, "oh"),
    passes=14,
    harsh=0.9,
    adapts=False,
    background=True,
    search=SearchSettings(
        language_weight=7, word_penalty=20, beam=110, reject=0.1, background_penalty=20
    ),
)
FSDD_RECIPE = Recipe(copies=1, gaussians=8)


class Corpus(NamedTuple):
    utterances: Callable[[str], Sequence[Utterance]]
    lexicon: Callable[[], Entries | None]
    recipe: Recipe

    def train(self, utterances: Sequence[Utterance], *, progress: bool = False) -> Recognizer:
        return Recognizer.train(utterances, self.lexicon(), self.recipe, progress=progress)


def an4_lexicon() -> Entries:
    return read_lexicon(ARCHIVE.fetch() / "etc" / "an4.dic")


def _both_corpora(split: str) -> list[Utterance]:
    """All of AN4 teaches the phones and their speakers, but only its digits can be a test."""
    an4 = corpora.an4(split)
    if split != "train":
        an4 = [one for one in an4 if set(one.text.split()).issubset(DIGITS)]
    return [*corpora.fsdd(split), *an4]


CORPORA = {
    "digits": Corpus(_both_corpora, an4_lexicon, DIGITS_RECIPE),
    "fsdd": Corpus(corpora.fsdd, lambda: None, FSDD_RECIPE),
    "an4": Corpus(corpora.an4, an4_lexicon, AN4_RECIPE),
}
