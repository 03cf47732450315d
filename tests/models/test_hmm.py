from collections import Counter

import numpy as np
import pytest
from hmmlearn.hmm import GMMHMM, CategoricalHMM, GaussianHMM

from asrlab import AsrlabError, AsrlabWarning, models
from asrlab.models import Discrete, Gaussians, Hmm, MarkovChain, Mixture, Mixtures
from asrlab.models.training import count
from tests.random_models import KINDS, every_path, random_frames, random_gaussians, random_hmm

LEAVE = 0.1
TRAINERS = [models.baum_welch, models.viterbi_training]


@pytest.mark.parametrize("kind", KINDS)
def test_the_recursions_equal_brute_force_over_all_paths(kind, both_ways):
    for seed in range(15):
        random = np.random.default_rng(seed)
        states = int(random.integers(1, 4))
        hmm, frames = random_hmm(random, kind, states), random_frames(random, kind, states + 2)
        paths = every_path(hmm, frames)
        total, best = sum(paths.values()), models.viterbi(hmm, frames)
        for run in (models.forward, models.backward):
            assert run(hmm, frames).log_likelihood == pytest.approx(np.log(total))
        assert best.log_likelihood == pytest.approx(np.log(max(paths.values())))
        assert np.log(paths[tuple(best.path)]) == pytest.approx(best.log_likelihood)
        assert hmm.path_log_likelihood(frames, best.path) == pytest.approx(best.log_likelihood)
        shares = sum(p / total * np.eye(states)[np.subtract(path, 1)] for path, p in paths.items())
        counts = count(hmm.chain, hmm.scores(frames), np.array([0, len(frames)]), hard=False)
        np.testing.assert_allclose(models.occupancy(hmm, frames), shares, atol=1e-12)
        np.testing.assert_allclose(counts.occupancy, shares, atol=1e-12)


def twins(kind, random):
    """hmmlearn has no exit. If every state is as likely to take ours, only a constant differs."""
    first, moves = random.dirichlet(np.ones(3)), random.dirichlet(np.ones(3), 3)
    options = {"n_iter": 1, "init_params": ""}
    if kind == "discrete":
        emissions, peer = (
            Discrete(range(4), random.dirichlet(np.ones(4), 3)),
            CategoricalHMM(3, **options),
        )
        peer.emissionprob_ = emissions.table
    elif kind == "mixtures":
        parts = [Mixture([0.4, 0.6], random_gaussians(random, 2)) for _ in range(3)]
        emissions, peer = Mixtures(parts), GMMHMM(3, 2, **options)
        peer.weights_, peer.means_ = (
            emissions.weights.copy(),
            emissions.gaussians.means.reshape(3, 2, 2),
        )
        peer.covars_ = emissions.gaussians.covariances.reshape(3, 2, 2)
    else:
        emissions = random_gaussians(random, 3, full=kind == "full")
        peer = GaussianHMM(3, kind[:4], covars_prior=0, covars_weight=0, **options)
        peer.means_, peer.covars_ = emissions.means, emissions.covariances
    peer.startprob_, peer.transmat_ = first, moves
    matrix = [[0, *first, 0], *([0, *(1 - LEAVE) * row, LEAVE] for row in moves)]
    return Hmm(MarkovChain.from_matrix(matrix), emissions), peer


@pytest.mark.parametrize("kind", ["discrete", "diagonal", "full", "mixtures"])
def test_scores_paths_and_a_baum_welch_step_equal_hmmlearns(kind, both_ways):
    random = np.random.default_rng(1)
    hmm, peer = twins(kind, random)
    takes = [
        random.integers(0, 4, n) if kind == "discrete" else 2 * random.normal(size=(n, 2))
        for n in (900, 7, 30)
    ]
    long, exits = takes[0].reshape(900, -1), 899 * np.log(1 - LEAVE) + np.log(LEAVE)
    best, (score, path) = models.viterbi(hmm, takes[0]), peer.decode(long)
    assert hmm.log_likelihood(takes[0]) == pytest.approx(peer.score(long) + exits, rel=1e-12)
    assert np.exp(best.log_likelihood) == 0  # Without logs, it would have underflowed.
    assert best.log_likelihood == pytest.approx(score + exits, rel=1e-12)
    assert hmm.path_log_likelihood(takes[0], path + 1) == pytest.approx(
        best.log_likelihood, rel=1e-12
    )

    stepped = models.baum_welch(hmm, takes, rounds=1).model
    peer.fit(np.concatenate(takes).reshape(937, -1), [900, 7, 30])
    moves, emissions = stepped.chain.matrix[1:-1, 1:-1], stepped.emissions
    np.testing.assert_allclose(stepped.chain.matrix[0, 1:-1], peer.startprob_)
    np.testing.assert_allclose(moves / moves.sum(axis=1, keepdims=True), peer.transmat_)
    if kind == "discrete":
        np.testing.assert_allclose(emissions.table, peer.emissionprob_)
    elif kind == "mixtures":  # hmmlearn measures these variances from the old means.
        np.testing.assert_allclose(emissions.weights, peer.weights_)
        np.testing.assert_allclose(emissions.gaussians.means, peer.means_.reshape(6, 2))
        moved = (emissions.gaussians.means - hmm.emissions.gaussians.means) ** 2
        np.testing.assert_allclose(
            emissions.gaussians.covariances + moved, peer.covars_.reshape(6, 2)
        )
    else:
        np.testing.assert_allclose(emissions.means, peer.means_)
        np.testing.assert_allclose(emissions.matrices, peer.covars_, atol=1e-12)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("train", TRAINERS)
