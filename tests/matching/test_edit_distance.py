import jiwer
import numpy as np
import pytest
import scipy.stats

from asrlab import AsrlabError
from asrlab.decoding import confusions, wilson_interval, word_errors
from asrlab.matching import edit_distance


def every_cost(source, target, substitution, deletion, insertion):
    """The cost of each alignment, with nothing shared between them."""
    costs = substitution, deletion, insertion
    if not source or not target:
        return [len(source) * deletion + len(target) * insertion]
    change = substitution * (source[0] != target[0])
    return [
        *(change + rest for rest in every_cost(source[1:], target[1:], *costs)),
        *(deletion + rest for rest in every_cost(source[1:], target, *costs)),
        *(insertion + rest for rest in every_cost(source, target[1:], *costs)),
    ]


def test_bakery_to_brakes_is_3(both_ways):
    assert edit_distance("BAKERY", "BRAKES").distance == 3


def test_distance_ties_and_edits_equal_brute_force(both_ways):
    random = np.random.default_rng(0)
    for _ in range(150):
        source, target = ("".join(random.choice(list("abc"), random.integers(6))) for _ in "st")
        drawn = random.integers(1, 7, 3) / 2
        costs = dict(zip(["substitution", "deletion", "insertion"], drawn, strict=True))
        result, expected = (
            edit_distance(source, target, **costs),
            every_cost(source, target, **costs),
        )
        ways = list(result.all_edits())
        assert result.distance == min(expected)
        assert len(ways) == expected.count(min(expected))
        assert ways[0] == result.edits
        for way in ways:
            assert "".join(edit.source or "" for edit in way) == source
            assert "".join(edit.target or "" for edit in way) == target
            assert sum(edit.cost for edit in way) == result.distance


def test_error_totals_equal_jiwer():
    random = np.random.default_rng(1)
    words = ["one", "two", "three", "four"]
    said, heard = (
        [" ".join(random.choice(words, random.integers(1, 9))) for _ in range(200)] for _ in "sh"
    )
    for a, b in zip(said, heard, strict=True):
        peer, ours = jiwer.process_words(a, b), word_errors(a, b)
        assert ours.errors == peer.substitutions + peer.deletions + peer.insertions
        assert ours.deletions - ours.insertions == peer.deletions - peer.insertions
    assert sum(map(word_errors, said, heard)).rate == pytest.approx(jiwer.wer(said, heard))


def test_case_and_spacing_are_not_errors():
    assert word_errors("Call  HOME\n", ["call", "home"]).errors == 0


@pytest.mark.parametrize(("right", "trials"), [(0, 5), (10, 10), (90, 100), (360, 400)])
def test_the_interval_equals_scipy(right, trials):
    expected = scipy.stats.binomtest(right, trials).proportion_ci(method="wilson")
    assert wilson_interval(right, trials) == pytest.approx(tuple(expected))


def test_confusions_count_a_missing_answer_as_wrong():
    result = confusions([("yes", "yes"), ("no", None), ("no", "yes")])
    assert result.counts.tolist() == [[1, 0, 0], [1, 0, 1], [0, 0, 0]]
    assert (result.right, result.trials) == (1, 3)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: edit_distance("a", "b", deletion=-1), "deletion cost"),
        (lambda: edit_distance(np.ones((3, 2)), np.ones((3, 2))), "use dtw"),
        (lambda: edit_distance("a" * 10_000, "b" * 10_000), "too large"),
        (lambda: word_errors("", "hello").rate, "no words"),
    ],
)
def test_bad_input_gets_a_message(call, cause):
    with pytest.raises(AsrlabError, match=cause):
        call()
