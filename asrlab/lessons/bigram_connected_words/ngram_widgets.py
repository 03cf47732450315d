"""Count the n-grams of typed text, and edit a bigram table (chapter 13)."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from asrlab._arrays import as_floats
from asrlab.decoding import WordNetwork, best_sentence
from asrlab.models import NgramModel, fit_ngrams
from asrlab.models.emissions import Scored
from asrlab.models.ngrams import END, SMOOTHINGS, START, as_sentences, count_followers, unmarked
from asrlab.ui.panel import Json, Panel, View, blocks, controls
from asrlab.ui.panel.typed_numbers import read_table, show, write_table

__all__ = ["bigram_editor", "ngram_counter"]

ORDERS = {"1": "unigram", "2": "bigram", "3": "trigram"}
MOST_COLUMNS, MOST_ROWS = 12, 20


def ngram_counter(text: str, test: str) -> Panel:
    """Count the n-grams of a text, with a sentence a line, and score a test sentence."""

    def draw(settings: Json) -> View:
        order, tested = int(settings["order"]), unmarked(settings["test"])
        model = fit_ngrams(
            settings["text"], order, smoothing=settings["smoothing"], vocabulary=tested
        )
        table = _table(model, as_sentences(settings["text"]), order, settings["counts"])
        if not tested:
            return View("Type a test sentence.", [table, blocks.note("Type a test sentence.")])
        words = [START, *tested, END]
        odds = [model.probability(words[n], words[:n]) for n in range(1, len(words))]
        product = " × ".join(f"{p:.2g} ({word})" for p, word in zip(odds, words[1:], strict=True))
        perplexity = model.perplexity([tested])
        summary = (
            f"The test has probability {math.prod(odds):.2g}, and perplexity {show(perplexity)}."
        )
        return View(summary, [table, blocks.note(product), blocks.note(summary, "result")])

    form = [
        controls.lines("text", "Training text, a sentence a line", text, rows=5),
        controls.lines("test", "Test sentence", test, rows=5),
        controls.menu("order", "Model", "2", ORDERS),
        controls.menu("smoothing", "Smoothing", "none", {name: name for name in SMOOTHINGS}),
        controls.switch("counts", "Show counts", False),
    ]
    advice = "Change the test to “we hear you”. The text lacks “hear you”. Then smooth."
    return Panel("Counting n-grams", advice, form, draw)


def _table(model: NgramModel, sentences: list[list[str]], order: int, counts: bool) -> Json:
    followers = count_followers(sentences, order)
    histories = [one for one in followers if len(one) == order - 1 or one[:1] == (START,)]
    commonest = sorted(histories, key=lambda history: -followers[history].total())[:MOST_ROWS]
    words = sorted(sorted(model.words, key=lambda word: -followers[()][word])[: MOST_COLUMNS - 1])
    rows = []
    for history in sorted(commonest):
        odds = [model.probability(word, history) for word in [*words, END]]
        seen = [str(followers[history][word]) for word in [*words, END]]
        texts = seen if counts else [f"{p:.2g}" for p in odds]
        rows.append({"name": " ".join(history) or "anything", "texts": texts, "shades": odds})
    whole = len(words) == len(model.words) and len(rows) == len(histories)
    label = f"{'How often' if counts else 'How likely'} each word is, after the words on the left"
    return blocks.table(label + " (the commonest only)" * (not whole), ["", *words, END], rows)


def bigram_editor(words: Sequence[str], table: ArrayLike, log_likelihoods: ArrayLike) -> Panel:
    """Edit a table for `NgramModel.from_table`, and see what `best_sentence` then hears."""
    names, scores = list(words), Scored(len(words)).scores(log_likelihoods).copy()
    NgramModel.from_table(names, table)
    befores = [START, *names]

    def draw(settings: Json) -> View:
        shares = read_table(settings["table"], [f"“{word}”" for word in befores])
        network = WordNetwork.from_ngrams(NgramModel.from_table(names, shares))
        best, alone = best_sentence(network, names, scores), scores.argmax(axis=1)
        lowered = [name.lower() for name in names]
        rows = [
            {
                "name": f"word {n + 1}",
                "texts": [show(score, 1) for score in scores[n]],
                "shades": (np.arange(len(names)) == alone[n]).astype(float).tolist(),
                "marked": lowered.index(word),
            }
            for n, word in enumerate(best.words)
        ]
        label = "Log-likelihoods: the best of each row is shaded, and the sentence is outlined"
        summary = f"“{best.text}” scores {show(best.score)}."
        return View(
            summary, [blocks.table(label, ["", *names], rows), blocks.note(summary, "result")]
        )

    boxes = write_table(as_floats(table, "bigram table"))
    columns = [*names, END]
    form = [controls.table("table", "Bigram", boxes, "after", befores, columns, folded=False)]
    advice = "In the row “are”, move the 0.25 from “here” to “hear”. Each row must add up to 1."
    return Panel("A bigram to edit", advice, form, draw)
