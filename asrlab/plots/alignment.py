"""Which frame is matched with which."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from asrlab._support.arrays import Integers, as_floats, as_frames
from asrlab.errors import AsrlabError
from asrlab.plots.style import COLOURS, WIDTH, styled

MOST_FRAMES_NUMBERED = 25


@styled()
def alignment(test: ArrayLike, reference: ArrayLike, paths: Mapping[str, ArrayLike]) -> Figure:
    """Draw two sequences, with a line between each two frames that a path pairs (chapter 07).

    The test is drawn above the reference. Of a frame with several numbers, the first is drawn.

    Args:
        test: Frames with the shape `(frames, dimensions)`, or a flat list.
        reference: The frames that they are matched with.
        paths: For each title, a path: a list of cells `(t, r)`, counted from 0.

    Returns:
        A figure with one panel for each path.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from asrlab.matching import dtw
        >>> test, reference = [1, 1, 5], [1, 5, 5]
        >>> figure = alignment(test, reference, {"DTW": dtw(test, reference).path})
        >>> plt.close(figure)
    """
    above = as_frames(test, "test sequence")[:, 0]
    below = as_frames(reference, "reference")[:, 0]
    cells = {name: as_floats(path, "path").astype(int) for name, path in paths.items()}
    shape = (len(above), len(below))
    if not cells or not all(_is_in_grid(path, shape) for path in cells.values()):
        raise AsrlabError("Give one or more named paths, each a list of cells (t, r) in the grid.")
    spread = np.ptp(np.concatenate([above, below])) or 1
    halo = withStroke(linewidth=4, foreground=COLOURS["paper"])
    lift = below.max() - above.min() + 0.35 * spread
    figure, panels = plt.subplots(1, len(cells), squeeze=False, figsize=(WIDTH, 3.6))
    for axes, (name, path) in zip(panels[0], cells.items(), strict=True):
        t, r = path.T
        axes.plot(
            [t + 1, r + 1], [above[t] + lift, below[r]], color=COLOURS["best"], lw=1, alpha=0.6
        )
        for role, values, shift, side in [("test", above, lift, 1), ("reference", below, 0, -1)]:
            frames = np.arange(1, len(values) + 1)
            axes.plot(frames, values + shift, "o-", color=COLOURS[role], ms=5, lw=2, label=role)
            if len(values) <= MOST_FRAMES_NUMBERED:
                for frame, value in zip(frames, values, strict=True):
                    height = value + shift + side * 0.17 * spread
                    text = axes.text(frame, height, f"{value:g}", color=COLOURS[role])
                    text.set(ha="center", va="center", path_effects=[halo])
        axes.set(title=name, xlabel="frame", yticks=[])
        axes.margins(y=0.14)
        axes.spines["left"].set_visible(False)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles, labels, frameon=False, loc="outside lower right", ncols=2)
    return figure


def _is_in_grid(path: Integers, shape: tuple[int, int]) -> bool:
    if path.shape[1:] != (2,):
        return False
    return bool(((path >= 0) & (path < shape)).all())
