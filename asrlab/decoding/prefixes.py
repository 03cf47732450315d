"""From a CTC network's outputs to text: greedily, or by prefix beam search (chapter 17)."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby
from typing import NamedTuple

from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, as_floats, require_count, require_number
from asrlab._support.words import spelled
from asrlab.errors import AsrlabError
from asrlab.models import NgramModel
from asrlab.models.logs import log_add
from asrlab.models.ngrams import END, START, Words

BLANK = 0
FAINTEST = math.log(1e-6)  # With a beam, a fainter letter is not tried.
UNFINISHED = -100.0  # for a text that stops inside a word, which is then left out
BETWEEN_WORDS = " |▁"  # ours, wav2vec 2.0's and SentencePiece's
USUAL_BLANKS = "_-ε∅"


class Prefix(NamedTuple):
    """The log probability of a text's alignments that end in the blank, and of all the others."""

    blank: float = -math.inf
    letter: float = -math.inf

    @property
    def total(self) -> float:
        return log_add(self.blank, self.letter)


class Way(NamedTuple):
    """Alignments of the log probability `before` take the symbol `k`, and then spell `text`."""

    text: str
    before: float
    k: int


class Ranked(NamedTuple):
    text: str
    prefix: Prefix
    language: float  # the weighted language model score


@dataclass(frozen=True, eq=False)
class PrefixResult:
    """`ranks[t]` has every prefix after frame t + 1, best first, of which the beam kept the first.

    `texts` are the finished ones, with their scores.
    """

    text: str
    texts: list[tuple[str, float]] = field(repr=False)
    ranks: list[list[Ranked]] = field(repr=False)


def greedy_text(log_posteriors: ArrayLike, symbols: Sequence[str]) -> str:
    """Take each frame's best symbol, merge the repeats, and drop the blanks.

    >>> import numpy as np
    >>> greedy_text(np.log([[0.1, 0.9], [0.2, 0.8], [0.7, 0.3], [0.4, 0.6]]), "-a")
    'aa'
    """
    best = _as_outputs(log_posteriors, symbols).argmax(axis=1)
    text = "".join(symbols[k] for k, _ in groupby(best) if k != BLANK)
    return text.replace(_space(symbols), " ")


def ways_on(kept: Mapping[str, Prefix], symbols: Sequence[str], tried: list[int]) -> Iterator[Way]:
    for text, prefix in kept.items():
        yield Way(text, prefix.total, BLANK)
        for k in tried:
            if text.endswith(symbols[k]):
                yield Way(text, prefix.letter, k)  # The letter goes on, and is merged.
                yield Way(text + symbols[k], prefix.blank, k)  # A blank has parted the two.
            else:
                yield Way(text + symbols[k], prefix.total, k)


def after_frame(ways: Iterator[Way], log_y: Sequence[float]) -> dict[str, Prefix]:
    """Ways that spell the same text are added up, as in the forward algorithm."""
    prefixes: dict[str, Prefix] = {}
    for text, before, k in ways:
        blank, letter = prefixes.get(text, Prefix())
        if k == BLANK:
            prefixes[text] = Prefix(log_add(blank, before + log_y[k]), letter)
        else:
            prefixes[text] = Prefix(blank, log_add(letter, before + log_y[k]))
    return prefixes


def letters_tried(log_y: Floats, beam: int | None) -> list[int]:
    return [k for k in range(1, len(log_y)) if log_y[k] > (FAINTEST if beam else -math.inf)]


def prefix_search(
    log_posteriors: ArrayLike,
    symbols: Sequence[str],
    *,
    beam: int | None = 10,
    language: NgramModel | None = None,
    language_weight: float = 1.0,
    word_penalty: float = 0.0,
) -> PrefixResult:
    """Keep the `beam` best prefixes at each frame, or all. `symbols` has the blank first.

    The symbol " " stands between words or, if there is none, "|" or "▁". With a `language` model,
    a text is made of its words, and capitals count as small letters.

    >>> import numpy as np
    >>> prefix_search(np.log([[0.6, 0.4]] * 2), "-a").text
    'a'
    """
    if beam is not None:
        require_count(beam, "beam")
    require_number(language_weight, "language weight")
    require_number(word_penalty, "word penalty", -math.inf)
    outputs = _as_outputs(log_posteriors, symbols)
    judge = _judge(language, symbols, language_weight, word_penalty)
    kept, ranks = {"": Prefix(blank=0.0)}, []
    for log_y in outputs:
        prefixes = after_frame(ways_on(kept, symbols, letters_tried(log_y, beam)), log_y.tolist())
        every = (Ranked(text, one, judge(text, False)[1]) for text, one in prefixes.items())
        ranked = [one for one in every if one.prefix.total + one.language > -math.inf]
        # Rounded, so that a tie is a tie on every machine.
        ranks.append(sorted(ranked, key=lambda one: -round(one.prefix.total + one.language, 9)))
        kept = {one.text: one.prefix for one in ranks[-1][:beam]}
    if not kept:
        raise AsrlabError("These frames spell no word of the language model. Use another, or none.")
    finished: dict[str, float] = {}
    for spelling, prefix in kept.items():  # Two may differ only in their spaces.
        text, score = judge(spelling, True)
        finished[text] = log_add(finished.get(text, -math.inf), prefix.total + score)
    texts = sorted(finished.items(), key=lambda one: -one[1])
    return PrefixResult(texts[0][0], texts, ranks)


