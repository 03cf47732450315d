"""From a CTC network's outputs to text: greedily, or by prefix beam search (chapter 17)."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby
from operator import itemgetter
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
USUAL_FIRST_SYMBOLS = BETWEEN_WORDS + "a'A"  # of an alphabet that has its blank at the end
INSIDE_WORDS = "'-"
HIGHEST_LOG = 1e-6  # Rounding can leave the log of a probability of 1 a little above 0.
RANK_DECIMALS = 9  # Scores are rounded for ranking, so that a tie is a tie on every machine.

# From a text and whether it is finished, its tidy spelling and its weighted language model score.
Judge = Callable[[str, bool], tuple[str, float]]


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
    """What a prefix beam search found, and the prefixes that it tried (chapter 17).

    Attributes:
        text: The best text.
        texts: The finished texts, best first, each with its score. That is the natural log of the
            text's probability, with the weighted language model and the word penalties.
        ranks: `ranks[t]` has every prefix after frame t + 1, best first. The beam kept the first
            ones of these.

    Examples:
        >>> import numpy as np
        >>> from asrlab.decoding import prefix_search
        >>> result = prefix_search(np.log([[0.6, 0.4], [0.6, 0.4]]), "-a")
        >>> [(text, round(float(np.exp(score)), 2)) for text, score in result.texts]
        [('a', 0.64), ('', 0.36)]
    """

    text: str
    texts: list[tuple[str, float]] = field(repr=False)
    ranks: list[list[Ranked]] = field(repr=False)


def greedy_text(log_posteriors: ArrayLike, symbols: Sequence[str]) -> str:
    """Take each frame's best symbol, merge the repeats, and drop the blanks (chapter 17).

    Args:
        log_posteriors: The natural log of each symbol's probability at each frame, with the shape
            `(frames, symbols)`.
        symbols: One character for each column, with the blank first. The symbol " " stands between
            words or, if there is none, "|" or "▁".

    Returns:
        The text of the likeliest alignment, with spaces between its words.

    Examples:
        The best symbols are "aa-a". The first two are merged, and the blank keeps the last apart.

        >>> import numpy as np
        >>> greedy_text(np.log([[0.1, 0.9], [0.2, 0.8], [0.7, 0.3], [0.4, 0.6]]), "-a")
        'aa'
    """
    log_y = _as_outputs(log_posteriors, symbols)
    best = log_y.argmax(axis=1)
    merged = [k for k, _ in groupby(best)]
    text = "".join(symbols[k] for k in merged if k != BLANK)
    return text.replace(_space(symbols), " ")


def ways_on(kept: Mapping[str, Prefix], symbols: Sequence[str], tried: list[int]) -> Iterator[Way]:
    """Each kept prefix can take the blank, or any letter k that is tried at this frame."""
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
        arriving = before + log_y[k]
        if k == BLANK:
            blank = log_add(blank, arriving)
        else:
            letter = log_add(letter, arriving)
        prefixes[text] = Prefix(blank, letter)
    return prefixes


def letters_tried(log_y: Floats, beam: int | None) -> list[int]:
    threshold = FAINTEST if beam else -math.inf
    return [k for k in range(BLANK + 1, len(log_y)) if log_y[k] > threshold]


def prefix_search(
    log_posteriors: ArrayLike,
    symbols: Sequence[str],
    *,
    beam: int | None = 10,
    language: NgramModel | None = None,
    language_weight: float = 1.0,
    word_penalty: float = 0.0,
) -> PrefixResult:
    """Find the likeliest text in a CTC network's outputs, by prefix beam search (chapter 17).

    Args:
        log_posteriors: The natural log of each symbol's probability at each frame, with the shape
            `(frames, symbols)`.
        symbols: One character for each column, with the blank first. The symbol " " stands between
            words or, if there is none, "|" or "▁".
        beam: How many of the best prefixes are kept after each frame. None keeps them all.
        language: A language model. With one, a text is made of its words, and capitals count as
            small letters.
        language_weight: The language model's log probabilities are multiplied by this.
        word_penalty: Each word takes this much from a text's score, which is a natural log.

    Returns:
        The best text, its rivals with their scores, and the prefixes after each frame.

    Examples:
        The best alignment is two blanks, with 0.36. But "a-", "-a" and "aa" all spell "a", and
        they add up to 0.64.

        >>> import numpy as np
        >>> prefix_search(np.log([[0.6, 0.4], [0.6, 0.4]]), "-a").text
        'a'
    """
    if beam is not None:
        require_count(beam, "beam")
    require_number(language_weight, "language weight")
    require_number(word_penalty, "word penalty", -math.inf)
    outputs = _as_outputs(log_posteriors, symbols)
    judge = _judge(language, symbols, language_weight, word_penalty)

    kept = {"": Prefix(blank=0.0)}
    ranks = []
    for log_y in outputs:
        ways = ways_on(kept, symbols, letters_tried(log_y, beam))
        prefixes = after_frame(ways, log_y.tolist())
        ranked = _best_first(prefixes, judge)
        ranks.append(ranked)
        kept = {entry.text: entry.prefix for entry in ranked[:beam]}
    if not kept:
        raise AsrlabError("These frames spell no word of the language model. Use another, or none.")

    texts = _finished_texts(kept, judge)
    best_text, _ = texts[0]
    return PrefixResult(best_text, texts, ranks)


def _best_first(prefixes: Mapping[str, Prefix], judge: Judge) -> list[Ranked]:
    """The prefixes that are still possible, ranked by their sound and their words together."""
    scored = []
    for text, prefix in prefixes.items():
        _, language_score = judge(text, False)
        score = prefix.total + language_score
        if score > -math.inf:
            scored.append((round(score, RANK_DECIMALS), Ranked(text, prefix, language_score)))
    scored.sort(key=itemgetter(0), reverse=True)
    return [entry for _, entry in scored]


def _finished_texts(kept: Mapping[str, Prefix], judge: Judge) -> list[tuple[str, float]]:
    """Each text with its score, best first. Prefixes that differ only in spaces are added up."""
    scores: dict[str, float] = {}
    for spelling, prefix in kept.items():
        text, language_score = judge(spelling, True)
        score = prefix.total + language_score
        scores[text] = log_add(scores.get(text, -math.inf), score)
    return sorted(scores.items(), key=itemgetter(1), reverse=True)


def _judge(
    language: NgramModel | None, symbols: Sequence[str], weight: float, penalty: float
) -> Judge:
    """Without a language model, only the number of words counts."""
    space = _space(symbols)

    def count_words(text: str, is_finished: bool) -> tuple[str, float]:
        words = text.replace(space, " ").split()
        return " ".join(words), -penalty * len(words)

    if language is None:
        return count_words
    if not isinstance(language, NgramModel):
        raise AsrlabError(f"The language is a {type(language).__name__}. Give an NgramModel.")
    _require_letters_of(language, symbols)
    return _language_judge(language, space, weight, penalty)


def _language_judge(language: NgramModel, space: str, weight: float, penalty: float) -> Judge:
    """A word that is only begun counts as the best word that it can become."""
    by_beginning: dict[str, list[str]] = {}
    for word in language.words:
        for length in range(1, len(word) + 1):
            beginning = word[:length].casefold()  # A Greek word ends in another form of sigma.
            by_beginning.setdefault(beginning, []).append(word)

    def completions(beginning: str) -> list[str]:
        return by_beginning.get(beginning.casefold(), [])

    def best_next(words: Words, choices: Sequence[str]) -> float:
        """The weighted score of the likeliest of the `choices`, after these words."""
        history = language.context((START, *words))
        best = max((language.lookup(history, word) for word in choices), default=-math.inf)
        if best == -math.inf:  # It stays impossible, even with a weight of 0.
            return best
        return weight * best

    @cache
    def score_of(words: Words) -> float:
        if not words:
            return 0.0
        earlier = words[:-1]
        last = words[-1]
        choices = [last] if last in completions(last) else []
        return score_of(earlier) + best_next(earlier, choices) - penalty

    @cache
    def judge(text: str, is_finished: bool) -> tuple[str, float]:
        text = spelled(text.replace(space, " "))
        whole_words, _, last = text.rpartition(" ")
        words = tuple(whole_words.split())
        if not is_finished:
            score = score_of(words)
            if last:
                score += best_next(words, completions(last)) - penalty
            return text, score

        stops_inside_word = last != "" and last not in completions(last)
        if not stops_inside_word:
            words = tuple(text.split())
        score = score_of(words) + best_next(words, [END])
        if stops_inside_word:
            score += UNFINISHED
        return " ".join(words), score

    return judge


def _space(symbols: Sequence[str]) -> str:
    """The symbol that stands between words."""
    for symbol in BETWEEN_WORDS:
        if symbol in symbols[1:]:
            return symbol
    return " "


def _require_letters_of(language: NgramModel, symbols: Sequence[str]) -> None:
    without_blank = symbols[1:]
    letters = {letter for symbol in without_blank for letter in spelled(symbol).casefold()}
    if not any(letters.issuperset(word.casefold()) for word in language.words):
        raise AsrlabError(
            f"The symbols “{''.join(without_blank)}” spell no word of the language model. Use "
            "another model, or none."
        )
    if _space(symbols) in without_blank:
        return
    used = {letter for word in language.words for letter in word}
    for letter in sorted(letters - used):
        if not letter.isalnum() and letter not in INSIDE_WORDS:
            raise AsrlabError(
                f"The symbol “{letter}” is in no word of the language model, and no symbol is a "
                "space. Put a space in place of the symbol that stands between words."
            )


def _as_outputs(log_posteriors: ArrayLike, symbols: Sequence[str]) -> Floats:
    log_y = as_floats(log_posteriors, "table of log posteriors")
    has_right_shape = log_y.ndim == 2 and log_y.shape[1] == len(symbols)
    if not has_right_shape or not (log_y < HIGHEST_LOG).all():
        raise AsrlabError(
            f"Give logs of probabilities, with a row for each frame, and a column for each of the "
            f"{len(symbols)} symbols."
        )
    lengths = {len(symbol) for symbol in symbols}
    has_repeats = len(set(symbols)) < len(symbols)
    if lengths != {1} or has_repeats:
        raise AsrlabError("Give each symbol one character of its own, with the blank first.")
    if symbols[BLANK] in USUAL_FIRST_SYMBOLS and symbols[-1] in USUAL_BLANKS:
        raise AsrlabError(
            f"The symbols start with “{symbols[BLANK]}”, and “{symbols[-1]}” at their end seems to "
            "be the blank. Put the blank first, in the symbols and in the columns."
        )
    return log_y
