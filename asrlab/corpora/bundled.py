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
        speaker = name.split("/")[0]
        utterance = Utterance(name, speaker, entry["text"], entry["take"], folder / f"{name}.flac")
        kinds.setdefault(entry["kind"], []).append(utterance)
    return kinds


def everything() -> list[Utterance]:
    return [utterance for utterances in _by_kind().values() for utterance in utterances]


def synthetic(kind: str = "word", *, speaker: str | None = None) -> list[Utterance]:
    """List the synthetic speech that comes with asrlab (chapters 03 and 08).

    Args:
        kind: "word" for single digits, "string" for strings of digits, or "sentence". Each voice
            has 8 takes of each digit, 8 strings and 3 sentences.
        speaker: The voice: "john", "ljspeech" or "cori". None means all three.

    Returns:
        The utterances. The `read` method of each one gives its sound.

    Examples:
        >>> len(synthetic("word", speaker="john"))
        80
    """
    utterances = choose(_by_kind(), kind, "kind of synthetic speech")
    if speaker is None:
        return list(utterances)
    by_speaker: dict[str, list[Utterance]] = {}
    for utterance in utterances:
        by_speaker.setdefault(utterance.speaker, []).append(utterance)
    return choose(by_speaker, speaker, "synthetic voice")


def synthetic_audio(name: str) -> Audio:
    """Read the sound of one synthetic utterance (chapter 00).

    Args:
        name: A name such as "john/seven_0", "cori/string_3" or "ljspeech/sentence_1". `synthetic`
            lists the utterances with their names.

    Returns:
        The sound, at 16,000 samples a second.

    Examples:
        >>> synthetic_audio("john/seven_0").rate
        16000
    """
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
