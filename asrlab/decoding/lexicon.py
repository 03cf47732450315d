"""Pronunciations, and word models that are joined from the models of their phones."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np

from asrlab._files import read_text
from asrlab.decoding.graph import SILENCE
from asrlab.errors import AsrlabError
from asrlab.models import Hmm, MarkovChain
from asrlab.models.hmm import require_hmm
from asrlab.models.ngrams import Words, as_words

Lexicon: TypeAlias = Mapping[str, Sequence[Words]]
Entries: TypeAlias = Mapping[str, str | Sequence[Sequence[str]]]

VARIANT = re.compile(r"(?<=.)\(\d+\)$")
TITLES = ("phones", "phonemes", "pronunciation", "pronunciations", "transcription")


def read_lexicon(path: str | os.PathLike[str]) -> dict[str, list[Words]]:
    """Read lines of a word and its phones, in lower case. A word may have several lines.

    A repeat may be marked as in `and(2)`. Lines that start with # or ;;; are comments.
    """
    lexicon: dict[str, list[Words]] = {}
    for number, line in enumerate(read_text(Path(path)).lower().splitlines(), 1):
        fields = re.findall(r'[^\s,;"]+', line)
        is_title = not lexicon and len(fields) > 1 and fields[-1] in TITLES
        if not fields or is_title or line.lstrip().startswith(("#", ";;;", "sep=")):
            continue
        word, phones = VARIANT.sub("", fields[0]), tuple(fields[1:])
        if not phones:
            raise AsrlabError(
                f"“{word}” has no pronunciation, in line {number} of {path}. "
                "Write its phones after it."
            )
        if phones not in lexicon.setdefault(word, []):
            lexicon[word].append(phones)
    if not lexicon:
        raise AsrlabError(f"{path} holds no words. Write a word and its phones on each line.")
    return lexicon


def pronunciations(lexicon: Entries, word: str) -> list[Words]:
    """An entry is the phones in one string, or a list of such strings or of lists."""
    entry = lexicon.get(word, [])
    ways = [tuple(as_words(way)) for way in ([entry] if isinstance(entry, str) else entry)]
    if not ways or not all(ways):
        raise AsrlabError(f"“{word}” has no pronunciation. Add its phones to the lexicon.")
    return ways


def require_phones(word: str, ways: Sequence[Words], phones: Sequence[str]) -> None:
    if unknown := [phone for way in ways for phone in way if phone not in phones]:
        offered = " ".join(phone for phone in phones if phone != SILENCE)
        raise AsrlabError(
            f"“{word}” has the phone “{unknown[0]}”, which has no model. Choose from: {offered}."
        )


def word_models(lexicon: Entries, phones: Mapping[str, Hmm]) -> dict[str, Hmm]:
    """A model for each word, with its phones in a row and its pronunciations side by side.

    The phones must share one set of emissions, and so the words do.
    """
    models, phones = {}, {name.lower(): model for name, model in phones.items()}
    for word in lexicon:
        ways = pronunciations(lexicon, word)
        require_phones(word, ways, sorted(phones))
        models[word] = joined([[phones[phone] for phone in way] for way in ways])
    return models


def joined(branches: Sequence[Iterable[Hmm]]) -> Hmm:
    """Equally likely branches, in each of which the exit of one model is the entry of the next."""
    arcs: list[tuple[int, int, float]] = []
    leaving: list[tuple[int, float]] = []
    parts: list[Hmm] = []
    states = 0
    for branch in branches:
        ends = [(0, -float(np.log(len(branches))))]
        for part in branch:
            require_hmm(part, "The model of a phone")
            entering, ends = ends, []
            for i, j, log in part.chain.arcs:
                if i == 0:
                    arcs += [(end, states + j, before + log) for end, before in entering]
                elif j == part.chain.exit:
                    ends.append((states + i, log))
                else:
                    arcs.append((states + i, states + j, log))
            parts.append(part)
            states += part.chain.states
        leaving += ends
    if any(part.emissions is not parts[0].emissions for part in parts):
        raise AsrlabError("The phones have separate emissions. Give them one set, and a tying.")
    arcs += [(end, states + 1, log) for end, log in leaving]
    sources, targets, log_a = map(np.array, zip(*sorted(arcs), strict=True))
    tying = np.concatenate([part.tying for part in parts])
    return Hmm(MarkovChain(states, sources, targets, log_a), parts[0].emissions, tying)
