"""Interactive views for JupyterLab and Voila. End a cell with a call to show one."""

from asrlab.widgets.cepstra import cepstrum_lifter, delta_explorer, mfcc_explorer
from asrlab.widgets.chains import hmm_sampler, trellis_stepper
from asrlab.widgets.connected import connected_stepper
from asrlab.widgets.dictating import aligner, dictation
from asrlab.widgets.edit import edit_stepper, word_error_stepper
from asrlab.widgets.feature_space import kmeans_stepper, nearest_prototype
from asrlab.widgets.language import bigram_editor, ngram_counter
from asrlab.widgets.listening import SpeechPicker, endpoint_finder, listen
from asrlab.widgets.listing import source
from asrlab.widgets.mixtures import em_stepper, gaussian_classifier
from asrlab.widgets.neural import ctc_stepper, posteriorgram
from asrlab.widgets.prediction import levinson_stepper, lpc_explorer, plp_explorer, predictor_forms
from asrlab.widgets.production import (
    band_limiter,
    uniform_tube,
    vowel_synthesizer,
    waveform_measures,
)
from asrlab.widgets.recognition import string_recognizer, word_recognizer
from asrlab.widgets.sentences import sentence_decoder, token_stepper
from asrlab.widgets.spectra import frame_spectrum, mel_bands, tone_sampler
from asrlab.widgets.stages import recognizer_stages
from asrlab.widgets.stepping import step
from asrlab.widgets.training import training_stepper
from asrlab.widgets.warping import dtw_applet, dtw_stepper, path_drawer

__all__ = [
    "SpeechPicker",
    "aligner",
    "band_limiter",
    "bigram_editor",
    "cepstrum_lifter",
    "connected_stepper",
    "ctc_stepper",
    "delta_explorer",
    "dictation",
    "dtw_applet",
    "dtw_stepper",
    "edit_stepper",
    "em_stepper",
    "endpoint_finder",
    "frame_spectrum",
    "gaussian_classifier",
    "hmm_sampler",
    "kmeans_stepper",
    "levinson_stepper",
    "listen",
    "lpc_explorer",
    "mel_bands",
    "mfcc_explorer",
    "nearest_prototype",
    "ngram_counter",
    "path_drawer",
    "plp_explorer",
    "posteriorgram",
    "predictor_forms",
    "recognizer_stages",
    "sentence_decoder",
    "source",
    "step",
    "string_recognizer",
    "token_stepper",
    "tone_sampler",
    "training_stepper",
    "trellis_stepper",
    "uniform_tube",
    "vowel_synthesizer",
    "waveform_measures",
    "word_error_stepper",
    "word_recognizer",
]
