"""Pronunciations, and word models that are joined from the models of their phones."""

import re
import warnings
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from asrlab._support.words import spelled
from asrlab.decoding.graph import SILENCE
from asrlab.errors import AsrlabError, AsrlabWarning
from asrlab.models import Hmm, MarkovChain
from asrlab.models.hmm import require_hmm
from asrlab.models.ngrams import Words

Lexicon: TypeAlias = Mapping[str, Sequence[Words]]
Entries: TypeAlias = Mapping[str, str | Sequence[Sequence[str]]]

STRESSED_VOWEL = re.compile(r"(a[aehowy]|axr?|e[hry]|i[hxy]|o[wy]|u[hwx])[012]", re.IGNORECASE)


def unstressed(phone: str) -> str:
    """A vowel of CMUdict without its stress digit. A digit after any other phone may be a tone."""
    return phone[:-1] if STRESSED_VOWEL.fullmatch(phone) else phone


def as_lexicon(entries: Entries, known: Collection[str] = ()) -> dict[str, list[Words]]:
    """With one spelling for each word, and its phones in lower case. An entry is the phones in one
    string, or a list of such strings or of lists. `known` are the phones that have models,
    and a vowel loses its stress digit if it is known only without one.
    """
    written = {word: _ways(word, entry) for word, entry in entries.items()}
    ways = [way for own in written.values() for way in own]
    apart = known or _kept_apart(ways)
    names = {phone: _phone_name(phone, apart) for way in ways for phone in way}
    for phone, name in names.items():
        if name not in known and unstressed(name) in known:
            names[phone] = unstressed(name)
    lexicon: dict[str, list[Words]] = {}
    for word, own in written.items():
        named = (tuple(names[phone] for phone in way) for way in own)
        lexicon[spelled(word)] = list(dict.fromkeys([*lexicon.get(spelled(word), []), *named]))
    return lexicon


def _ways(word: str, entry: str | Sequence[Sequence[str]]) -> list[Words]:
    listed = [entry] if isinstance(entry, str) else entry
    ways = [tuple(way.split() if isinstance(way, str) else way) for way in listed]
    if not ways or not all(ways):
        raise AsrlabError(f"“{word}” has no pronunciation. Add its phones to the lexicon.")
    return ways


def require_words(lexicon: Lexicon, words: Iterable[str]) -> None:
    for word in words:
        _ways(word, lexicon.get(word, []))


def _marked(phone: str) -> str:
    return "".join(f"^{letter.lower()}" if letter.isupper() else letter for letter in phone)


def _phone_name(phone: str, apart: Collection[str]) -> str:
    return _marked(phone) if _marked(phone) in apart else phone.lower()


def _kept_apart(ways: Sequence[Words]) -> set[str]:
    """The names of phones that differ from another only in case, as SAMPA's s and S do.

    If each pronunciation keeps to one case, it was only typed that way.
    """
    phones = {phone for way in ways for phone in way}
    counts = Counter(phone.lower() for phone in phones)
    if not (
        twins := sorted(one for one in phones if counts[one.lower()] > 1 and one != one.lower())
    ):
        return set()
    is_meant = any(
        any(map(str.islower, way)) and "".join(way).lower() != "".join(way) for way in ways
    )
    outcome = f"are kept apart, as “{_marked(twins[0])}”" if is_meant else "are taken for one"
    message = (
        f"Phones such as “{twins[0].lower()}” and “{twins[0]}” differ only in case, and {outcome}."
    )
    warnings.warn(message, AsrlabWarning, stacklevel=4)
    return set(map(_marked, twins)) if is_meant else set()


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
    apart = {_marked(name) for name in phones if name.lower() in phones}
    models, phones = {}, {_phone_name(name, apart): model for name, model in phones.items()}
    for word in lexicon:
        (ways,) = as_lexicon({word: lexicon[word]}, phones).values()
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
