"""Prototypes, distances and k-means in a plane of two features (chapter 05)."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import cycle, islice

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, choose
from asrlab.matching import (
    KMeansResult,
    Prototypes,
    distance,
    fit_prototypes,
    kmeans,
    local_distances,
)
from asrlab.workbook.ui.charts import charts
from asrlab.workbook.ui.charts.charts import Scale, chart, row
from asrlab.workbook.ui.charts.feature_plane import (
    CLASS_COLOURS,
    GROUP_COLOURS,
    MAP_SIZE,
    axis_slider,
    borders,
    in_plane,
    map_of,
    marked,
)
from asrlab.workbook.ui.panel import Json, Panel, View, blocks, controls
from asrlab.workbook.ui.panel.typed_numbers import show

# The label of each choice, and the p and the covariance that it stands for.
DISTANCES = {
    "euclidean": ("Euclidean", 2, "none"),
    "cityblock": ("city-block", 1, "none"),
    "lp": ("Lp", None, "none"),
    "weighted": ("weighted", 2, "diagonal"),
    "global": ("Mahalanobis, global", 2, "global"),
    "class": ("Mahalanobis, by class", 2, "class"),
    "cluster": ("Mahalanobis, by cluster", 2, "cluster"),
}
CLUSTER_COLOURS = (*GROUP_COLOURS, *CLASS_COLOURS[4:])
MOST_ITERATIONS = 100
HEIGHT = 440
PLOT_SHAPE = 964 / 388  # what chart.js leaves of that height and the full width


def _on_one_scale(x: Scale, y: Scale) -> tuple[Scale, Scale]:
    """Widen one axis so that a circle looks round, unless that would squash the points."""
    ratio = (x.high - x.low) / (y.high - y.low) / PLOT_SHAPE
    if not 0.5 < ratio < 2:
        return x, y

    def widened(scale: Scale, factor: float) -> Scale:
        extra = (scale.high - scale.low) * max(factor - 1, 0) / 2
        return scale._replace(low=scale.low - extra, high=scale.high + extra)

    return widened(x, 1 / ratio), widened(y, ratio)


def _ring(model: Prototypes, n: int, radius: float) -> tuple[Floats, Floats]:
    """The points at one distance from prototype n."""
    angles = np.linspace(0, 2 * np.pi, 361)
    spread = None if model.covariances is None else model.covariances[n]
    rays = np.column_stack([np.cos(angles), np.sin(angles)]) * (
        1 if spread is None else np.sqrt(spread.diagonal())
    )
    x, y = (
        model.centres[n]
        + radius * rays / distance(rays, [0, 0], p=model.p, covariance=spread)[:, None]
    ).T
    return x, y


def nearest_prototype(
    points: ArrayLike,
    labels: ArrayLike,
    *,
    axes: Sequence[str],
    test: tuple[float, float],
    metric: str = "euclidean",
) -> Panel:
    """Drag a test point among labelled points, and see which prototype is nearest (chapter 05).

    You can change the distance and the number of prototypes for each class, and watch the borders
    between the classes move.

    Args:
        points: The training points, with the shape `(points, 2)`.
        labels: The class of each point.
        axes: The names of the horizontal and the vertical axis, with their units.
        test: Where the test point starts.
        metric: The distance to open on: "euclidean", "cityblock", "lp" or "weighted". For a
            Mahalanobis distance, give "global", "class" or "cluster", which says whose covariance
            is used.

    Returns:
        The widget. Its summary names the two nearest classes, with their distances.

    Examples:
        >>> points = [[0, 0], [2, 0], [7, 4], [9, 4]]
        >>> nearest_prototype(points, ["a", "a", "b", "b"], axes=["x", "y"], test=(4, 4))
        The nearest prototype: The nearest prototype is “b”, at 4. Next is “a”, at 5.
    """
    choose(DISTANCES, metric, "distance")
    (plane, (x, y)), names = in_plane(points, axes), np.array(labels).astype(str)
    sliders = [axis_slider("x", x, test[0]), axis_slider("y", y, test[1])]
    x, y = _on_one_scale(x, y)
    colour = dict(zip(dict.fromkeys(names.flat), cycle(CLASS_COLOURS)))

    @lru_cache(maxsize=1)
    def fitted(metric: str, p: float, per_class: int) -> tuple[Prototypes, np.ndarray]:
        _, fixed_p, covariance = DISTANCES[metric]
        model = fit_prototypes(
            plane, names, per_class=per_class, covariance=covariance, p=fixed_p or p
        )
        classes = np.unique(model.labels, return_inverse=True)[1]
        return model, classes[model.distances(map_of(x, y)).argmin(axis=-1)]

    def draw(settings: Json) -> View:
        model, regions = fitted(settings["metric"], settings["p"], settings["per_class"])
        distances = model.distances([settings["x"], settings["y"]])
        best, *others = distances.argsort()
        winner = model.labels[best]
        summary = f"The nearest prototype is “{winner}”, at {show(distances[best])}."
        rings = [charts.line(*_ring(model, best, distances[best]), colour[winner], weight=2.5)]
        if rivals := [n for n in others if model.labels[n] != winner]:
            summary += f" Next is “{model.labels[rivals[0]]}”, at {show(distances[rivals[0]])}."
            ring = _ring(model, rivals[0], distances[best])
            rings.append(charts.line(*ring, colour[model.labels[rivals[0]]], dashed=True))
        own = regions == np.unique(model.labels).tolist().index(winner)
        firsts = np.unique(model.labels, return_index=True)[1]
        places = model.centres[firsts] + [0, 0.06 * (y.high - y.low)]
        picture = chart(
            "",
            x._replace(setting="x"),
            y._replace(setting="y"),
            charts.image(np.maximum(borders(regions), 0.14 * own), "shade"),
            *(
                charts.cloud(plane[names == name], its, size=7 if name == winner else 4.5)
                for name, its in colour.items()
            ),
            *rings,
            *marked(model.centres, [colour[name] for name in model.labels]),
            charts.words(places[:, 0], places[:, 1], model.labels[firsts].tolist(), "ink"),
            height=HEIGHT,
        )
        return View(summary, [row(picture), blocks.note(summary, "result")])

    form = [
        controls.menu(
            "metric", "Distance", metric, {key: one[0] for key, one in DISTANCES.items()}
        ),
        controls.only_if("metric", ["lp"], controls.slider("p", "p", 4, 1, 12, 0.5)),
        controls.slider("per_class", "Prototypes per class", 1, 1, 5),
        *sliders,
    ]
    return Panel(
        "The nearest prototype",
        "Drag the test point over a boundary. Then change the distance.",
        form,
        draw,
    )


def kmeans_stepper(points: ArrayLike, count: int, *, axes: Sequence[str]) -> Panel:
    """Step through k-means, from a random start (chapter 05).

    One step assigns each point to its nearest centre, and the next step moves the centres. A curve
    shows the distance from the points to their centres. You can try other starts.

    Args:
        points: The points to cluster, with the shape `(points, 2)`.
        count: The number of centres to open on.
        axes: The names of the horizontal and the vertical axis, with their units.

    Returns:
        The widget. Its summary says what the current step did.

    Examples:
        >>> kmeans_stepper([[0, 0], [1, 0], [5, 4], [6, 4]], 2, axes=["x", "y"])
        k-means: The start: each centre is one of the points, picked at random.
    """
    plane, (x, y) = in_plane(points, axes)
    pixels = map_of(x, y).reshape(-1, 2)

    def draw(settings: Json) -> View:
        result = kmeans(plane, settings["count"], seed=settings["seed"], rounds=MOST_ITERATIONS)
        last = 2 * len(result.history) - 1
        step = min(settings["step"], last)
        # An odd step assigns. An even step moves the centres, and leaves the points' colours.
        centres, assigned = result.history[step // 2], max(step - 1, 0) // 2
        colours = list(islice(cycle(CLUSTER_COLOURS), len(centres)))
        layers = [charts.cloud(plane, "muted", size=7)]
        if step:
            regions = local_distances(pixels, result.history[assigned], "sqeuclidean").argmin(1)
            layers = [charts.image(borders(regions.reshape(MAP_SIZE)), "shade")]
            for k, colour in enumerate(colours):
                layers.append(
                    charts.cloud(plane[result.assignments[assigned] == k], colour, size=7)
                )
        trails = result.history[: step // 2 + 1].transpose(1, 2, 0)
        layers += [
            charts.lines([(across, up) for across, up in trails], "ink"),
            *marked(centres, colours),
        ]

        steps = np.arange(1, last + 1)
        own = result.history[steps[:, None] // 2, result.assignments[(steps - 1) // 2]]
        rms = np.sqrt(np.square(plane - own).sum(axis=2).mean(axis=1))
        curve = chart(
            "From a point to its centre",
            Scale("step", 0, max(last, 6) + 1),
            charts.covering("RMS distance", rms),
            charts.line(steps, rms, "muted"),
            charts.dots(steps[:step], rms[:step], "ink", size=7),
            width=0.35,
            height=380,
        )
        summary = _kmeans_story(result, step)
        if step:
            summary += f" The RMS distance is {show(rms[step - 1], 1)}."
        if step == last:
            summary += " It has converged." if result.converged else " The iterations have run out."
        shown = row(chart("", x, y, *layers, width=0.65, height=380), curve)
        return View(summary, [shown, blocks.note(summary, "result")], last_step=last)

    form = [
        controls.stepped(controls.slider("step", "Step", 0, 0, 2 * MOST_ITERATIONS)),
        controls.slider("count", "Centres", count, 1, 10),
        controls.slider("seed", "Random start", 0, 0, 9),
    ]
    advice = "Step forward to assign the points, and again to move the centres."
    return Panel("k-means", advice, form, draw)


def _kmeans_story(result: KMeansResult, step: int) -> str:
    n = step // 2
    if step == 0:
        return "The start: each centre is one of the points, picked at random."
    if step % 2 == 0:
        return f"Update {n}: each centre moves to the mean of its points."
    if n == 0:
        return "Assignment 1: each point goes to its nearest centre."
    changed = int((result.assignments[n] != result.assignments[n - 1]).sum())
    who = f"{changed} points change" if changed > 1 else f"{changed or 'no'} point changes"
    return f"Assignment {n + 1}: {who} centre."
