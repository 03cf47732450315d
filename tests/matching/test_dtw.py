import tracemalloc
from itertools import pairwise

import dtw as dtw_python
import librosa
import numpy as np
import pytest
from scipy.spatial.distance import cdist

from asrlab import AsrlabError
from asrlab.matching import (
    STEP_PATTERNS,
    Band,
    Beam,
    Parallelogram,
    StepPattern,
    dtw,
    dtw_distance,
    dtw_from_distances,
    linear_path,
    local_distances,
    path_cost,
)

# Each pattern again, as the textbooks state it: the weight of each single move, and the moves
# that may not follow another. None stands for the start.
ACROSS, UP, DIAGONAL, FLAT, STEEP = (1, 0), (0, 1), (1, 1), (2, 1), (1, 2)
ONLY_AFTER_DIAGONAL = {(a, b) for a in (None, ACROSS, UP) for b in (ACROSS, UP)}
RULES = {
    "symmetric": ({ACROSS: 1, DIAGONAL: 2, UP: 1}, set()),
    "unweighted": ({ACROSS: 1, DIAGONAL: 1, UP: 1}, set()),
    "type2": ({FLAT: 3, DIAGONAL: 2, STEEP: 3}, set()),
    "type2_unweighted": ({FLAT: 1, DIAGONAL: 1, STEEP: 1}, set()),
    "type3": ({ACROSS: 1, DIAGONAL: 2, UP: 1}, ONLY_AFTER_DIAGONAL),
    "itakura": ({ACROSS: 1, DIAGONAL: 1, STEEP: 1}, {(ACROSS, ACROSS), (None, ACROSS)}),
    "bakis": ({ACROSS: 1, DIAGONAL: 1, STEEP: 1}, set()),
}
WINDOWS = {
    None: lambda t, r, T, R: True,
    Band(2): lambda t, r, T, R: abs(t - r) <= 2,
    Parallelogram(2): lambda t, r, T, R: all(
        a <= 2 * b and b <= 2 * a for a, b in [(t, r), (T - 1 - t, R - 1 - r)]
    ),
}


def every_path_cost(local, weights, forbidden, inside):
    def walk(t, r, last, cost):
        if (t + 1, r + 1) == local.shape:
            yield cost
        for move, weight in weights.items():
            a, b = t + move[0], r + move[1]
            in_grid = a < local.shape[0] and b < local.shape[1]
            if in_grid and (last, move) not in forbidden and inside(a, b, *local.shape):
                yield from walk(a, b, move, cost + weight * local[a, b])

    return list(walk(0, 0, None, weights[DIAGONAL] * local[0, 0]))


def test_the_worked_example(both_ways):
    result = dtw_from_distances(np.transpose([[0, 1, 1], [4, 2, 3], [2, 3, 1], [4, 3, 2]]))
    assert result.total.T.tolist() == [[0, 1, 2], [4, 3, 5], [6, 6, 5], [10, 9, 7]]
    assert (result.cost, result.distance) == (7, 1)
    assert (result.path.T + 1).tolist() == [[1, 2, 2, 3, 3], [1, 1, 2, 3, 4]]


@pytest.mark.parametrize("window", WINDOWS, ids=str)
@pytest.mark.parametrize("name", STEP_PATTERNS)
def test_every_pattern_equals_brute_force(name, window, both_ways):
    random, solved = np.random.default_rng(0), 0
    for T, R in np.ndindex(6, 6):
        test, reference = random.normal(size=(T + 1, 2)), random.normal(size=(R + 1, 2))
        local = cdist(test, reference)
        costs = every_path_cost(local, *RULES[name], WINDOWS[window])
        if not costs:
            for function in (dtw, dtw_distance):
                with pytest.raises(AsrlabError):
                    function(test, reference, name, window=window)
            continue
        result, solved = dtw(test, reference, name, window=window), solved + 1
        divisor = T + R + 2 if RULES[name][0][DIAGONAL] == 2 else T + 1
        assert result.cost == pytest.approx(min(costs))
        assert result.distance == pytest.approx(min(costs) / divisor)
        assert path_cost(local, result.path, name) == pytest.approx(min(costs))
        assert dtw_distance(test, reference, name, window=window) == pytest.approx(result.distance)
    assert solved >= 8


@pytest.mark.parametrize("rule", ["min", "max", "test", "sum"])
def test_slope_weights_equal_brute_force(rule):
    weigh = {"min": min, "max": max, "test": lambda move: move[0], "sum": sum}[rule]
    local = np.random.default_rng(1).random((6, 5))
    for name in ("symmetric", "type2", "type3"):
        weights = {move: weigh(move) for move in RULES[name][0]}
        best = min(every_path_cost(local, weights, RULES[name][1], WINDOWS[None]))
        result = dtw_from_distances(local, STEP_PATTERNS[name].weighted(rule))
        assert result.cost == pytest.approx(best)
        assert result.distance == pytest.approx(best / (11 if rule == "sum" else 6))


@pytest.mark.parametrize(
    ("steps", "peer", "first_cell_again"),
    [
        ("symmetric", "symmetric2", 1),
        ("unweighted", "symmetric1", 0),
        ("type3", "symmetricP1", 1),
        ("bakis", "asymmetric", 0),
        (STEP_PATTERNS["type3"].weighted("test", smoothed=True), "asymmetricP1", 0),
    ],
)
def test_costs_equal_dtw_python(steps, peer, first_cell_again):
    local = np.random.default_rng(2).random((40, 33))
    expected = dtw_python.dtw(local, step_pattern=peer).distance + first_cell_again * local[0, 0]
    assert dtw_from_distances(local, steps).cost == pytest.approx(expected)