def _judge(
    language: NgramModel | None, symbols: Sequence[str], weight: float, penalty: float
) -> Callable[[str, bool], tuple[str, float]]:
    """Scores a text, as it is or finished. A begun word counts as the best that it can become."""
    space = _space(symbols)

    def count_words(text: str, is_finished: bool) -> tuple[str, float]:
        words = text.replace(space, " ").split()
        return " ".join(words), -penalty * len(words)

    if language is None:
        return count_words
    if not isinstance(language, NgramModel):
        raise AsrlabError(f"The language is a {type(language).__name__}. Give an NgramModel.")
    _require_letters_of(language, symbols)
    begun: dict[str, list[str]] = {}  # by the folded case, as a Greek word ends in another sigma
    for word in language.words:
        for length in range(1, len(word) + 1):
            begun.setdefault(word[:length].casefold(), []).append(word)

    def score(words: Words, choices: Sequence[str]) -> float:
        history = language.context((START, *words))
        best = max((language.lookup(history, word) for word in choices), default=-math.inf)
        return weight * best if best > -math.inf else best

    @cache
    def of_words(words: Words) -> float:
        known = [word for word in words[-1:] if word in begun.get(word.casefold(), ())]
        return of_words(words[:-1]) + score(words[:-1], known) - penalty if words else 0.0

    @cache
    def judge(text: str, is_finished: bool) -> tuple[str, float]:
        text = spelled(text.replace(space, " "))
        whole, _, last = text.rpartition(" ")
        words = tuple(whole.split())
        if not is_finished:
            rest = score(words, begun.get(last.casefold(), [])) - penalty if last else 0.0
            return text, of_words(words) + rest
        is_cut = bool(last) and last not in begun[last.casefold()]
        words = words if is_cut else tuple(text.split())
        return " ".join(words), of_words(words) + score(words, [END]) + UNFINISHED * is_cut

    return judge


def _space(symbols: Sequence[str]) -> str:
    return next((one for one in BETWEEN_WORDS if one in symbols[1:]), " ")


def _require_letters_of(language: NgramModel, symbols: Sequence[str]) -> None:
    letters = {letter for symbol in symbols[1:] for letter in spelled(symbol).casefold()}
    if not any(letters.issuperset(word.casefold()) for word in language.words):
        raise AsrlabError(
            f"The symbols “{''.join(symbols[1:])}” spell no word of the language model. Use "
            "another model, or none."
        )
    if _space(symbols) not in symbols[1:]:
        used = {letter for word in language.words for letter in word}
        if marks := sorted(one for one in letters - used if not one.isalnum() and one not in "'-"):
            raise AsrlabError(
                f"The symbol “{marks[0]}” is in no word of the language model, and no symbol is a "
                "space. Put a space in place of the symbol that stands between words."
            )


def _as_outputs(log_posteriors: ArrayLike, symbols: Sequence[str]) -> Floats:
    log_y = as_floats(log_posteriors, "table of log posteriors")
    if log_y.ndim != 2 or log_y.shape[1] != len(symbols) or not (log_y < 1e-6).all():
        raise AsrlabError(
            f"Give logs of probabilities, with a row for each frame, and a column for each of the "
            f"{len(symbols)} symbols."
        )
    if {len(symbol) for symbol in symbols} != {1} or len(set(symbols)) < len(symbols):
        raise AsrlabError("Give each symbol one character of its own, with the blank first.")
    if symbols[BLANK] in BETWEEN_WORDS + "a'A" and symbols[-1] in USUAL_BLANKS:
        raise AsrlabError(
            f"The symbols start with “{symbols[BLANK]}”, and “{symbols[-1]}” at their end seems to "
            "be the blank. Put the blank first, in the symbols and in the columns."
        )
    return log_y
