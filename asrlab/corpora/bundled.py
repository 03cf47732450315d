"""The synthetic speech that ships with asrlab. data/README.md says how it is made."""

import json
from functools import cache
from typing import NamedTuple

from asrlab._support.arrays import Seconds, choose
from asrlab._support.files import shipped_folder
from asrlab.audio import Audio
from asrlab.corpora.utterance import Utterance
from asrlab.errors import AsrlabError


class Label(NamedTuple):
    text: str
    start: Seconds
    end: Seconds


@cache
def _by_kind() -> dict[str, list[Utterance]]:
    folder = shipped_folder("data") / "speech"
    kinds: dict[str, list[Utterance]] = {}
    for entry in json.loads((folder / "index.json").read_bytes())["utterances"]:
        name = entry["name"]
        kinds.setdefault(entry["kind"], []).append(
            Utterance(
                name, name.split("/")[0], entry["text"], entry["take"], folder / f"{name}.flac"
            )
        )
    return kinds


def everything() -> list[Utterance]:
    return [utterance for utterances in _by_kind().values() for utterance in utterances]


def synthetic(kind: str = "word", *, speaker: str | None = None) -> list[Utterance]:
    """Synthetic speech of one kind: "word" (a digit), "string" (of digits) or "sentence".

    The voices are "john", "ljspeech" and "cori".

    >>> len(synthetic("word", speaker="john"))
    80
    """
    utterances = choose(_by_kind(), kind, "kind of synthetic speech")
    if speaker is not None:
        choose({utterance.speaker: None for utterance in utterances}, speaker, "synthetic voice")
    return [utterance for utterance in utterances if speaker in (None, utterance.speaker)]


def synthetic_audio(name: str) -> Audio:
    """The sound of one synthetic utterance, such as "john/seven_0" or "cori/string_3"."""
    for utterance in everything():
        if utterance.name == name:
            return utterance.read()
    raise AsrlabError(
        f"There is no synthetic utterance {name!r}. "
        "Names look like 'john/seven_0', and asrlab.corpora.synthetic() lists them."
    )


@cache
def labels(name: str) -> dict[str, list[Label]]:
    """The model-labelled "words" and "phones" of a sentence. Other utterances have none."""
    file = json.loads((shipped_folder("data") / "speech" / "labels.json").read_bytes())
    tiers = file["utterances"].get(name, {})
    return {tier: [Label(*one) for one in listed] for tier, listed in tiers.items()}