def test_no_round_of_training_lowers_the_likelihood(kind, train):
    for seed in range(10):
        random = np.random.default_rng(seed)
        hmm = random_hmm(random, kind, 3)
        hmm = Hmm(hmm.chain, hmm.emissions, [0, 1, 0]) if seed % 2 else hmm
        takes = [random_frames(random, kind, random.integers(3, 12)) for _ in range(4)]
        training, run = (
            train(hmm, takes, rounds=8),
            models.forward if train is models.baum_welch else models.viterbi,
        )
        scores = [sum(run(one, take).log_likelihood for take in takes) for one in training.history]
        np.testing.assert_allclose(training.log_likelihoods, scores)
        assert (np.diff(scores) > -1e-8).all(), seed
        np.testing.assert_allclose(training.model.chain.matrix[:-1].sum(axis=1), 1)


def test_viterbi_training_counts_as_chapter_12_does():
    start = Hmm(MarkovChain.left_to_right(2), Gaussians([2, 9], [1, 1]))
    model = models.viterbi_training(start, [[2, 4, 9, 11, 10], [3, 8, 12]], rounds=1).model
    np.testing.assert_allclose(model.chain.matrix[1:3, 1:], [[1 / 3, 2 / 3, 0], [0, 3 / 5, 2 / 5]])
    np.testing.assert_allclose(model.emissions.means.ravel(), [3, 10])
    np.testing.assert_allclose(model.emissions.covariances.ravel(), [2 / 3, 2])


def test_tied_states_pool_their_frames():
    start = Hmm(MarkovChain.left_to_right(3), Gaussians([0, 50], [9, 9]), [0, 1, 0])
    model = models.baum_welch(start, [[1, 1, 50, 52, 7]], rounds=1).model
    np.testing.assert_allclose(model.emissions.means.ravel(), [3, 51])


def test_samples_come_as_often_as_their_likelihood_says():
    random = np.random.default_rng(3)
    hmm = random_hmm(random, "discrete", 2)
    drawn = Counter("".join(hmm.sample(seed=random).observations) for _ in range(8000))
    for letters, times in drawn.most_common(6):
        expected = 8000 * np.exp(hmm.log_likelihood(letters))
        assert abs(times - expected) < 4 * expected**0.5


@pytest.mark.parametrize("start", [models.flat_start, models.linear_start])
def test_training_and_splitting_recover_the_model_that_spoke(start):
    pairs = [Mixture([0.5, 0.5], Gaussians([mean - 2, mean + 2], [0.3, 0.3])) for mean in (0, 12)]
    truth, random = (
        Hmm(MarkovChain.left_to_right(2, stay=0.8), Mixtures(pairs)),
        np.random.default_rng(0),
    )
    takes = [truth.sample(seed=random).observations for _ in range(300)]
    single = models.baum_welch(start(takes, 2), takes).model
    model = models.baum_welch(single.split(2), takes, rounds=300, tolerance=1e-9).model
    np.testing.assert_allclose(
        np.sort(model.emissions.gaussians.means.ravel()), [-2, 2, 10, 14], atol=0.1
    )
    np.testing.assert_allclose(model.chain.matrix, truth.chain.matrix, atol=0.03)


def test_thousands_of_states_hold_only_their_arcs():
    hmm = Hmm(MarkovChain.left_to_right(3000, skip=0.1), Gaussians(range(3000), np.ones(3000) / 50))
    assert len(hmm.chain.log_a) < 9000
    assert models.viterbi(hmm, range(3000)).path.tolist() == list(range(1, 3001))


