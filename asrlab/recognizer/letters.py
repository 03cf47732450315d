"""A network that spells what it hears, with no lexicon and no HMMs (chapter 17)."""

from dataclasses import dataclass
from itertools import chain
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
from asrlab.recognizer.segmentation import Segmenter

LETTERS = "- 'abcdefghijklmnopqrstuvwxyz"  # the blank first
BANDS = FrontEnd(kind="mel", filters=32, low=100, high=7000, dynamic_range=65, subtract_mean=True)
JOINED = 3  # frames
SEARCH: dict[str, Any] = {"beam": 32, "language_weight": 0.6, "word_penalty": -2}
VERSION = 1  # of the file


def letter_frames(audio: Audio) -> Floats:
    """Log mel bands, three frames to a row. A letter lasts longer than that, so none is lost."""
    bands = BANDS(audio)
    whole = np.pad(bands, ((0, -len(bands) % JOINED), (0, 0)), "edge")
    return whole.reshape(-1, JOINED * bands.shape[1])


@dataclass(frozen=True, eq=False)
class LetterModel:
    """Get the shipped one from `LetterModel.load`. Its `symbols` are the blank and the letters."""

    network: TimeDelayNetwork
    symbols = LETTERS

    @classmethod
    def load(cls) -> "LetterModel":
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
        """Of each of `symbols`, with a row for each 30 ms."""
        return self.network.log_posteriors(letter_frames(audio))

    def spell(self, audio: Audio, language: NgramModel | None = None) -> str:
        """Greedily or, with a `language` model, by prefix beam search. Silence gives no text."""
        segmenter, texts = Segmenter(BANDS.rate), []
        for _, speech in chain(segmenter.push(audio), segmenter.finish()):
            log_y = self.log_posteriors(speech)
            found = language and prefix_search(log_y, LETTERS, language=language, **SEARCH)
            texts.append(found.text if found else greedy_text(log_y, LETTERS))
        return " ".join(" ".join(texts).split())


def write_letter_model(path: Path, network: TimeDelayNetwork) -> None:
    save_arrays(path, {"version": np.array(VERSION), **network_arrays(network)})
