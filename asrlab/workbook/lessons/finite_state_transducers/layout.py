"""Where a transducer's states and arcs go, in pixels. Paths run from left to right."""

from typing import NamedTuple

import numpy as np

from asrlab._support.arrays import Floats

LANE, LETTER = 62, 8.6  # px from row to row, and for a letter of a label
BOWS = (0, 22, -22, 40, -40, 58, -58, 76, -76)
LOOP, LOOP_STEP = 50, 18
ALONG = np.linspace(0.15, 0.85, 9)[:, None]


class Link(NamedTuple):
    source: int
    target: int
    label: str


class Layout(NamedTuple):
    """`places[state]` is (x, y), with y upwards. `bows[link]` is how far its middle lies left."""

    places: Floats
    bows: list[float]
    corners: tuple[Floats, Floats]


def forward_links(count: int, links: list[Link]) -> list[Link]:
    """Without those that close a loop, in an order in which no link leads to an earlier source."""
    leaving = [[link for link in links if link.source == state] for state in range(count)]
    kept, seen, finished = list[Link](), set[int](), list[int]()

    def visit(state: int) -> None:
        seen.add(state)
        for link in reversed(leaving[state]):
            if link.target not in seen:
                visit(link.target)
            if link.target in finished:
                kept.append(link)
        finished.append(state)

    for state in range(count):
        if state not in seen:
            visit(state)
    return sorted(kept, key=lambda link: -finished.index(link.source))


def lay_out(names: list[str], links: list[Link], room: float) -> Layout:
    """A state stands one column past its furthest parent, at about the height of its parents."""
    forward, columns = forward_links(len(names), links), np.zeros(len(names), int)
    for source, target, _ in forward:
        columns[target] = max(columns[target], columns[source] + 1)
    radii = np.array([max(17, LETTER * len(name) / 2 + 9) for name in names])
    places, x = np.zeros((len(names), 2)), 0.0
    for column in range(columns.max() + 1):
        own = np.flatnonzero(columns == column)
        entering = [link for link in forward if link.target in own]
        letters = max((len(link.label) for link in entering), default=0)
        x += (LETTER * letters + 34) * (column > 0) + radii[own].max()
        heights = [[places[i, 1] for i, j, _ in entering if j == state] or [0] for state in own]
        places[own] = np.c_[np.full(len(own), x), _apart(np.array([*map(np.mean, heights)]))]
        x += radii[own].max()
    if any(link.source != link.target for link in set(links) - set(forward)):
        places[:, 1] += 1.2 * LANE * np.array([0, -1, 1])[columns % 3]  # room for the ways back
    places[:, 0] *= np.clip((room - 90) / x, 1, 1.7)
    boxes = [np.array([*place, radius, 17]) for place, radius in zip(places, radii, strict=True)]
    bows = [_bow(link, places, boxes) for link in links]
    edges = np.array(boxes)
    corners = (edges[:, :2] - edges[:, 2:]).min(axis=0), (edges[:, :2] + edges[:, 2:]).max(axis=0)
    return Layout(places, bows, corners)


def _apart(wanted: Floats) -> Floats:
    """Heights a lane apart or more, in the wanted order and about the wanted middle."""
    order, heights = np.argsort(-wanted, kind="stable"), wanted.astype(float)
    steps = LANE * np.arange(len(wanted))
    heights[order] = np.minimum.accumulate(wanted[order] + steps) - steps
    return np.asarray(heights + wanted.mean() - heights.mean())


def _bow(link: Link, places: Floats, boxes: list[Floats]) -> float:
    """The least bow that keeps clear of the states and labels, whose boxes then gain its own."""
    tail, tip, size = places[link.source], places[link.target], [LETTER * len(link.label) / 2, 9]
    way, taken = tip - tail, np.array(boxes)
    others = np.delete(taken, [link.source, link.target], axis=0)
    left = np.array([-way[1], way[0]]) / np.hypot(*way) if way.any() else np.array([0, 1])
    loops = [side * (LOOP + LOOP_STEP * n) for n in range(4) for side in (1, -1)]

    def overlaps(bow: float) -> int:
        on_label = abs((tail + tip) / 2 + bow * left - taken[:, :2]) < taken[:, 2:] + size
        curve = tail + ALONG * way + 4 * ALONG * (1 - ALONG) * bow * left
        on_curve = abs(curve[:, None] - others[:, :2]) < others[:, 2:]
        return int(3 * on_label.all(axis=1).sum() + on_curve.all(axis=2).any(axis=0).sum())

    bow = min(BOWS if way.any() else loops, key=overlaps)
    boxes.append(np.array([*((tail + tip) / 2 + bow * left), *size]))
    return bow
