"""From samples to feature vectors."""

from asrlab.features.cepstrum import mfcc
from asrlab.features.endpoints import Endpoints, find_endpoints, trim
from asrlab.features.frames import spectrogram
from asrlab.features.words import word_features

__all__ = ["Endpoints", "find_endpoints", "mfcc", "spectrogram", "trim", "word_features"]