@pytest.mark.parametrize("train", TRAINERS)
def test_a_short_take_is_skipped_and_reported(train):
    takes = [[0, 1, 5, 6, 9, 10], [1, 9], [0, 5, 5, 11]]
    start = models.linear_start(takes, 3)
    with pytest.warns(AsrlabWarning, match="Skipped 1 of 3 sequences, the first at index 1"):
        training = train(start, takes, rounds=1, floor=0)
    assert "3 or more frames" in repr(training)
    expected = train(start, takes[::2], rounds=1, floor=0).model
    np.testing.assert_allclose(training.model.emissions.means, expected.emissions.means)
    assert start.log_likelihood(takes[1]) == -np.inf


@pytest.mark.parametrize("train", TRAINERS)
@pytest.mark.parametrize("gaussians", [1, 8])
def test_an_unvisited_state_and_a_constant_feature_are_reported_and_never_nan(train, gaussians):
    means = [[0, 1], [1e4, 1], [9, 1]]
    start = Hmm(MarkovChain.left_to_right(3, skip=0.2), Gaussians(means, np.ones((3, 2))))
    training = train(start.split(gaussians), [[[0, 1], [1, 1], [9, 1], [8, 1]]])
    assert "No frame was given to state 2" in repr(training)
    assert "variance floor" in repr(training)
    assert np.isfinite(training.model.scores(means)).all()
    np.testing.assert_allclose(training.model.chain.matrix[2], start.chain.matrix[2])


def test_training_reports_a_fall_and_rounds_that_ran_out():
    takes, start = (
        [[0, 0.1, 9, 9.1]],
        Hmm(MarkovChain.left_to_right(2), Gaussians([0, 9], [0.1, 0.1])),
    )
    assert models.baum_welch(start, takes, floor=1).outcome == "fell"
    assert models.baum_welch(models.flat_start(takes, 2), takes, rounds=1).outcome == "ran out"


COIN = Hmm(MarkovChain.left_to_right(2), Discrete("HT", [[1, 0], [0.5, 0.5]]))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MarkovChain.from_matrix([[0, 1, 0], [0, 0.5, 0.4]]), "Row 1 .* adds up to 0.9"),
        (lambda: MarkovChain.from_matrix([[0, 1, 0], [0, 1.5, -0.5]]), "row 1, column 2"),
        (lambda: MarkovChain.from_matrix([[0, 1, 0], [0, np.nan, 1]]), "row 1, column 1"),
        (lambda: MarkovChain.from_matrix([[0, 1, 0], [0, 1, 0]]), "to the exit"),
        (lambda: MarkovChain.from_matrix([[0, 1, 0], [0.5, 0, 0.5]]), "no arc from 1 to 0"),
        (lambda: MarkovChain.from_matrix([[0.5, 0.5], [0.5, 0.5]]), "for the entry"),
        (lambda: MarkovChain.from_arcs(1, {(0, 1): 1, (1, 7): 1}), "no arc from 1 to 7"),
        (lambda: MarkovChain.left_to_right(3, stay=1), "below 1"),
        (lambda: Discrete("HT", [[1, 0], [0.5, 0.6]]), "Row 2 of the emissions adds up to 1.1"),
        (lambda: Hmm(COIN.chain, Gaussians([0], [1])), "2 states"),
        (lambda: Hmm(COIN.chain, COIN.emissions, [0, 2]), "tying"),
        (lambda: models.viterbi(COIN, "H"), "takes 2 frames"),
        (lambda: models.viterbi(COIN, "TH"), "probability of 0"),
        (lambda: models.forward(COIN, "HX"), "cannot emit “X”"),
        (lambda: models.forward(COIN, ""), "empty"),
        (lambda: models.forward(models.baum_welch(COIN, ["HT"]), "HT"), "the .model"),
        (lambda: models.baum_welch(COIN, ["H"]), "none of the sequences"),
        (lambda: models.baum_welch(COIN, []), "nothing to train on"),
        (lambda: models.flat_start(np.zeros((9, 2)), 2), "one sequence"),
        (lambda: models.flat_start([np.zeros((9, 2)), np.zeros((9, 3))], 2), "index 1 has 3"),
        (lambda: models.flat_start([[1, 2], [1, np.nan]], 2), "index 1: .*NaN"),
        (lambda: COIN.split(2), "no Gaussians"),
    ],
)
def test_bad_input_gets_a_message(call, message):
    with pytest.raises(AsrlabError, match=message):
        call()
