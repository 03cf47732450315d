"""Plain curves and matrices, in the workbook's style."""

from collections.abc import Mapping
from itertools import cycle

import matplotlib.pyplot as plt
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from asrlab._support.arrays import as_floats, as_frames
from asrlab.errors import AsrlabError
from asrlab.plots.style import COLOURS, WIDTH, ramp, styled

MOST_POINTS_MARKED = 15


@styled()
def curves(
    x: ArrayLike | Mapping[str, ArrayLike],
    named: Mapping[str, ArrayLike],
    *,
    xlabel: str,
    ylabel: str,
) -> Figure:
    """Named curves over one `x`, or each over its own. A curve's columns share its colour."""
    xs = {n: as_floats(x.get(n, ()) if isinstance(x, Mapping) else x, "x axis") for n in named}
    arrays = {name: as_floats(values, f"curve {name!r}") for name, values in named.items()}
    if not arrays or any(arrays[name].shape[:1] != xs[name].shape for name in named):
        raise AsrlabError("Give one or more named curves, each with as many values as x has.")
    figure, axes = plt.subplots(figsize=(WIDTH, 3))
    few = all(own.size <= MOST_POINTS_MARKED for own in xs.values())
    for name, role in zip(named, cycle(["test", "best", "reference", "focus"])):
        lines = axes.plot(xs[name], arrays[name], "o-" if few else "-", color=COLOURS[role], lw=1.8)
        lines[0].set_label(name)
    axes.set(xlabel=xlabel, ylabel=ylabel)
    axes.margins(x=0.02 if few else 0)
    if few and all((own % 1 == 0).all() for own in xs.values()):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.grid(axis="y", color=COLOURS["line"], alpha=0.6)
    figure.legend(frameon=False, loc="outside upper center", ncols=len(arrays))
    return figure


@styled()
def matrices(
    named: Mapping[str, ArrayLike], *, xlabel: str, ylabel: str, scale: str, first: int = 0
) -> Figure:
    """Named arrays `[x, y]` of values from 0 to 1, side by side. `scale` names the values.

    Both axes count from `first`.
    """
    arrays = {name: as_frames(values, f"matrix {name!r}") for name, values in named.items()}
    if not arrays:
        raise AsrlabError("There is nothing to draw. Give at least one named matrix.")
    figure, panels = plt.subplots(1, len(arrays), squeeze=False, figsize=(WIDTH, 3.3))
    for axes, (name, values) in zip(panels[0], arrays.items(), strict=True):
        image = axes.imshow(
            values.T,
            origin="lower",
            aspect="auto",
            interpolation="nearest",
            cmap=ramp("test"),
            extent=(
                first - 0.5,
                first + len(values) - 0.5,
                first - 0.5,
                first + len(values.T) - 0.5,
            ),
            vmin=0,
            vmax=1,
        )
        axes.set(title=name, xlabel=xlabel, ylabel=ylabel)
        axes.locator_params(integer=True)
    figure.colorbar(image, label=scale)
    return figure
