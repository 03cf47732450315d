"""Gaussians and mixtures in a plane, as ellipses and as surfaces."""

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

MOST_COLUMNS, MOST_POINTS = 4, 300


@styled()
def ellipses(
    panels: Mapping[str, tuple[ArrayLike, Gaussians | Mixture]], *, axes: Sequence[str]
) -> Figure:
    """For each name, its points under the ellipses of its model, at Mahalanobis distance 2.

    The ellipse of a mixture's Gaussian is as strong as its weight. A large cloud is thinned.
    """
    if not panels or len(axes) != 2:
        raise AsrlabError("Give at least one named pair of points and a model, and two axis names.")
    columns = min(MOST_COLUMNS, len(panels))
    rows = -(-len(panels) // columns)
    size = (WIDTH, 3.8 if columns == 1 else 0.6 + 2.3 * rows)
    figure, grid = plt.subplots(
        rows, columns, sharex=True, sharey=True, squeeze=False, figsize=size
    )
    for panel, (name, (points, model)) in zip(grid.flat, panels.items(), strict=False):
        gaussians = model.gaussians if isinstance(model, Mixture) else model
        weights = model.weights if isinstance(model, Mixture) else np.ones(len(model))
        rings, cloud = contours(gaussians), gaussians.accept(as_frames(points, "list of points"))
        shown = thinned(cloud, MOST_POINTS)
        panel.plot(*shown.T, ".", color=COLOURS["test"], ms=5, mew=0)
        for ring, mean, strength in zip(
            rings, gaussians.means, (weights / weights.max()) ** 0.5, strict=True
        ):
            panel.plot(*ring.T, color=COLOURS["best"], lw=2, alpha=strength)
            panel.plot(*mean, "+", color=COLOURS["best"], mew=2, ms=8, alpha=strength)
        panel.set_title(name)
        panel.locator_params(axis="x", nbins=3)
    for unused in grid.flat[len(panels) :]:
        unused.set_visible(False)
    for place, name in zip((figure.supxlabel, figure.supylabel), axes, strict=True):
        place(name, color=COLOURS["muted"], fontsize="medium")
    return figure


@styled()
def surfaces(named: Mapping[str, Mixture], *, axes: Sequence[str]) -> Figure:
    """The density of each named mixture as a landscape, all on one scale."""
    if not named or len(axes) != 2:
        raise AsrlabError("Give at least one named mixture, and two axis names.")
    rims = np.concatenate([contours(model.gaussians) for model in named.values()]).reshape(-1, 2)
    margin = 0.1 * np.ptp(rims, axis=0)
    x, y = np.meshgrid(*np.linspace(rims.min(axis=0) - margin, rims.max(axis=0) + margin, 70).T)
    places = np.column_stack([x.ravel(), y.ravel()])
    heights = [np.exp(model.log_density(places)).reshape(x.shape) for model in named.values()]
    figure, top = plt.figure(figsize=(WIDTH, 3.5)), np.max(heights)
    for n, (name, z) in enumerate(zip(named, heights, strict=True), 1):
        panel: Any = figure.add_subplot(1, len(named), n, projection="3d")
        look = {"cmap": ramp("test"), "lw": 0, "antialiased": False}
        panel.plot_surface(x, y, z / top, vmin=-0.05, vmax=1, rcount=70, ccount=70, **look)
        panel.set(title=name, xlabel=axes[0], ylabel=axes[1], zlim=(0, 1))
        panel.set(zlabel="density / the peak", zticks=[0, 0.5, 1])
        panel.set_box_aspect((4, 4, 2.4), zoom=0.88)
        panel.locator_params(nbins=3)
        panel.tick_params(labelsize=10, pad=0)
    return figure
