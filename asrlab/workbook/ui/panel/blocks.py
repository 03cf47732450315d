"""Descriptions of the parts of a view. blocks.js lists the module that draws each."""

from base64 import b64encode
from collections.abc import Iterable, Sequence

import numpy as np

from asrlab._support.arrays import Floats
from asrlab.audio import Audio
from asrlab.features import spectrogram
from asrlab.features.words import RATE
from asrlab.matching.edit import Edit
from asrlab.workbook.ui.panel import Json

PICTURE_SIDE = 600  # More pixels than this would not be seen.
SHADED_DB = 55
FAINTEST_TOP_DB = -10  # about the strongest bin of softly recorded speech


def note(text: str, tone: str = "plain") -> Json:
    """`tone` is plain, question, result, right, wrong or code."""
    return {"kind": "note", "text": text, "tone": tone}


def headline(label: str, text: str) -> Json:
    return {"kind": "headline", "label": label, "text": text}


def headline_of(label: str, parts: Sequence[tuple[str, str]]) -> Json:
    """Each part is a text and its look: "faint", "aside", or "" for neither."""
    return {**headline(label, " ".join(text for text, _ in parts)), "parts": list(parts)}


def hints(
    texts: Sequence[str], solution: str = "", code: str = "", *, attempted: bool = False
) -> Json:
    """Hints open one at a time. The solution follows them, or an attempt."""
    worked = {"solution": solution, "code": code, "attempted": attempted}
    return {"kind": "hints", "hints": list(texts), **worked}


def asking(control: Json) -> Json:
    """A control that belongs to one view. It starts afresh when its name changes."""
    return {"kind": "asking", "control": control}


def beside(block: Json) -> Json:
    """If the block follows a stepper, it stands beside the grid."""
    return {**block, "beside": True}


def sounds(labels: Iterable[str]) -> Json:
    """The buttons of the view's sounds, for a view that does not want them last."""
    return {"kind": "sounds", "labels": list(labels), "plays": True}


def alignments(ways: Iterable[Sequence[Edit]]) -> Json:
    def symbol(value: object) -> str:
        return "" if value is None else str(value)

    rows = [[[edit.kind, symbol(edit.source), symbol(edit.target)] for edit in way] for way in ways]
    return {"kind": "alignments", "ways": rows}


def table(label: str, columns: Sequence[str], rows: Iterable[Json]) -> Json:
    """`columns` starts with the corner. A row has a name and texts, and maybe shades and a mark."""
    return {"kind": "table", "label": label, "columns": list(columns), "rows": list(rows)}


def picture(strength: Floats) -> Json:
    """`strength[column, row]`, from 0 to 1, as bytes. Row 0 is drawn at the bottom."""
    for axis, size in enumerate(strength.shape):
        if size > PICTURE_SIDE:
            strength = strength.take(np.linspace(0, size - 1, PICTURE_SIDE).astype(int), axis)
    pixels = np.round(255 * np.clip(strength, 0, 1)).astype(np.uint8).T[::-1]
    height, width = pixels.shape
    return {"width": width, "height": height, "bytes": b64encode(pixels.tobytes()).decode()}


def shade(decibels: Floats) -> Floats:
    """How strongly to draw each power, from 0 to 1. Silence stays blank."""
    top = max(decibels.max(), FAINTEST_TOP_DB)
    return np.asarray(np.clip(1 + (decibels - top) / SHADED_DB, 0, 1) ** 1.4)


def spectrogram_strength(audio: Audio, rate: int = RATE) -> Floats:
    """The band that the features use, with one column for each of their frames."""
    return shade(spectrogram(audio.resample(rate)))
