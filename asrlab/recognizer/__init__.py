"""A whole recognizer: train it, save it, load it, and have it recognize."""

from asrlab.recognizer.alignment import Alignment
from asrlab.recognizer.evaluation import Evaluation, evaluate
from asrlab.recognizer.hmm_recognizer import Recognizer
from asrlab.recognizer.letters import LetterModel
from asrlab.recognizer.results import Recognition
from asrlab.recognizer.settings import Recipe, SearchSettings
from asrlab.recognizer.stream import Stream
from asrlab.recognizer.whisper import Transcript, Whisper

__all__ = [
    "Alignment",
    "Evaluation",
    "LetterModel",
    "Recipe",
    "Recognition",
    "Recognizer",
    "SearchSettings",
    "Stream",
    "Transcript",
    "Whisper",
    "evaluate",
]
