"""One spelling for each word, in transcripts, lexicons and language models alike."""

import re
import unicodedata
from collections.abc import Container, Sequence

from asrlab.errors import AsrlabError

LIGATURES_AND_WIDE = [*range(0xFB00, 0xFB07), *range(0xFF01, 0xFF5F)]
INVISIBLE = "\u00ad\u200b\u200e\u200f\u2060\ufeff"
LOOKALIKES = {
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in LIGATURES_AND_WIDE},
    **dict.fromkeys(map(ord, "’‘ʼ´`′"), "'"),
    **dict.fromkeys(map(ord, "\u2010\u2011"), "-"),
    **dict.fromkeys(map(ord, INVISIBLE), ""),
}
KEPT_MARKS = "'-%‰٪&@#§"  # Unicode calls these punctuation, but they are spelling, or are said.
TAG = re.compile(r"\[[^\s\[\]]+\]|\{[^\s{}]+\}")  # such as Kaldi's [noise]
BETWEEN_LETTERS = re.compile(r"(?<=[^\s\d])(?:[,;!?…–—]|\.\.\.)+(?=[^\W\d])")
NOT_ASCII_MARK = re.compile(r"[^\w\s\x00-\x7f]")
STOP_NAMES = re.compile("COMMA|FULL STOP|DANDA|COLON|QUESTION|EXCLAMATION|WORDSPACE|BRACKET")
SINGLE_QUOTES = re.compile(r"(?<!\w)'(\w(?:[^']|(?<=\w)'(?=\w))*)'(?!\w)")
NO_WORDS = ("", "-", "--", "'", "<s>", "</s>")


def spelled(word: str) -> str:
    """In lower case, and with one form for letters that a reader cannot tell apart.

    >>> spelled("Don’t") == "don't"
    True
    """
    if not isinstance(word, str):
        raise AsrlabError(f"{word!r} is not a word. Give a string, or a list of strings.")
    if word.isascii() and "`" not in word:
        return word.lower()
    return unicodedata.normalize("NFC", word.translate(LOOKALIKES).lower())


def as_words(text: str | Sequence[str]) -> list[str]:
    return spelled(text).split() if isinstance(text, str) else list(map(spelled, text))


def spoken_words(text: str | Sequence[str], known: Container[str] = ()) -> list[str]:
    """The words of a transcript, without the punctuation round them. One that is `known` with its
    punctuation, such as "mr.", keeps it.

    >>> spoken_words("One, ‘six’—eight - it’s 0.5.")
    ['one', 'six', 'eight', "it's", '0.5']
    """
    if isinstance(text, str):
        text = SINGLE_QUOTES.sub(r"\1", spelled(text))
        text = BETWEEN_LETTERS.sub(" ", text)
        text = NOT_ASCII_MARK.sub(_space_for_a_stop, text)
    words = (word if word in known else _bare(word) for word in as_words(text))
    return [word for word in words if word not in NO_WORDS]


def _is_punctuation(character: str) -> bool:
    return unicodedata.category(character).startswith("P") and character not in KEPT_MARKS


def _space_for_a_stop(found: re.Match[str]) -> str:
    """Other scripts' stops part two words even without a space. A mark such as · does not."""
    mark = found[0]
    is_stop = _is_punctuation(mark) and STOP_NAMES.search(unicodedata.name(mark))
    return " " if is_stop else mark


def _bare(word: str) -> str:
    marks = "".join(filter(_is_punctuation, word))
    in_brackets = word.strip(re.sub(r"[\[\]{}]", "", marks))
    return in_brackets if TAG.fullmatch(in_brackets) else word.strip(marks)
