"""Whisper in NumPy (chapter 18). Its weights are OpenAI's, and are fetched only on request.

A file with a plain name is for you to read. One whose name starts with an underscore only parses,
stores or downloads. The transformer itself is in `asrlab/models/attention.py`. Read the files in
this order:

- `bands.py` (chapters 02 and 18): Whisper's input, the log mel bands.
- `model.py` (chapter 18): from the bands to tokens, and from a long recording to words.
- `transcript.py` (chapter 18): the times of the words, from where Whisper listened.
- `language.py` (chapter 18): chooses the language.
- `loops.py` (chapter 18): notices a text that repeats itself.
- `tones.py` (chapter 18): tells a beep or a tune from speech.
"""

from asrlab.recognizer.whisper.model import Whisper
from asrlab.recognizer.whisper.transcript import Transcript

__all__ = ["Transcript", "Whisper"]
