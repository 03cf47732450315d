"""How a recognition is written on the page, with the speech that was none of the words."""

from collections.abc import Iterable
from itertools import groupby

from asrlab.corpora import DIGITS
from asrlab.decoding.graph import BACKGROUND
from asrlab.recognizer.model import Model
from asrlab.recognizer.results import HeardWord, Recognition
from asrlab.workbook.ui.panel import Json, blocks

LONGEST_HEADLINE = 48  # letters


def name_of(word: str, model: Model) -> str:
    if word != BACKGROUND:
        return word
    return "not a digit" if {*model.network.words} <= {*DIGITS, "oh"} else "unknown word"


def in_order(heard: Recognition) -> list[HeardWord]:
    return sorted([*heard.times, *heard.background], key=lambda one: one.start)


def written(words: Iterable[str], model: Model) -> str:
    """A hypothesis as plain text. A run of other speech is named once."""
    texts = (
        f"[{name_of(word, model)}]" if word == BACKGROUND else " ".join(run)
        for word, run in groupby(words)
    )
    return " ".join(texts) or "(no words)"


def part(one: HeardWord, model: Model, is_settled: bool = True) -> tuple[str, str]:
    look = "aside" if one.word == BACKGROUND else "" if is_settled else "faint"
    return name_of(one.word, model), look


def result(heard: Recognition, model: Model) -> tuple[str, Json]:
    """A view's summary, and the block that heads it."""
    said = in_order(heard)
    text = written((one.word for one in said), model) if said else "no words"
    block = blocks.headline_of("Heard", [part(one, model) for one in said] or [(text, "")])
    is_short = len(block["text"]) <= LONGEST_HEADLINE
    return f"heard “{text}”.", block if is_short else blocks.note(f"Heard: {text}")
