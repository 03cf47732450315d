"""The parts of the default model's recipe that do again what the package does."""

import numpy as np
import pytest

from asrlab import corpora
from asrlab.recognizer import Recognizer
from data.recipes import alterations, make_digits
from data.recipes.rivals import occupancies


def test_practice_has_the_features_and_the_search_of_the_shipped_model():
    digits, sound = Recognizer.load(), corpora.synthetic_audio("john/string_5")
    assert (digits.front_end, digits.settings) == (alterations.FRONT_END, make_digits.SEARCH)
    expected = digits.front_end(sound)
    firsts = np.arange(len(expected)) * alterations.HOP
    powers = alterations.band_powers(sound.samples.astype(np.float32), firsts, warp=1.0)
    np.testing.assert_allclose(
        alterations.cepstra(alterations.log_bands(powers)), expected, atol=0.01
    )


@pytest.mark.slow
def test_occupancies_in_a_loop_of_words_are_those_of_all_its_paths():
    random = np.random.default_rng(0)
    inner, b = np.triu(random.random((3, 3))), random.random((5, 3))
    entering, leaving = np.array([0.7, 0.3, 0]), np.array([0, 0.2, 0.5])
    moves, expected = inner + np.outer(leaving, entering), np.zeros_like(b)
    for path in map(np.array, np.ndindex(*[3] * 5)):
        ends = entering[path[0]] * leaving[path[-1]]
        expected[range(5), path] += (
            ends * moves[path[:-1], path[1:]].prod() * b[range(5), path].prod()
        )
    arcs = *np.nonzero(inner), inner[inner > 0]
    found = occupancies(arcs, entering, leaving, b)
    np.testing.assert_allclose(found, expected / expected[0].sum(), atol=1e-12)
