"""Make a few good templates out of many takes (chapter 08)."""

from collections.abc import Iterable
from itertools import combinations

import numpy as np

from asrlab._arrays import Floats, require_count
from asrlab.errors import AsrlabError
from asrlab.matching.streaming import dtw_distance
from asrlab.matching.templates import Template, require_templates
from asrlab.matching.warping import dtw


def _takes_of_one_word(takes: Iterable[Template]) -> list[Template]:
    takes = list(takes)
    require_templates(takes)
    if len(words := sorted({take.word for take in takes})) > 1:
        raise AsrlabError(f"The takes are of {', '.join(words)}. Give takes of one word.")
    return takes


def _distances_between(takes: list[Template]) -> Floats:
    distances = np.zeros((len(takes), len(takes)))
    for a, b in combinations(range(len(takes)), 2):
        distances[a, b] = distances[b, a] = dtw_distance(takes[a].frames, takes[b].frames)
    return distances


def average_templates(takes: Iterable[Template]) -> Template:
    """Warp every take onto the most central one, and average the frames that meet.

    >>> average_templates([Template("up", [0, 4]), Template("up", [2, 2, 6])]).frames.ravel()
    array([1., 5.])
    """
    return average_along_paths(_takes_of_one_word(takes))


def average_along_paths(takes: list[Template]) -> Template:
    centre = takes[_distances_between(takes).sum(axis=1).argmin()]  # nearest to all the others
    warped = []
    for take in takes:
        t, r = dtw(take.frames, centre.frames).path.T
        # Frame r of the centre gets the mean of the take's frames that the path pairs with it.
        warped.append([take.frames[t[r == row]].mean(axis=0) for row in range(len(centre.frames))])
    return Template(centre.word, np.mean(warped, axis=0))


def closest_pair(takes: Iterable[Template]) -> tuple[int, int, float]:
    """The indices of the two takes that agree best, and their DTW distance."""
    takes = _takes_of_one_word(takes)
    if len(takes) < 2:
        raise AsrlabError("One take cannot be compared with anything. Give two or more.")
    distances = _distances_between(takes)
    a, b = min(combinations(range(len(takes)), 2), key=lambda pair: distances[pair])
    return a, b, float(distances[a, b])


def cluster_templates(takes: Iterable[Template], count: int) -> list[list[int]]:
    """Sort takes into `count` groups of similar ones (k-medoids), as lists of indices.

    Centres are added one by one, each where it helps most. Then each centre moves to the middle
    of its group, until none moves.
    """
    takes = _takes_of_one_word(takes)
    require_count(count, "number of groups")
    if count > len(takes):
        raise AsrlabError(f"{len(takes)} takes cannot fill {count} groups. Ask for fewer groups.")
    distances = _distances_between(takes)
    centres: list[int] = []
    for _ in range(count):
        others = [index for index in range(len(takes)) if index not in centres]
        centres.append(min(others, key=lambda new: distances[[*centres, new]].min(axis=0).sum()))
    tried = []
    while centres not in tried:
        tried.append(centres)
        nearest = distances[centres].argmin(axis=0)
        nearest[centres] = range(count)  # Equal takes must not leave a group empty.
        groups = [np.flatnonzero(nearest == group) for group in range(count)]
        centres = [int(g[distances[np.ix_(g, g)].sum(axis=1).argmin()]) for g in groups]
    return sorted(group.tolist() for group in groups)
