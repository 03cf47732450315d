"""What Whisper made of the chapter's examples, so that they can be stepped without its weights."""

import json
from functools import cache
from hashlib import sha256
from pathlib import Path

import numpy as np

from asrlab._support.files import shipped_folder
from asrlab.audio.sound import Audio, wav_bytes
from asrlab.recognizer import Transcript
from asrlab.recognizer.whisper.transcript import Choice
from asrlab.workbook.ui.panel import Json

VERSION = 1


def examples_file() -> Path:
    return shipped_folder("data") / "whisper_examples.json"


def key_of(audio: Audio, padded: bool) -> str:
    return f"{sha256(wav_bytes(audio)).hexdigest()[:16]} {'padded' if padded else 'bare'}"


def as_json(transcript: Transcript) -> Json:
    choices = [
        [piece.decode("latin-1"), [[text, round(chance, 5)] for text, chance in rivals]]
        for piece, rivals in transcript.choices
    ]
    listening = [[float(f"{weight:.3g}") for weight in row] for row in transcript.listening]
    about = {"no_speech": round(transcript.no_speech, 5), "is_cut": transcript.is_cut}
    return {"choices": choices, "listening": listening, **about, "language": transcript.language}


@cache
def stored() -> dict[str, Transcript]:
    return {
        key: Transcript(
            [Choice(piece.encode("latin-1"), rivals) for piece, rivals in one["choices"]],
            np.array(one["listening"]),
            one["no_speech"],
            one["is_cut"],
            one["language"],
        )
        for key, one in json.loads(examples_file().read_bytes())["transcripts"].items()
    }
