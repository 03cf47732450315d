"""Recordings with their transcripts, in the forms that training and evaluating take."""

import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from asrlab.audio import Audio
from asrlab.corpora import Utterance
from asrlab.errors import AsrlabError, AsrlabWarning
from asrlab.models.ngrams import Words, as_words

ExampleLike: TypeAlias = Utterance | tuple[Audio, str] | tuple[Audio, str, str]


class Example(NamedTuple):
    name: str
    audio: Audio
    words: Words
    speaker: str


def skip(reason: str) -> None:
    warnings.warn(f"{reason} It is skipped.", AsrlabWarning, stacklevel=2)


def read_examples(examples: Iterable[ExampleLike], rate: int) -> Iterator[Example]:
    """A file that cannot be read is skipped, with a warning. An unknown speaker is ""."""
    for index, one in enumerate(examples):
        if isinstance(one, Utterance):
            try:
                yield Example(
                    one.name, one.read().resample(rate), tuple(as_words(one.text)), one.speaker
                )
            except AsrlabError as error:
                skip(str(error))
        elif isinstance(one, tuple) and list(map(type, one)) in ([Audio, str], [Audio, str, str]):
            speaker = "".join(one[2:])
            yield Example(
                f"example {index}", one[0].resample(rate), tuple(as_words(one[1])), speaker
            )
        else:
            raise AsrlabError(
                f"The example at index {index} is a {type(one).__name__}. Give an Utterance, or a "
                "tuple of (audio, text) or (audio, text, speaker)."
            )
