"""Write tiers of intervals in Praat's long text format."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

from asrlab._support.arrays import Seconds
from asrlab._support.files import writing

Labelled: TypeAlias = tuple[str, Seconds, Seconds]


def write_textgrid(path: Path, tiers: Mapping[str, Sequence[Labelled]], duration: Seconds) -> None:
    limits = ["xmin = 0", f"xmax = {duration}"]
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", *limits]
    lines += ["tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, (name, tier) in enumerate(tiers.items(), 1):
        intervals = list(_with_gaps(tier, duration))
        item = ['class = "IntervalTier"', f'name = "{name}"', *limits]
        item.append(f"intervals: size = {len(intervals)}")
        for index, (label, start, end) in enumerate(intervals, 1):
            text = label.replace('"', '""')
            item.append(f"intervals [{index}]:")
            item += _indented([f"xmin = {start}", f"xmax = {end}", f'text = "{text}"'])
        lines += _indented([f"item [{number}]:", *_indented(item)])
    with writing(path) as draft:
        draft.write_text("\n".join([*lines, ""]), encoding="utf-8")


def _indented(lines: Sequence[str]) -> list[str]:
    return [f"    {line}" for line in lines]


def _with_gaps(tier: Sequence[Labelled], duration: Seconds) -> Iterator[Labelled]:
    """Praat wants a tier to cover the whole time, so each gap becomes an empty interval."""
    now = 0.0
    for label, start, end in [*tier, ("", duration, duration)]:
        if start > now:
            yield "", now, start
        if end > start:
            yield label, start, end
        now = end
