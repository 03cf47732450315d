"""From samples to feature vectors, and back to sound."""

from asrlab.features.cepstrum import mfcc, real_cepstrum, split_cepstrum
from asrlab.features.deltas import deltas, subtract_mean
from asrlab.features.endpoints import Endpoints, find_endpoints, trim
from asrlab.features.frames import cut_frames, decibels, spectrogram, window
from asrlab.features.front_end import FrontEnd
from asrlab.features.lpc import Prediction, levinson_durbin, linear_prediction
from asrlab.features.measures import energy, pitch, zero_crossing_rate
from asrlab.features.mel import filterbank, hertz_to_mel, mel_to_hertz
from asrlab.features.resynthesis import resynthesize
from asrlab.features.synthesis import Synthesis, band_pass, synthesize, tube_resonances
from asrlab.features.words import word_features

__all__ = [
    "Endpoints",
    "FrontEnd",
    "Prediction",
    "Synthesis",
    "band_pass",
    "cut_frames",
    "decibels",
    "deltas",
    "energy",
    "filterbank",
    "find_endpoints",
    "hertz_to_mel",
    "levinson_durbin",
    "linear_prediction",
    "mel_to_hertz",
    "mfcc",
    "pitch",
    "real_cepstrum",
    "resynthesize",
    "spectrogram",
    "split_cepstrum",
    "subtract_mean",
    "synthesize",
    "trim",
    "tube_resonances",
    "window",
    "word_features",
    "zero_crossing_rate",
]
