"""A network that spells what it hears, with no lexicon and no HMMs (chapter 17)."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from asrlab._support.arrays import Floats
from asrlab._support.files import shipped_folder
from asrlab.audio import Audio
from asrlab.decoding import greedy_text, prefix_search
from asrlab.errors import AsrlabError
from asrlab.features import FrontEnd
from asrlab.models import NgramModel
from asrlab.models.time_delay import TimeDelayNetwork
from asrlab.recognizer._network_file import (
    DAMAGE,
    network_arrays,
    network_from,
    open_arrays,
    save_arrays,
)
from asrlab.recognizer.segmentation import speech_segments

LETTERS = "- 'abcdefghijklmnopqrstuvwxyz"  # the blank first
BANDS = FrontEnd(kind="mel", filters=32, low=100, high=7000, dynamic_range=65, subtract_mean=True)
JOINED = 3  # frames
SEARCH: dict[str, Any] = {"beam": 32, "language_weight": 0.6, "word_penalty": -2}
VERSION = 1  # of the file


def letter_frames(audio: Audio) -> Floats:
    """Log mel bands, three frames to a row. A letter lasts longer than that, so none is lost."""
    bands = BANDS(audio)
    missing = -len(bands) % JOINED  # from the last row, which gets copies of the last frame
    whole = np.pad(bands, ((0, missing), (0, 0)), "edge")
    return whole.reshape(-1, JOINED * bands.shape[1])


@dataclass(frozen=True, eq=False)
class LetterModel:
    """A network that spells what it hears, with no lexicon and no HMMs (chapter 17).

    It was trained with CTC. Get it from `LetterModel.load`.

    Attributes:
        network: The network, which takes log mel bands.
        symbols: Its outputs, one character each: the blank (written "-"), the space, the
            apostrophe and the letters from a to z.

    Examples:
        >>> from asrlab import corpora
        >>> LetterModel.load().spell(corpora.synthetic_audio("john/string_5"))
        'one six one eight zero'
    """

    network: TimeDelayNetwork
    symbols = LETTERS

    @classmethod
    def load(cls) -> "LetterModel":
        """Open the letter model that comes with asrlab.

        Returns:
            The model.
        """
        path = shipped_folder("data") / "models" / "letters.npz"
        try:
            with open_arrays(path) as arrays:
                version = arrays["version"]
                network = network_from(arrays)
            if version != VERSION or not isinstance(network, TimeDelayNetwork):
                raise ValueError
            return cls(network)
        except DAMAGE:
            raise AsrlabError(f"{path} is missing or damaged. Install asrlab again.") from None

    def log_posteriors(self, audio: Audio) -> Floats:
        """Find how likely each symbol is at each moment.

        Args:
            audio: The recording. All of it is scored, also its silences.

        Returns:
            Natural logs of probabilities, with a row for each 30 ms and a column for each of
                `symbols`.

        Examples:
            >>> from asrlab import corpora
            >>> sound = corpora.synthetic_audio("john/string_5").cut(0, 0.32)
            >>> LetterModel.load().log_posteriors(sound).shape
            (10, 29)
        """
        return self.network.log_posteriors(letter_frames(audio))

    def spell(self, audio: Audio, language: NgramModel | None = None) -> str:
        """Write down what was said, letter by letter.

        Args:
            audio: The recording, of any length and at any sampling rate.
            language: A language model of words, which guides a prefix beam search. Without one,
                each frame simply gives its likeliest symbol.

        Returns:
            The text, in lower case. Silence gives an empty string.
        """
        words = []
        for _, speech in speech_segments(audio, BANDS.rate):
            log_y = self.log_posteriors(speech)
            if not language:
                text = greedy_text(log_y, LETTERS)
            else:
                text = prefix_search(log_y, LETTERS, language=language, **SEARCH).text
            words += text.split()
        return " ".join(words)


def write_letter_model(path: Path, network: TimeDelayNetwork) -> None:
    save_arrays(path, {"version": np.array(VERSION), **network_arrays(network)})
