"""Pictures of a recognizer's results."""

from collections.abc import Mapping
from itertools import cycle

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from asrlab.decoding import Confusions, WordErrors
from asrlab.errors import AsrlabError
from asrlab.plots.style import COLOURS, WIDTH, ramp, styled


@styled()
def confusion_matrix(result: Confusions) -> Figure:
    """Draw how often each word was taken for each other word (chapter 08).

    There is a row for each word said and a column for each word heard. Errors lie off the diagonal.

    Args:
        result: The counts, from `decoding.confusions`.

    Returns:
        The figure.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from asrlab.decoding import confusions
        >>> figure = confusion_matrix(confusions([("yes", "yes"), ("no", "yes"), ("no", "no")]))
        >>> figure.axes[0].get_title("left")
        '2 of 3 right'
        >>> plt.close(figure)
    """
    figure, axes = plt.subplots(figsize=(0.75 * WIDTH, 5.2))
    counts = result.counts
    places = range(len(result.words))
    axes.imshow(counts, cmap=ramp("shade"), vmin=0, vmax=1.4 * counts.max())
    for said, heard in np.argwhere(counts):
        weight = "normal" if said == heard else "bold"
        axes.text(heard, said, counts[said, heard], ha="center", va="center", weight=weight)
    axes.set_xticks(places, result.words, rotation=45, ha="right", rotation_mode="anchor")
    axes.set_yticks(places, result.words)
    axes.set(
        xlabel="word heard", ylabel="word said", title=f"{result.right} of {result.trials} right"
    )
    return figure


def _name_rows(axes: Axes, figures: Mapping[str, str]) -> None:
    """Each row has its name on the left, and its figure on the right."""
    axes.set_yticks(range(len(figures)), list(figures), color=COLOURS["ink"])
    for row, text in enumerate(figures.values()):
        axes.annotate(text, (1.02, row), xycoords=("axes fraction", "data"), va="center")


@styled()
def accuracies(results: Mapping[str, Confusions]) -> Figure:
    """Draw the accuracy of each named system, with its 95% interval (chapter 08).

    Args:
        results: For each name, the counts from `decoding.confusions`.

    Returns:
        A figure with one row for each system.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from asrlab.decoding import confusions
        >>> result = confusions([("yes", "yes"), ("no", "yes"), ("no", "no")])
        >>> figure = accuracies({"One template": result})
        >>> plt.close(figure)
    """
    if not results:
        raise AsrlabError("There is nothing to draw. Give at least one named result.")
    figure, axes = plt.subplots(figsize=(WIDTH, 0.8 + 0.45 * len(results)))
    for row, result in enumerate(results.values()):
        low, high = 100 * np.array(result.interval)
        axes.plot(
            [low, high], [row, row], color=COLOURS["shade"], lw=6, alpha=0.45, solid_capstyle="butt"
        )
        axes.plot(100 * result.accuracy, row, "o", color=COLOURS["ink"], ms=7, clip_on=False)
    _name_rows(axes, {name: f"{one.right} of {one.trials}" for name, one in results.items()})
    axes.set(xlabel="words right (%), with the 95% interval", ylim=(len(results) - 0.5, -0.5))
    axes.set_xlim(right=100)
    axes.grid(axis="x", color=COLOURS["line"])
    axes.set_axisbelow(True)
    return figure


@styled()
def error_rates(
    results: Mapping[str, WordErrors], marks: Mapping[str, float] | None = None
) -> Figure:
    """Draw each named system's word error rate, cut into its three kinds of error (chapter 13).

    Args:
        results: For each name, the counts from `decoding.word_errors`.
        marks: Named error rates to draw as lines for comparison. They are fractions, so 0.1 is 10%.

    Returns:
        A figure with one bar for each system.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from asrlab.decoding import word_errors
        >>> result = word_errors("one two three four", "one too three")
        >>> figure = error_rates({"Mine": result}, marks={"The goal": 0.1})
        >>> plt.close(figure)
    """
    if not results:
        raise AsrlabError("There is nothing to draw. Give at least one named result.")
    if marks is None:
        marks = {}
    height = 1.1 + 0.36 * len(results)
    if marks:
        height += 0.3  # for their row of the legend
    figure, axes = plt.subplots(figsize=(WIDTH, height))
    ends = np.zeros(len(results))
    for kind, role in [
        ("substitutions", "shade"),
        ("deletions", "reference"),
        ("insertions", "focus"),
    ]:
        widths = [100 * getattr(one, kind) / one.words for one in results.values()]
        axes.barh(range(len(results)), widths, 0.62, ends, color=COLOURS[role], label=kind)
        ends += widths
    _name_rows(axes, {name: f"{one.rate:.1%}" for name, one in results.items()})
    axes.set(xlabel="word errors (%)", xlim=(0, 1.02 * ends.max() or 1))
    axes.invert_yaxis()
    _, right = axes.get_xlim()
    for (name, rate), style in zip(marks.items(), cycle(["--", ":", "-."])):
        axes.axvline(100 * rate, color=COLOURS["best"], ls=style, label=f"{name}, {rate:.2%}")
        right = max(right, 105 * rate)  # in percent, with a margin
    axes.set_xlim(right=right)
    figure.legend(frameon=False, loc="outside upper right", ncols=3)
    return figure
