from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest

from asrlab import AsrlabError
from asrlab.matching import Beam, Template, connected_dtw


def piece_cost(piece, frames):
    """The cheapest of all sequences of climbs that end on the template's last frame."""
    costs = [np.inf]
    for climbs in product(range(3), repeat=len(piece) - 1):
        rows = np.cumsum([0, *climbs])
        if rows[-1] == len(frames) - 1:
            costs.append(np.linalg.norm(piece - frames[rows], axis=1).sum())
    return min(costs)


def best_segmentation(test, priced_templates):
    @cache
    def best_word(start, end):
        return min((piece_cost(test[start:end], t.frames) + p, t.word) for t, p in priced_templates)

    found = []
    for cuts in product([False, True], repeat=len(test) - 1):
        edges = [0, *(t for t, cut in enumerate(cuts, 1) if cut), len(test)]
        pieces = [best_word(start, end) for start, end in pairwise(edges)]
        found.append(
            (sum(cost for cost, _ in pieces), tuple(word for _, word in pieces if word != "-"))
        )
    return min(found)


def random_case(random):
    templates = [Template(word, random.normal(size=(random.integers(2, 5), 2))) for word in "abc"]
    return random.normal(size=(random.integers(3, 8), 2)), templates


@pytest.mark.parametrize("with_silence", [False, True])
@pytest.mark.parametrize("penalty", [0.01, 1.0, -0.5])
def test_equals_the_best_of_all_segmentations(penalty, with_silence, both_ways):
    random = np.random.default_rng(0)
    for _ in range(12):
        test, templates = random_case(random)
        silence = random.normal(size=(1, 2)) if with_silence else None
        priced = [(template, penalty) for template in templates]
        priced += [(Template("-", silence), 0)] if with_silence else []
        result = connected_dtw(test, templates, word_penalty=penalty, silence=silence)
        cost, words = best_segmentation(test, priced)
        assert (result.cost, result.words) == (pytest.approx(cost), words)
        along_path = result.local[tuple(result.path.T)].sum() + penalty * len(words)
        assert along_path == pytest.approx(cost)


def test_without_jumps_the_nearest_template_wins(both_ways):
    random = np.random.default_rng(1)
    for _ in range(20):
        test, templates = random_case(random)
        cost, word = min((piece_cost(test, one.frames), one.word) for one in templates)
        result = connected_dtw(test, templates, jumps=False)
        assert (result.cost, result.words) == (pytest.approx(cost), (word,))


def test_a_beam_saves_cells_and_keeps_an_easy_answer():
    templates = [Template("up", [1, 5, 9]), Template("down", [9, 5, 1])]
    test = [1, 5, 9, 9, 5, 1, 1, 5, 9]
    full, pruned = (
        connected_dtw(test, templates),
        connected_dtw(test, templates, beam=Beam(count=2)),
    )
    assert pruned.words == full.words == ("up", "down", "up")
    assert pruned.cells_filled < full.cells_filled


@pytest.mark.parametrize(
    ("templates", "options", "cause"),
    [
        ([], {}, "no templates"),
        ([[1, 2]], {}, "Expected a Template"),
        ([Template("a", np.ones((2, 3)))], {}, "3 dimensions"),
        ([Template("a", [1] * 20)], {}, "too few"),
        ([Template("a", [1, 9, 9, 9, 9])], {"beam": Beam(count=1)}, "beam pruned"),
        ([Template("a", [1])], {"word_penalty": np.nan}, "word penalty"),
    ],
)
def test_bad_input_gets_a_message(templates, options, cause):
    with pytest.raises(AsrlabError, match=cause):
        connected_dtw([1, 1, 1], templates, **options)
