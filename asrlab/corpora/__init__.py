"""Speech to work on: the bundled synthetic voices, and two real corpora."""

from asrlab.corpora.an4 import an4
from asrlab.corpora.bundled import synthetic, synthetic_audio
from asrlab.corpora.fsdd import fsdd
from asrlab.corpora.utterance import DIGITS, Utterance

__all__ = ["DIGITS", "Utterance", "an4", "fsdd", "synthetic", "synthetic_audio"]
