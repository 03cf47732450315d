"""Interactive views for JupyterLab and Voila. End a cell with a call to show one."""

from asrlab.widgets.connected import connected_stepper
from asrlab.widgets.edit import edit_stepper, word_error_stepper
from asrlab.widgets.listening import SpeechPicker, endpoint_finder, listen
from asrlab.widgets.listing import source
from asrlab.widgets.recognition import string_recognizer, word_recognizer
from asrlab.widgets.stepping import step
from asrlab.widgets.warping import dtw_applet, dtw_stepper, path_drawer

__all__ = [
    "SpeechPicker",
    "connected_stepper",
    "dtw_applet",
    "dtw_stepper",
    "edit_stepper",
    "endpoint_finder",
    "listen",
    "path_drawer",
    "source",
    "step",
    "string_recognizer",
    "word_error_stepper",
    "word_recognizer",
]