def test_the_path_equals_librosa():
    local = np.random.default_rng(3).random((30, 41))
    total, path = librosa.sequence.dtw(C=local)
    result = dtw_from_distances(local, "unweighted")
    np.testing.assert_allclose(result.total, total)
    np.testing.assert_array_equal(result.path, path[::-1])


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cityblock"])
def test_the_fast_distance_equals_the_full_grid(metric):
    random = np.random.default_rng(4)
    long_steps = StepPattern([[(1, 1, 2)], [(5, 1, 6)], [(0, 1, 1)], [(1, 0, 0.5), (2, 0, 1)]])
    for steps in [*STEP_PATTERNS, long_steps]:
        for dimensions in (1, 13, 14, 39):
            test, reference = (
                random.normal(size=(random.integers(25, 34), dimensions)) for _ in "tr"
            )
            np.testing.assert_allclose(
                local_distances(test, reference, metric), cdist(test, reference, metric)
            )
            for window in (None, Band(9), Parallelogram(3)):
                expected = dtw(test, reference, steps, metric, window=window).distance
                fast = dtw_distance(test, reference, steps, metric, window=window)
                assert fast == pytest.approx(expected)


def test_the_fast_distance_holds_no_grid():
    sequence = np.random.default_rng(5).normal(size=3000)
    dtw_distance(sequence, sequence)
    tracemalloc.start()
    dtw_distance(sequence, sequence[::-1])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 8 * 3000 < peak < 8 * 3000**2 / 50


def beam_by_sets(local, beam):
    """Bakis steps with a dictionary of survivors in place of a grid."""
    alive, filled = {0: local[0, 0]}, 1
    for t, column in enumerate(local[1:], 1):
        offers = sorted(
            (cost + column[r + up], r + up)
            for r, cost in alive.items()
            for up in range(min(3, len(column) - r))
        )
        alive = {r: cost for cost, r in reversed(offers)}
        filled += len(alive)
        if t < len(local) - 1:
            kept = sorted(alive, key=alive.get)[: beam.count]
            alive = {r: alive[r] for r in kept if alive[r] <= offers[0][0] + (beam.threshold or 99)}
    return alive.get(local.shape[1] - 1), filled


@pytest.mark.parametrize("beam", [Beam(threshold=0.6), Beam(count=3), Beam(threshold=0.8, count=4)])
def test_beams_equal_a_search_by_sets(beam, both_ways):
    random, outcomes = np.random.default_rng(6), set()
    for _ in range(60):
        local = random.random((12, 9))
        cost, filled = beam_by_sets(local, beam)
        if cost is None:
            with pytest.raises(AsrlabError, match="beam pruned every path"):
                dtw_from_distances(local, "bakis", beam=beam)
            continue
        result = dtw_from_distances(local, "bakis", beam=beam)
        assert (result.cost, result.cells_filled) == (pytest.approx(cost), filled)
        outcomes.add(result.cost > dtw_from_distances(local, "bakis").cost)
    assert outcomes == {True, False}


def test_a_linear_path_is_a_path():
    for T, R in np.ndindex(7, 7):
        path = linear_path(T + 1, R + 1)
        assert path[0].tolist() == [0, 0]
        assert path[-1].tolist() == [T, R]
        assert all(tuple(b - a) in (ACROSS, UP, DIAGONAL) for a, b in pairwise(path))
        assert path_cost(np.ones((T + 1, R + 1)), path) == T + R + 2


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize("function", [dtw, dtw_distance])
@pytest.mark.parametrize(
    ("test", "reference", "options", "cause"),
    [
        ([1] * 9, [1] * 2, {"window": Band(3)}, "Widen it to 7"),
        ([1] * 9, [1] * 2, {"window": Parallelogram(2)}, "parallelogram of slope 2"),
        ([1] * 9, [1] * 2, {"steps": "type2"}, "slopes of type2"),
        ([1, np.nan], [1], {}, "test sequence holds NaN"),
        ([1], [np.inf], {}, "reference sequence holds NaN or infinity"),
        (np.ones((4, 2)), np.ones((4, 3)), {}, "2 dimensions"),
        ([], [1], {}, "test sequence is empty"),
        ([[1, 2], [3]], [1], {}, "equal length"),
        ("seven", [1], {}, "not an array of real numbers"),
        ([1], [1], {"steps": "fancy"}, "Choose from: symmetric"),
        ([1], [1], {"metric": "fancy"}, "Choose from: euclidean"),
        ([1e200], [-1e200], {}, "too large"),
    ],
)
def test_each_fault_has_its_own_message(function, test, reference, options, cause, both_ways):
    with pytest.raises(AsrlabError, match=cause):
        function(test, reference, **options)


def test_a_grid_too_large_to_hold_is_refused():
    with pytest.raises(AsrlabError, match=r"too large.*dtw_distance"):
        dtw(np.zeros(50_000), np.zeros(50_000))


def test_any_layout_of_array_works_and_is_left_alone(both_ways):
    values = np.random.default_rng(7).integers(0, 255, (9, 4))
    expected = dtw(values.tolist(), values[::-2].tolist()).distance
    for array in (values.astype(np.uint8), np.asfortranarray(values, float), values.astype(float)):
        array.flags.writeable = False
        assert dtw(array, array[::-2]).distance == pytest.approx(expected)
        assert dtw_distance(array, array[::-2]) == pytest.approx(expected)
