"""A template: one stored example of a word (chapter 08)."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, as_frames
from asrlab.errors import AsrlabError


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Template:
    """A word, and a copy of the `(frames, dimensions)` features of one recording of it."""

    word: str
    frames: Floats

    def __init__(self, word: str, frames: ArrayLike) -> None:
        if not isinstance(word, str) or not word.strip():
            raise AsrlabError(f"A template's word is {word!r}. Give the word as text.")
        object.__setattr__(self, "word", word)
        object.__setattr__(self, "frames", as_frames(frames, f"template of {word!r}").copy())

    def __repr__(self) -> str:
        return f"Template({self.word!r}, {len(self.frames)} frames)"


def require_templates(templates: list[Template], dimensions: int | None = None) -> None:
    if not templates:
        raise AsrlabError("There are no templates. Enrol at least one word first.")
    for template in templates:
        if not isinstance(template, Template):
            raise AsrlabError(
                f"Expected a Template, but got {type(template).__name__}. "
                "Use Template(word, frames)."
            )
        dimensions = dimensions or template.frames.shape[1]
        if template.frames.shape[1] != dimensions:
            raise AsrlabError(
                f"The template of {template.word!r} has {template.frames.shape[1]} dimensions, "
                f"where {dimensions} are expected. Use the same features throughout."
            )
