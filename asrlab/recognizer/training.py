"""The steps of training a recognizer, from a flat start to a network (chapters 14 and 15)."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from asrlab._support.progress import with_bar
from asrlab._support.words import as_words
from asrlab.corpora.augmentation import augmented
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
FEWEST_PHONES = 3  # of a word that has no pronunciation
MOST_PHONES = 5
COPY = ""  # the name of every altered copy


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
    examples = _read(given, lexicon, recipe, progress)
    said = sorted({word for example in examples for word in example.words})
    inventory = _inventory(said, lexicon, recipe)

    # The acoustic model: first mixtures, and then perhaps a network that learns their alignment.
    copies = _altered_copies(examples, recipe, random)
    trainer, originals = _flat_start(inventory, [*examples, *copies], recipe)
    train_mixtures(trainer, recipe, progress)
    mixtures = trainer.mixtures
    teacher = NetworkTrainer(trainer, originals, recipe, random, progress)
    scorer: Scorer = mixtures
    if recipe.scorer == "hybrid":
        scorer = teach_hybrid(teacher)
    elif recipe.scorer == "tandem":
        scorer = train_tandem(teacher)

    # What can be heard: the words, their language model, and perhaps all other speech.
    language = _language([example.words for example in examples], inventory, recipe)
    background = None
    if recipe.background:
        weight = BACKGROUND_WEIGHT * recipe.search.language_weight
        background = background_model(inventory, trainer.tree, recipe.vocabulary, weight)
    if recipe.vocabulary:
        wanted = {word: inventory.lexicon[word] for word in recipe.vocabulary}
        inventory = replace(inventory, lexicon=wanted)

    return Model(
        front_end=recipe.front_end,
        inventory=inventory,
        tree=trainer.tree,
        scorer=scorer,
        guide=mixtures if recipe.adapts else None,
        language=language,
        settings=recipe.search,
        unheard=frozenset(inventory.lexicon).difference(said),
        background=background,
    )


def _read(
    given: Iterable[ExampleLike], lexicon: Entries | None, recipe: Recipe, progress: bool
) -> list[Example]:
    """The examples that can be used, each trimmed to its speech."""
    known = set(as_words(list(lexicon))) if lexicon else set()
    examples = []
    for example in read_examples(
        with_bar(given, "Reading", progress), recipe.front_end.rate, known
    ):
        found = around_speech(example.audio)
        if found is None or not example.words:
            skip(f"{example.name} has no speech, or no words in its transcript.")
            continue
        _, speech = found
        if speech.duration > LONGEST_EXAMPLE:
            skip(f"{example.name} lasts over {LONGEST_EXAMPLE:g} s: cut it into sentences.")
        else:
            examples.append(example._replace(audio=speech))
    return examples


def _inventory(said: Sequence[str], lexicon: Entries | None, recipe: Recipe) -> Inventory:
    if lexicon is None:
        lexicon = {word: [_own_phones(word)] for word in said}
    inventory = Inventory.of(lexicon, skips=recipe.skips)
    require_words(inventory.lexicon, recipe.vocabulary)
    if recipe.background and not (recipe.vocabulary and other_ways(inventory, recipe.vocabulary)):
        raise AsrlabError(
            "A background is made of the words outside the recipe's vocabulary. Give a vocabulary, "
            "and recordings of other words too."
        )
    return inventory


def _own_phones(word: str) -> list[str]:
    """Phones that no other word has: one for each letter, within limits."""
    count = np.clip(len(word), FEWEST_PHONES, MOST_PHONES)
    return [f"{word}_{number}" for number in range(count)]


def _altered_copies(
    examples: Sequence[Example], recipe: Recipe, random: np.random.Generator
) -> list[Example]:
    copies = []
    for _ in range(recipe.copies):
        for example in examples:
            altered = augmented(example.audio, random, pause=MARGIN)
            copies.append(example._replace(name=COPY, audio=altered.audio))
    return copies


def _flat_start(
    inventory: Inventory, examples: Sequence[Example], recipe: Recipe
) -> tuple[Trainer, list[Example]]:
    """A trainer of the examples that are long enough, and those of them that are not copies."""
    sentences = {example.words for example in examples}
    transcript_of = {words: inventory.transcript(words) for words in sentences}
    kept = []
    utterances = []
    for example in examples:
        frames = recipe.front_end(example.audio)
        sentence = transcript_of[example.words].sentence_hmm
        if len(frames) >= sentence.chain.fewest_frames:
            kept.append(example)
            utterances.append(frames)
        elif example.name != COPY:
            skip(f"{example.name} is too short for “{' '.join(example.words)}”.")
    originals = [example for example in kept if example.name != COPY]
    if not originals:
        raise AsrlabError("No example can be trained on. Give recordings of speech, with words.")
    transcripts = [transcript_of[example.words] for example in kept]
    return Trainer(inventory, transcripts, utterances, recipe.floor), originals


def _language(text: Sequence[Sequence[str]], inventory: Inventory, recipe: Recipe) -> NgramModel:
    words = recipe.vocabulary if recipe.vocabulary else tuple(inventory.lexicon)
    if recipe.order > 0:
        kept = [[word for word in sentence if word in words] for sentence in text]
        return fit_ngrams(kept, recipe.order, vocabulary=words)
    # In a flat model, each word and the end of the sentence are equally likely.
    log_chance = -math.log(len(words) + 1)
    logs: dict[Words, float] = {(START,): -math.inf}
    for word in (*words, END):
        logs[(word,)] = log_chance
    return NgramModel(logs, {})
