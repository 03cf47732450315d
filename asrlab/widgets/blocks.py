"""Descriptions of the parts of a view. js/blocks.js lists the module that draws each."""

from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from asrlab._arrays import Floats, Seconds
from asrlab.audio import Audio
from asrlab.features import spectrogram
from asrlab.features.words import RATE
from asrlab.matching.edit import Edit
from asrlab.widgets.panel import Json
from asrlab.widgets.playback import playable

PICTURE_SIDE = 600  # More pixels than this would not be seen.
WAVEFORM_POINTS = 900
SPECTROGRAM_RANGE_DB = 50


def note(text: str, tone: str = "plain") -> Json:
    """`tone` is "plain", "result", "right", "wrong" or "code"."""
    return {"kind": "note", "text": text, "tone": tone}


def headline(label: str, text: str) -> Json:
    return {"kind": "headline", "label": label, "text": text}


def folded(title: str, text: str, code: str = "") -> Json:
    return {"kind": "folded", "title": title, "text": text, "code": code}


def sounds(named: Iterable[tuple[str, Audio]]) -> Json:
    items = [{"label": label, "wav": b64encode(playable(audio)).decode()} for label, audio in named]
    return {"kind": "sounds", "sounds": items}


def alignments(ways: Iterable[Sequence[Edit]]) -> Json:
    def symbol(value: object) -> str:
        return "" if value is None else str(value)

    rows = [[[edit.kind, symbol(edit.source), symbol(edit.target)] for edit in way] for way in ways]
    return {"kind": "alignments", "ways": rows}


def table(label: str, columns: Sequence[str], rows: Iterable[Json]) -> Json:
    """`columns` starts with the corner. A row has a name, texts, shades, and maybe one marked."""
    return {"kind": "table", "label": label, "columns": list(columns), "rows": list(rows)}


def scores(words: Mapping[str, float], takes: Mapping[str, Sequence[float]]) -> Json:
    rows = [{"word": word, "score": score, "takes": takes[word]} for word, score in words.items()]
    return {"kind": "scores", "rows": rows}


def outline(audio: Audio, points: int) -> Floats:
    """The peak of each piece of the wave, as a share of the highest."""
    size = np.abs(audio.samples - audio.samples.mean())
    peaks = np.maximum.reduceat(size, np.arange(points) * len(size) // points)
    return np.asarray(peaks / (peaks.max() or 1))


def waveform(
    audio: Audio, spans: Iterable[tuple[Seconds, Seconds, str]], energy: Json | None = None
) -> Json:
    return {
        "kind": "waveform",
        "duration": audio.duration,
        "peaks": outline(audio, WAVEFORM_POINTS).round(3).tolist(),
        "spans": list(spans),
        "energy": energy,
    }


def picture(strength: Floats) -> Json:
    """`strength[column, row]`, from 0 to 1, as bytes. Row 0 is drawn at the bottom."""
    for axis, size in enumerate(strength.shape):
        if size > PICTURE_SIDE:
            strength = strength.take(np.linspace(0, size - 1, PICTURE_SIDE).astype(int), axis)
    pixels = np.round(255 * np.clip(strength, 0, 1)).astype(np.uint8).T[::-1]
    height, width = pixels.shape
    return {"width": width, "height": height, "bytes": b64encode(pixels.tobytes()).decode()}


def spectrogram_strength(audio: Audio) -> Floats:
    """The band that the features use, with one column for each of their frames."""
    power = spectrogram(audio.resample(RATE))
    return np.asarray(np.clip(1 + (power - power.max()) / SPECTROGRAM_RANGE_DB, 0, 1) ** 1.3)
