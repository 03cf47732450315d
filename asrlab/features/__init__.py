"""From samples to feature vectors, and back to sound.

A file with a plain name is for you to read. A file whose name starts with an underscore only
serves the others, and you can skip it. This is a good order:

- `synthesis.py` (chapter 01): vowels from a source and a filter.
- `frames.py` (chapter 02): frames, windows and the spectrogram.
- `measures.py` (chapter 01): the energy, zero crossings and pitch of each frame.
- `mel.py` (chapter 02): the mel scale and its triangular filters.
- `cepstrum.py` (chapter 03): the cepstrum, liftering and MFCCs.
- `deltas.py` (chapter 03): the slopes of features over time, and their mean.
- `lpc.py` (chapter 04): linear prediction.
- `plp.py` (chapter 04): perceptual linear prediction.
- `resynthesis.py` (chapters 02 to 04): sound that is rebuilt from its features.
- `front_end.py` (chapters 03 and 08): all the choices of features in one object.
- `words.py` (chapters 07 to 09): the choice that the template recognizers use.
- `endpoints.py` (chapter 08): where speech starts and ends.
"""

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
