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
    """Draw named curves in one panel (chapter 02).

    Args:
        x: The places along the x axis: one list for all the curves, or a list for each name.
        named: For each name, as many values as x has. An array with several columns gives several
            curves of one colour.
        xlabel: The name of the x axis, with its unit.
        ylabel: The name of the y axis, with its unit.

    Returns:
        The figure.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> figure = curves([1, 2, 3], {"squares": [1, 4, 9]}, xlabel="n", ylabel="n × n")
        >>> plt.close(figure)
    """
    xs = {}
    for name in named:
        places = x.get(name, ()) if isinstance(x, Mapping) else x
        xs[name] = as_floats(places, "x axis")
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
    """Draw named arrays of values from 0 to 1, side by side (chapter 02).

    Args:
        named: For each title, an array that is indexed `[x, y]`.
        xlabel: The name of the first index, which runs along the bottom.
        ylabel: The name of the second index, which runs up the side.
        scale: The name of the values, for the colour bar.
        first: The number from which both axes count.

    Returns:
        A figure with one panel for each array.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> weights = {"Two filters": [[1, 0], [0.5, 0.5], [0, 1]]}
        >>> figure = matrices(weights, xlabel="bin", ylabel="filter", scale="weight")
        >>> plt.close(figure)
    """
    arrays = {name: as_frames(values, f"matrix {name!r}") for name, values in named.items()}
    if not arrays:
        raise AsrlabError("There is nothing to draw. Give at least one named matrix.")
    figure, panels = plt.subplots(1, len(arrays), squeeze=False, figsize=(WIDTH, 3.3))
    for axes, (name, values) in zip(panels[0], arrays.items(), strict=True):
        columns, rows = values.shape
        edge = first - 0.5
        image = axes.imshow(
            values.T,
            origin="lower",
            aspect="auto",
            interpolation="nearest",
            cmap=ramp("test"),
            extent=(edge, edge + columns, edge, edge + rows),
            vmin=0,
            vmax=1,
        )
        axes.set(title=name, xlabel=xlabel, ylabel=ylabel)
        axes.locator_params(integer=True)
    figure.colorbar(image, label=scale)
    return figure
