"""Scoring a recognizer's output."""

from asrlab.decoding.scoring import Confusions, WordErrors, confusions, wilson_interval, word_errors

__all__ = ["Confusions", "WordErrors", "confusions", "wilson_interval", "word_errors"]
