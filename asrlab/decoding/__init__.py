"""Searching networks of words, and scoring what the search finds."""

from asrlab.decoding._fst_text import fst_text, parse_fst, read_fst
from asrlab.decoding._lexicon_files import read_lexicon
from asrlab.decoding.decoder import Decoded, Decoder, best_sentence
from asrlab.decoding.error_rates import (
    Confusions,
    WordErrors,
    confusions,
    wilson_interval,
    word_errors,
)
from asrlab.decoding.fst import BestPath, Fst
from asrlab.decoding.fst_operations import compose, determinize
from asrlab.decoding.fst_speech import grammar_fst, hmm_fst, lexicon_fst, search_fst, utterance_fst
from asrlab.decoding.lexicon import word_models
from asrlab.decoding.prefixes import PrefixResult, greedy_text, prefix_search
from asrlab.decoding.word_networks import WordNetwork

__all__ = [
    "BestPath",
    "Confusions",
    "Decoded",
    "Decoder",
    "Fst",
    "PrefixResult",
    "WordErrors",
    "WordNetwork",
    "best_sentence",
    "compose",
    "confusions",
    "determinize",
    "fst_text",
    "grammar_fst",
    "greedy_text",
    "hmm_fst",
    "lexicon_fst",
    "parse_fst",
    "prefix_search",
    "read_fst",
    "read_lexicon",
    "search_fst",
    "utterance_fst",
    "wilson_interval",
    "word_errors",
    "word_models",
]
