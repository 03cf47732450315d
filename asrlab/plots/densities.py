"""Gaussians and mixtures in a plane, as ellipses and as surfaces."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from asrlab._support.arrays import as_frames, thinned
from asrlab.errors import AsrlabError
from asrlab.models import Gaussians, Mixture
from asrlab.models.gaussians import contours
from asrlab.plots.style import COLOURS, WIDTH, ramp, styled

MOST_COLUMNS = 4
MOST_POINTS = 300
MESH = 70  # points along each side of a surface


@styled()
def ellipses(
    panels: Mapping[str, tuple[ArrayLike, Gaussians | Mixture]], *, axes: Sequence[str]
) -> Figure:
    """Draw points under the ellipses of their model, at Mahalanobis distance 2 (chapter 11).

    The ellipse of a mixture's Gaussian is as strong as its weight. A large cloud is thinned.

    Args:
        panels: For each title, the points with the shape `(points, 2)`, and their model.
        axes: The names of the two dimensions, with their units.

    Returns:
        A figure with one panel for each title.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from asrlab.models import Gaussians
        >>> points = [[300, 2200], [340, 2300], [280, 2350]]
        >>> model = Gaussians([[300, 2280]], [[30**2, 60**2]])
        >>> figure = ellipses({"heed": (points, model)}, axes=["F1 (Hz)", "F2 (Hz)"])
        >>> plt.close(figure)
    """
    if not panels or len(axes) != 2:
        raise AsrlabError("Give at least one named pair of points and a model, and two axis names.")
    columns = min(MOST_COLUMNS, len(panels))
    rows = math.ceil(len(panels) / columns)
    size = (WIDTH, 3.8 if columns == 1 else 0.6 + 2.3 * rows)
    figure, grid = plt.subplots(
        rows, columns, sharex=True, sharey=True, squeeze=False, figsize=size
    )
    for panel, (name, (points, model)) in zip(grid.flat, panels.items(), strict=False):
        gaussians = model.gaussians if isinstance(model, Mixture) else model
        weights = model.weights if isinstance(model, Mixture) else np.ones(len(model))
        rings = contours(gaussians)
        cloud = gaussians.accept(as_frames(points, "list of points"))
        shown = thinned(cloud, MOST_POINTS)
        panel.plot(*shown.T, ".", color=COLOURS["test"], ms=5, mew=0)
        strengths = (weights / weights.max()) ** 0.5
        for ring, mean, strength in zip(rings, gaussians.means, strengths, strict=True):
            panel.plot(*ring.T, color=COLOURS["best"], lw=2, alpha=strength)
            panel.plot(*mean, "+", color=COLOURS["best"], mew=2, ms=8, alpha=strength)
        panel.set_title(name)
        panel.locator_params(axis="x", nbins=3)
    for unused in grid.flat[len(panels) :]:
        unused.set_visible(False)
    xlabel, ylabel = axes
    figure.supxlabel(xlabel, color=COLOURS["muted"], fontsize="medium")
    figure.supylabel(ylabel, color=COLOURS["muted"], fontsize="medium")
    return figure


@styled()
def surfaces(named: Mapping[str, Mixture], *, axes: Sequence[str]) -> Figure:
    """Draw the densities of mixtures as landscapes, all on one scale (chapter 11).

    Args:
        named: For each title, a mixture in two dimensions.
        axes: The names of the two dimensions, with their units.

    Returns:
        A figure with one panel for each mixture.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from asrlab.models import Gaussians, Mixture
        >>> hills = Mixture([0.7, 0.3], Gaussians([[0, 0], [4, 2]], [[1, 1], [1, 1]]))
        >>> figure = surfaces({"Two hills": hills}, axes=["x", "y"])
        >>> plt.close(figure)
    """
    if not named or len(axes) != 2:
        raise AsrlabError("Give at least one named mixture, and two axis names.")
    rims = np.concatenate([contours(model.gaussians) for model in named.values()]).reshape(-1, 2)
    margin = 0.1 * np.ptp(rims, axis=0)
    sides = np.linspace(rims.min(axis=0) - margin, rims.max(axis=0) + margin, MESH)
    x, y = np.meshgrid(sides[:, 0], sides[:, 1])
    places = np.column_stack([x.ravel(), y.ravel()])
    heights = [np.exp(model.log_density(places)).reshape(x.shape) for model in named.values()]
    top = np.max(heights)
    figure = plt.figure(figsize=(WIDTH, 3.5))
    for n, (name, z) in enumerate(zip(named, heights, strict=True), 1):
        panel: Any = figure.add_subplot(1, len(named), n, projection="3d")
        look = {"cmap": ramp("test"), "lw": 0, "antialiased": False}
        panel.plot_surface(x, y, z / top, vmin=-0.05, vmax=1, rcount=MESH, ccount=MESH, **look)
        panel.set(title=name, xlabel=axes[0], ylabel=axes[1], zlim=(0, 1))
        panel.set(zlabel="density / the peak", zticks=[0, 0.5, 1])
        panel.set_box_aspect((4, 4, 2.4), zoom=0.88)
        panel.locator_params(nbins=3)
        panel.tick_params(labelsize=10, pad=0)
    return figure
