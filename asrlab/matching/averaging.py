"""Make a few good templates out of many (chapter 08)."""

from collections.abc import Iterable
from itertools import combinations

import numpy as np

from asrlab._support.arrays import Floats, require_count
from asrlab.errors import AsrlabError
from asrlab.matching._distance_only import dtw_distance
from asrlab.matching.templates import Template, require_templates
from asrlab.matching.warping import dtw


def _of_one_word(takes: Iterable[Template]) -> list[Template]:
    takes = list(takes)
    require_templates(takes)
    if len(words := sorted({take.word for take in takes})) > 1:
        raise AsrlabError(f"The templates are of {', '.join(words)}. Give templates of one word.")
    return takes


def _distances_between(takes: list[Template]) -> Floats:
    distances = np.zeros((len(takes), len(takes)))
    for a, b in combinations(range(len(takes)), 2):
        distances[a, b] = distances[b, a] = dtw_distance(takes[a].frames, takes[b].frames)
    return distances


def average_templates(takes: Iterable[Template]) -> Template:
    """Warp every template onto the most central one, and average the frames that meet.

    >>> average_templates([Template("up", [0, 4]), Template("up", [2, 2, 6])]).frames.ravel()
    array([1., 5.])
    """
    return average_along_paths(_of_one_word(takes))


def average_along_paths(templates: list[Template]) -> Template:
    distances = _distances_between(templates)  # DTW, for every pair
    medoid = templates[distances.sum(axis=1).argmin()]  # nearest to all the others
    warped = []
    for template in templates:
        # partners[r] gathers the frames that the path pairs with frame r of the medoid.
        partners: list[list[Floats]] = [[] for _ in medoid.frames]
        for t, r in dtw(template.frames, medoid.frames).path:
            partners[r].append(template.frames[t])
        warped.append([np.mean(frames, axis=0) for frames in partners])
    # All now have the medoid's length, so they can be averaged frame by frame.
    return Template(medoid.word, np.mean(warped, axis=0))


def closest_pair(takes: Iterable[Template]) -> tuple[int, int, float]:
    """The indices of the two templates that agree best, and their DTW distance."""
    takes = _of_one_word(takes)
    if len(takes) < 2:
        raise AsrlabError("One template cannot be compared with anything. Give two or more.")
    distances = _distances_between(takes)
    a, b = min(combinations(range(len(takes)), 2), key=lambda pair: distances[pair])
    return a, b, float(distances[a, b])


def cluster_templates(takes: Iterable[Template], count: int) -> list[list[int]]:
    """Sort templates into `count` groups of similar ones (k-medoids), as lists of indices.

    Centres are added one by one, each where it helps most. Then each centre moves to the middle
    of its group, until none moves.
    """
    takes = _of_one_word(takes)
    require_count(count, "number of groups")
    if count > len(takes):
        raise AsrlabError(
            f"There are more groups ({count}) than templates ({len(takes)}). Ask for fewer groups."
        )
    distances = _distances_between(takes)
    centres: list[int] = []
    for _ in range(count):
        others = [index for index in range(len(takes)) if index not in centres]
        centres.append(min(others, key=lambda new: distances[[*centres, new]].min(axis=0).sum()))
    tried = []
    while centres not in tried:
        tried.append(centres)
        nearest = distances[centres].argmin(axis=0)
        nearest[centres] = range(count)  # Equal templates must not leave a group empty.
        groups = [np.flatnonzero(nearest == group) for group in range(count)]
        centres = [int(g[distances[np.ix_(g, g)].sum(axis=1).argmin()]) for g in groups]
    return sorted(group.tolist() for group in groups)
