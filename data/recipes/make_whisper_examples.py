"""Store what whisper-tiny makes of chapter 18's examples. It needs `asrlab download whisper-tiny`.

python -m data.recipes.make_whisper_examples
"""

import json

import numpy as np

from asrlab import corpora
from asrlab.audio import Audio
from asrlab.recognizer import Transcript, Whisper
from asrlab.workbook.lessons.attention_and_whisper.examples import (
    VERSION,
    as_json,
    examples_file,
    key_of,
)


def transcripts(whisper: Whisper) -> dict[str, Transcript]:
    sounds = [corpora.synthetic_audio(name) for name in ("ljspeech/sentence_2", "john/sentence_1")]
    return {
        key_of(sound, padded): whisper.transcribe(sound, padded=padded)
        for sound in (*sounds, Audio(np.zeros(32000), 16000))
        for padded in (True, False)
    }


if __name__ == "__main__":
    made = {key: as_json(one) for key, one in transcripts(Whisper.load()).items()}
    text = json.dumps({"version": VERSION, "transcripts": made}, separators=(",", ":"))
    examples_file().write_text(text + "\n", "utf-8")
