"""The chart of the first two formants, with the average vowels of a group of speakers."""

from functools import cache

import numpy as np

from asrlab import corpora
from asrlab._support.arrays import Floats
from asrlab.workbook.ui.charts import charts
from asrlab.workbook.ui.charts.charts import Scale, chart
from asrlab.workbook.ui.panel import Json


@cache
def mean_vowels(group: str = "men") -> dict[str, Floats]:
    vowels = corpora.peterson_barney(group)
    words = dict.fromkeys(vowels.words.tolist())
    return {word: vowels.formants[vowels.words == word].mean(axis=0) for word in words}


def vowel_chart(
    *layers: Json, draggable: bool, width: float, height: int, group: str | None = None
) -> Json:
    """Both axes run backwards, which puts each vowel where the tongue is in a face looking left.

    With a `group`, they have room for any voice. Without one, they suit the men.
    """
    vowels = mean_vowels(group or "men")
    f1, f2, _ = np.transpose(list(vowels.values()))
    return chart(
        "The vowel chart",
        Scale("F2 (Hz)", 3500 if group else 2700, 300, "f2" if draggable else None),
        Scale("F1 (Hz)", 1200 if group else 950, 180, "f1" if draggable else None),
        charts.dots(f2, f1, "muted", size=6),
        charts.words(f2, f1, list(vowels), "muted", "above"),
        *layers,
        width=width,
        height=height,
    )
