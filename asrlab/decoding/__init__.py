"""Searching networks of words, and scoring what the search finds."""

from asrlab.decoding.decoder import Decoded, Decoder, best_sentence
from asrlab.decoding.lexicon import word_models
from asrlab.decoding.lexicon_files import read_lexicon
from asrlab.decoding.networks import WordNetwork
from asrlab.decoding.scoring import Confusions, WordErrors, confusions, wilson_interval, word_errors

__all__ = [
    "Confusions",
    "Decoded",
    "Decoder",
    "WordErrors",
    "WordNetwork",
    "best_sentence",
    "confusions",
    "read_lexicon",
    "wilson_interval",
    "word_errors",
    "word_models",
]
