"""A template: one stored example of a word (chapter 08)."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, as_frames
from asrlab.errors import AsrlabError


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Template:
    """One stored example of a word (chapter 08).

    Args:
        word: The word that was said.
        frames: The features of one recording of it, with the shape `(frames, dimensions)`. A flat
            list has one number a frame. The template keeps a copy.

    Examples:
        >>> template = Template("up", [1, 2, 4])
        >>> template.word, template.frames.shape
        ('up', (3, 1))
    """

    word: str
    frames: Floats

    def __init__(self, word: str, frames: ArrayLike) -> None:
        if not isinstance(word, str) or not word.strip():
            raise AsrlabError(f"A template's word is {word!r}. Give the word as text.")
        checked = as_frames(frames, f"template of {word!r}")
        object.__setattr__(self, "word", word)
        object.__setattr__(self, "frames", checked.copy())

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
        if dimensions is None:
            dimensions = template.frames.shape[1]
        if template.frames.shape[1] != dimensions:
            raise AsrlabError(
                f"The template of {template.word!r} has {template.frames.shape[1]} dimensions, "
                f"where {dimensions} are expected. Use the same features throughout."
            )
