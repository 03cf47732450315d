"""The steps of training a recognizer, from a flat start to a network (chapters 14 and 15)."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from asrlab._support.progress import with_bar
from asrlab._support.words import as_words
from asrlab.corpora.augmentation import augmented
from asrlab.decoding.graph import Expansion
from asrlab.decoding.lexicon import Entries, require_words
from asrlab.errors import AsrlabError
from asrlab.models import NgramModel, fit_ngrams
from asrlab.models.ngrams import END, START, Words
from asrlab.recognizer._examples import Example, ExampleLike, read_examples, skip
from asrlab.recognizer.background import background_model, other_ways
from asrlab.recognizer.embedded_training import Trainer, train_mixtures
from asrlab.recognizer.model import Model
from asrlab.recognizer.network_training import NetworkTrainer, train_hybrid, train_tandem
from asrlab.recognizer.phones import Inventory
from asrlab.recognizer.scorers import Scorer
from asrlab.recognizer.segmentation import MARGIN, around_speech
from asrlab.recognizer.settings import Recipe

LONGEST_EXAMPLE = 60.0  # seconds
BACKGROUND_WEIGHT = 0.85  # of the language weight


def train_model(
    given: Iterable[ExampleLike],
    lexicon: Entries | None,
    recipe: Recipe,
    progress: bool,
    teach_hybrid: Callable[[NetworkTrainer], Scorer] = train_hybrid,
) -> Model:
    if not isinstance(recipe, Recipe):
        raise AsrlabError(f"The recipe is a {type(recipe).__name__}. Give a Recipe.")
    random = np.random.default_rng(recipe.seed)
    known, rate = set(as_words(list(lexicon or ()))), recipe.front_end.rate
    examples = list(_trimmed(read_examples(with_bar(given, "Reading", progress), rate, known)))
    said = sorted({word for example in examples for word in example.words})
    inventory = Inventory.of(_whole_words(said) if lexicon is None else lexicon, None, recipe.skips)
    require_words(inventory.lexicon, recipe.vocabulary)
    if recipe.background and not (recipe.vocabulary and other_ways(inventory, recipe.vocabulary)):
        raise AsrlabError(
            "A background is made of the words outside the recipe's vocabulary. Give a vocabulary, "
            "and recordings of other words too."
        )
    copies = [
        example._replace(name="", audio=augmented(example.audio, random, pause=MARGIN).audio)
        for example in examples * recipe.copies
    ]
    trainer, kept = _start(inventory, [*examples, *copies], recipe)
    train_mixtures(trainer, recipe, progress)
    mixtures = trainer.mixtures
    scorer: Scorer = mixtures
    if recipe.scorer != "gmm":
        teacher = NetworkTrainer(trainer, kept, recipe, random, progress)
        scorer = teach_hybrid(teacher) if recipe.scorer == "hybrid" else train_tandem(teacher)
    language = _language([example.words for example in examples], inventory, recipe)
    guide = mixtures if recipe.adapts else None
    background = None
    if recipe.background:
        weight = BACKGROUND_WEIGHT * recipe.search.language_weight
        background = background_model(inventory, trainer.tree, recipe.vocabulary, weight)
    if recipe.vocabulary:
        heard = {word: inventory.lexicon[word] for word in recipe.vocabulary}
        inventory = replace(inventory, lexicon=heard)
    unheard = frozenset(inventory.lexicon).difference(said)
    parts = recipe.front_end, inventory, trainer.tree, scorer, guide, language, recipe.search
    return Model(*parts, unheard, background)


def _trimmed(examples: Iterable[Example]) -> Iterable[Example]:
    for example in examples:
        found = around_speech(example.audio)
        if found is None or not example.words:
            skip(f"{example.name} has no speech, or no words in its transcript.")
        elif found[1].duration > LONGEST_EXAMPLE:
            skip(f"{example.name} lasts over {LONGEST_EXAMPLE:g} s: cut it into sentences.")
        else:
            yield example._replace(audio=found[1])


def _whole_words(words: Sequence[str]) -> Entries:
    """Each word is made of three to five phones that no other word has."""
    return {word: [[f"{word}_{n}" for n in range(min(max(len(word), 3), 5))]] for word in words}


def _start(
    inventory: Inventory, examples: Sequence[Example], recipe: Recipe
) -> tuple[Trainer, list[Example]]:
    """A trainer of the examples that are long enough, and those of them that are not copies."""
    transcripts: dict[tuple[str, ...], Expansion] = {
        words: inventory.transcript(words) for words in {example.words for example in examples}
    }
    kept, frames = [], []
    for example in examples:
        own = recipe.front_end(example.audio)
        if len(own) >= transcripts[example.words].sentence_hmm.chain.fewest_frames:
            kept.append(example)
            frames.append(own)
        elif example.name:
            skip(f"{example.name} is too short for “{' '.join(example.words)}”.")
    if not any(example.name for example in kept):
        raise AsrlabError("No example can be trained on. Give recordings of speech, with words.")
    trainer = Trainer(inventory, [transcripts[one.words] for one in kept], frames, recipe.floor)
    return trainer, [example for example in kept if example.name]


def _language(text: Sequence[Sequence[str]], inventory: Inventory, recipe: Recipe) -> NgramModel:
    words = recipe.vocabulary or tuple(inventory.lexicon)
    if recipe.order > 0:
        kept = [[word for word in sentence if word in words] for sentence in text]
        return fit_ngrams(kept, recipe.order, vocabulary=words)
    flat: dict[Words, float] = {(word,): -math.log(len(words) + 1) for word in (*words, END)}
    return NgramModel({(START,): -math.inf, **flat}, {})
