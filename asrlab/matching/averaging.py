"""Make a few good templates out of many (chapter 08)."""

from collections.abc import Iterable
from itertools import combinations

import numpy as np

from asrlab._support.arrays import Floats, Integers, require_count
from asrlab.errors import AsrlabError
from asrlab.matching._distance_only import dtw_distance
from asrlab.matching.templates import Template, require_templates
from asrlab.matching.warping import dtw


def _of_one_word(takes: Iterable[Template]) -> list[Template]:
    takes = list(takes)
    require_templates(takes)
    words = sorted({take.word for take in takes})
    if len(words) > 1:
        raise AsrlabError(f"The templates are of {', '.join(words)}. Give templates of one word.")
    return takes


def _distances_between(takes: list[Template]) -> Floats:
    distances = np.zeros((len(takes), len(takes)))
    for a, b in combinations(range(len(takes)), 2):
        distances[a, b] = dtw_distance(takes[a].frames, takes[b].frames)
        distances[b, a] = distances[a, b]
    return distances


def average_templates(takes: Iterable[Template]) -> Template:
    """Warp every template onto the most central one, and average the frames that meet (chapter 08).

    Args:
        takes: One or more templates, all of the same word.

    Returns:
        One template of that word, as long as the most central one.

    Examples:
        >>> from asrlab.matching import Template
        >>> takes = [Template("up", [0, 4]), Template("up", [2, 2, 6])]
        >>> average_templates(takes).frames.tolist()
        [[1.0], [5.0]]
    """
    return average_along_paths(_of_one_word(takes))


def average_along_paths(templates: list[Template]) -> Template:
    distances = _distances_between(templates)  # DTW, for every pair
    totals = distances.sum(axis=1)
    medoid = templates[totals.argmin()]  # nearest to all the others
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
    """The two templates that agree best (chapter 08).

    Args:
        takes: Two or more templates, all of the same word.

    Returns:
        The indices of the two, the lower one first, and then their DTW distance.

    Examples:
        >>> from asrlab.matching import Template
        >>> takes = [Template("up", frames) for frames in ([0, 4], [7, 9], [0, 0, 4])]
        >>> closest_pair(takes)
        (0, 2, 0.0)
    """
    takes = _of_one_word(takes)
    if len(takes) < 2:
        raise AsrlabError("One template cannot be compared with anything. Give two or more.")
    distances = _distances_between(takes)
    pairs = combinations(range(len(takes)), 2)
    a, b = min(pairs, key=lambda pair: distances[pair])
    return a, b, float(distances[a, b])


def cluster_templates(takes: Iterable[Template], count: int) -> list[list[int]]:
    """Sort templates into groups of similar ones, by k-medoids (chapter 08).

    Centres are added one by one, each where it helps most. Then each centre moves to the middle
    of its group, until none moves.

    Args:
        takes: Templates, all of the same word.
        count: The number of groups. It is at most the number of templates.

    Returns:
        For each group, the indices of its templates.

    Examples:
        >>> from asrlab.matching import Template
        >>> takes = [Template("up", frames) for frames in ([0, 4], [7, 9], [1, 4], [7, 8])]
        >>> cluster_templates(takes, 2)
        [[0, 2], [1, 3]]
    """
    takes = _of_one_word(takes)
    require_count(count, "number of groups")
    if count > len(takes):
        raise AsrlabError(
            f"There are more groups ({count}) than templates ({len(takes)}). Ask for fewer groups."
        )
    distances = _distances_between(takes)
    centres = _first_centres(distances, count)
    tried = []
    while centres not in tried:
        tried.append(centres)
        nearest = distances[centres].argmin(axis=0)
        nearest[centres] = range(count)  # Equal templates must not leave a group empty.
        groups = [np.flatnonzero(nearest == group) for group in range(count)]
        centres = [_medoid(distances, group) for group in groups]
    return sorted(group.tolist() for group in groups)


def _first_centres(distances: Floats, count: int) -> list[int]:
    """Add centres one by one, each where it brings the templates nearest to a centre."""
    centres: list[int] = []

    def total_with(new: int) -> float:
        to_nearest_centre = distances[[*centres, new]].min(axis=0)
        return float(to_nearest_centre.sum())

    for _ in range(count):
        others = [index for index in range(len(distances)) if index not in centres]
        centres.append(min(others, key=total_with))
    return centres


def _medoid(distances: Floats, group: Integers) -> int:
    """The member of a group that is nearest to all the others."""
    within_group = distances[np.ix_(group, group)]
    totals = within_group.sum(axis=1)
    return int(group[totals.argmin()])
