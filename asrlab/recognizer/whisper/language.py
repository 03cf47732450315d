"""Choose the language. Whisper's own guess often takes an English accent for another language."""

import math
import unicodedata
from collections.abc import Mapping

from asrlab._support.arrays import Floats
from asrlab.recognizer.whisper.loops import has_repeats
from asrlab.recognizer.whisper.transcript import ENGLISH, Transcript

SURE_OF_LANGUAGE = 0.5
LEAST_ENGLISH = 0.005  # English with a smaller chance than this is not tried.
CHANCE_WEIGHT = 0.05  # of the language's log chance, beside the sureness of the text
# The texts of other languages are less sure than English ones, even if they are right. In other
# scripts they seem surer, because many tokens only complete a letter or a syllable.
LATIN_BONUS = 0.2
OTHER_SCRIPT_BONUS = -0.2
REPEATS_PENALTY = 1.0  # A text that repeats itself is easy to guess, and so seems sure.


def likely_languages(opening: Floats, numbers: Mapping[str, int]) -> dict[str, float]:
    """The languages to try, with their chances. `opening` has the chances of the first token."""
    total = opening[list(numbers.values())].sum()
    chances = {code: float(opening[number] / total) for code, number in numbers.items()}
    likeliest = max(chances, key=lambda code: chances[code])
    codes = [likeliest]
    if chances[ENGLISH] >= LEAST_ENGLISH:
        codes.append(ENGLISH)
    return {code: chances[code] for code in codes}


def fit(written: Transcript) -> float:
    """Of two transcripts of the same speech, the one in the right language mostly fits better."""
    score = written.sureness + CHANCE_WEIGHT * math.log(written.language_chance)
    if has_repeats([one.piece for one in written.choices]):
        score -= REPEATS_PENALTY
    if written.language != ENGLISH:
        score += LATIN_BONUS if _is_latin(written.text) else OTHER_SCRIPT_BONUS
    return score


def _is_latin(text: str) -> bool:
    return all("LATIN" in unicodedata.name(letter, "") for letter in text if letter.isalpha())
