"""The part of a lattice that holds its best sentences, with a node for each word."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from asrlab.decoding.lattice import Lattice, Span
from asrlab.models.ngrams import Words
from asrlab.workbook.ui.charts import charts
from asrlab.workbook.ui.panel import Json

WORDS_ACROSS = 9  # A longer sentence scrolls.
LANE = 44  # px


def lattice_drawing(lattice: Lattice, sentences: Sequence[Words], scale: float) -> Json:
    """Time runs to the right, evenly from word to word of the best sentence."""
    spans: list[Span] = []
    paths = [[_node(span, spans) for span in lattice.spans(words)] for words in sentences]
    best, middles = paths[0], np.array([first + after for _, first, after in spans]) / 2
    times = [0, *middles[best], lattice.frames[-1]]
    x = np.interp(middles, times, np.arange(len(times)))
    right = len(best) + 1
    y = np.zeros(len(spans))
    for n in range(len(best), len(spans)):
        taken = {0, *y[:n][np.abs(x[:n] - x[n]) < min(1, right / WORDS_ACROSS)]}
        y[n] = next(lane for k in range(1, n + 2) for lane in (k, -k) if lane not in taken)
    x, y = np.append(x, [0, right]), np.append(y, [0, 0])  # The start and the end.
    own, *others = (set(pairwise([-2, *path, -1])) for path in paths)
    links = np.reshape(sorted(set().union(*others) - own), (-1, 2)).astype(int)
    bows = -24 * (y[links] == 0).all(axis=1)  # A link that skips a word goes round it.
    shares = lattice.posteriors(spans, scale)
    texts = [f"{word} {share:.2f}" for (word, _, _), share in zip(spans, shares, strict=True)]
    low, high = min(y.min() - 0.5, -0.7), y.max() + 0.5
    return charts.scrolling(
        charts.drawing(
            f"A lattice of the words {', '.join(texts)}",
            (-0.2, right + 0.2),
            (low, high),
            charts.arrows(np.stack([x[links], y[links]], axis=2), "muted", "rivals", bow=bows),
            charts.line([0, right], [0, 0], "best", "best path", weight=3),
            charts.dots([0, right], [0, 0], "ink", size=12),
            charts.nodes(x[len(best) : -2], y[len(best) : -2], texts[len(best) :], "muted"),
            charts.nodes(x[best], y[best], texts[: len(best)], "best"),
            title="Words and their posteriors",
            width=max(1, right / WORDS_ACROSS),
            height=32 + int(min(5, high - low) * LANE),
        )
    )


def _node(span: Span, spans: list[Span]) -> int:
    """The same word at much the same time is one node."""
    word, first, after = span
    for n, (other, start, end) in enumerate(spans):
        if (
            other == word
            and start <= (first + after) / 2 < end
            and first <= (start + end) / 2 < after
        ):
            return n
    spans.append(span)
    return len(spans) - 1
