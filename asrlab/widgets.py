"""Interactive views for JupyterLab and Voila. End a cell with a call to show one."""

from asrlab.workbook.lessons.any_result import step
from asrlab.workbook.lessons.attention_and_whisper.whisper_widgets import (
    whisper_stepper,
    word_timer,
)
from asrlab.workbook.lessons.attention_and_whisper.widgets import (
    attention_explorer,
    whisper_diagram,
)
from asrlab.workbook.lessons.bigram_connected_words.ngram_widgets import (
    bigram_editor,
    ngram_counter,
)
from asrlab.workbook.lessons.bigram_connected_words.search_widgets import (
    sentence_decoder,
    token_stepper,
)
from asrlab.workbook.lessons.cepstral_liftering.widgets import (
    cepstrum_lifter,
    delta_explorer,
    mfcc_explorer,
)
from asrlab.workbook.lessons.connected_templates.widgets import connected_stepper, string_recognizer
from asrlab.workbook.lessons.ctc.search_widgets import prefix_stepper
from asrlab.workbook.lessons.ctc.widgets import ctc_trainer, speller
from asrlab.workbook.lessons.dictation_machine.adaptation_widgets import adaptation_stepper
from asrlab.workbook.lessons.dictation_machine.phone_widgets import decision_tree, word_model
from asrlab.workbook.lessons.dictation_machine.widgets import aligner, dictation
from asrlab.workbook.lessons.distances.widgets import kmeans_stepper, nearest_prototype
from asrlab.workbook.lessons.dtw_applet.widgets import (
    dtw_applet,
    dtw_stepper,
    path_drawer,
    step_arrows,
)
from asrlab.workbook.lessons.edit_distance.widgets import edit_stepper, word_error_stepper
from asrlab.workbook.lessons.finite_state_transducers.stepping_widgets import (
    composition_stepper,
    determinization_stepper,
)
from asrlab.workbook.lessons.finite_state_transducers.widgets import (
    fst_drawings,
    fst_explorer,
    graph_builder,
)
from asrlab.workbook.lessons.gmm_em_vowels.widgets import em_stepper, gaussian_classifier
from asrlab.workbook.lessons.hmm_beer_jugs.widgets import hmm_sampler, trellis_stepper
from asrlab.workbook.lessons.hmm_training.widgets import training_stepper
from asrlab.workbook.lessons.linear_prediction.pole_widgets import pole_plane
from asrlab.workbook.lessons.linear_prediction.widgets import (
    levinson_stepper,
    lpc_explorer,
    plp_explorer,
    predictor_forms,
)
from asrlab.workbook.lessons.listings import source
from asrlab.workbook.lessons.mel_filterbank.probe_widgets import probe_tone
from asrlab.workbook.lessons.mel_filterbank.widgets import frame_spectrum, mel_bands, tone_sampler
from asrlab.workbook.lessons.speech_production.tract_widgets import consonant_explorer, vocal_tract
from asrlab.workbook.lessons.speech_production.vowel_widgets import vowel_tracker
from asrlab.workbook.lessons.speech_production.widgets import (
    band_limiter,
    uniform_tube,
    vowel_synthesizer,
    waveform_measures,
)
from asrlab.workbook.lessons.start_here.widgets import recognizer_stages
from asrlab.workbook.lessons.tandem_networks.backprop_widgets import backprop_stepper
from asrlab.workbook.lessons.tandem_networks.plane_widgets import network_trainer, neuron_explorer
from asrlab.workbook.lessons.tandem_networks.widgets import ctc_stepper, posteriorgram
from asrlab.workbook.lessons.template_recognizer.widgets import endpoint_finder, word_recognizer
from asrlab.workbook.ui.speech.players import SpeechPicker, listen

__all__ = [
    "SpeechPicker",
    "adaptation_stepper",
    "aligner",
    "attention_explorer",
    "backprop_stepper",
    "band_limiter",
    "bigram_editor",
    "cepstrum_lifter",
    "composition_stepper",
    "connected_stepper",
    "consonant_explorer",
    "ctc_stepper",
    "ctc_trainer",
    "decision_tree",
    "delta_explorer",
    "determinization_stepper",
    "dictation",
    "dtw_applet",
    "dtw_stepper",
    "edit_stepper",
    "em_stepper",
    "endpoint_finder",
    "frame_spectrum",
    "fst_drawings",
    "fst_explorer",
    "gaussian_classifier",
    "graph_builder",
    "hmm_sampler",
    "kmeans_stepper",
    "levinson_stepper",
    "listen",
    "lpc_explorer",
    "mel_bands",
    "mfcc_explorer",
    "nearest_prototype",
    "network_trainer",
    "neuron_explorer",
    "ngram_counter",
    "path_drawer",
    "plp_explorer",
    "pole_plane",
    "posteriorgram",
    "predictor_forms",
    "prefix_stepper",
    "probe_tone",
    "recognizer_stages",
    "sentence_decoder",
    "source",
    "speller",
    "step",
    "step_arrows",
    "string_recognizer",
    "token_stepper",
    "tone_sampler",
    "training_stepper",
    "trellis_stepper",
    "uniform_tube",
    "vocal_tract",
    "vowel_synthesizer",
    "vowel_tracker",
    "waveform_measures",
    "whisper_diagram",
    "whisper_stepper",
    "word_error_stepper",
    "word_model",
    "word_recognizer",
    "word_timer",
]
