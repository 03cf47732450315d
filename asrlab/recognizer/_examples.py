"""Recordings with their transcripts, in the forms that training and evaluating take."""

import warnings
from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple, TypeAlias

from asrlab._support.words import spoken_words
from asrlab.audio import Audio
from asrlab.corpora import Utterance
from asrlab.errors import AsrlabError, AsrlabWarning
from asrlab.models.ngrams import Words


class Example(NamedTuple):
    name: str
    audio: Audio
    words: Words
    speaker: str


ExampleLike: TypeAlias = Example | Utterance | tuple[Audio, str] | tuple[Audio, str, str]


def skip(reason: str) -> None:
    warnings.warn(f"{reason} It is skipped.", AsrlabWarning, stacklevel=2)


def read_examples(
    examples: Iterable[ExampleLike], rate: int, known: Container[str] = ()
) -> Iterator[Example]:
    """A file that cannot be read is skipped, with a warning. An unknown speaker is "".

    `known` are words that keep their punctuation.
    """
    for index, one in enumerate(examples):
        if isinstance(one, Example):
            yield one
        elif isinstance(one, Utterance):
            try:
                words = tuple(spoken_words(one.text, known))
                yield Example(one.name, one.read(rate), words, one.speaker)
            except AsrlabError as error:
                skip(str(error))
        elif isinstance(one, tuple) and list(map(type, one)) in ([Audio, str], [Audio, str, str]):
            words = tuple(spoken_words(one[1], known))
            yield Example(f"example {index}", one[0].resample(rate), words, "".join(one[2:]))
        else:
            raise AsrlabError(
                f"The example at index {index} is a {type(one).__name__}. Give an Utterance, or a "
                "tuple of (audio, text) or (audio, text, speaker)."
            )
