import numpy as np
import pytest
from scipy.stats import multivariate_normal
from sklearn.mixture import GaussianMixture

from asrlab import AsrlabError, corpora, models
from asrlab.models import Classifier, Gaussians, Mixture, fit_gaussian, fit_mixture
from tests.random_models import random_gaussians

PLANNERER = Mixture(
    [0.3, 0.4, 0.3],
    Gaussians([[1, 1.5], [-3, -1], [3, -3]], [[[5, 2], [2, 2]], [[1, -1], [-1, 5]], np.eye(2)]),
)


@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize("offset", [0, 1e7])
def test_densities_are_scipys_even_far_from_the_origin(full, offset):
    random = np.random.default_rng(0)
    near = random_gaussians(random, 4, full, size=5)
    gaussians, points = Gaussians(near.means + offset, near.covariances), random.normal(size=(9, 5))
    expected = [
        multivariate_normal.logpdf(points, m, c)
        for m, c in zip(near.means, near.matrices, strict=True)
    ]
    np.testing.assert_allclose(gaussians.scores(points + offset), np.transpose(expected), atol=1e-6)


def test_the_published_vowel_is_i_by_likelihood_and_e_by_posterior():
    logs = [-29.3766, -14.1533, -13.7837, -36.9803]
    after = models.posteriors(logs, [0.15, 0.40, 0.15, 0.30])
    assert "aeiu"[models.posteriors(logs).argmax()] == "i"
    assert "aeiu"[after.argmax()] == "e"
    assert after[1] == pytest.approx(0.648, abs=5e-4)
    assert after.sum() == pytest.approx(1)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(
    ("kind", "theirs"), [("full", "full"), ("diagonal", "diag"), ("tied", "tied")]
)
@pytest.mark.parametrize("rounds", [1, 12])
def test_em_matches_scikit_learn_from_the_same_start(kind, theirs, rounds):
    points = PLANNERER.sample(400)
    ours = fit_mixture(points, 3, covariance=kind, start=points[:3], rounds=rounds, tolerance=0)
    first, last = ours.history[0].gaussians, ours.model.gaussians
    precisions = 1 / first.covariances if kind == "diagonal" else np.linalg.inv(first.covariances)
    peer = GaussianMixture(
        3,
        covariance_type=theirs,
        reg_covar=0,
        tol=0,
        max_iter=rounds,
        means_init=first.means,
        weights_init=ours.history[0].weights,
        precisions_init=precisions[0] if kind == "tied" else precisions,
    ).fit(points)
    np.testing.assert_allclose(ours.model.weights, peer.weights_)
    np.testing.assert_allclose(last.means, peer.means_)
    np.testing.assert_allclose(
        last.covariances, np.broadcast_to(peer.covariances_, last.covariances.shape)
    )
    np.testing.assert_allclose(
        ours.model.responsibilities(points), peer.predict_proba(points), atol=1e-9
    )
    assert ours.log_likelihoods[-1] == pytest.approx(peer.score(points) * len(points))


@pytest.mark.parametrize("seed", range(5))
def test_em_recovers_the_published_mixture(seed):
    found = fit_mixture(PLANNERER.sample(10_000, seed=seed), 3, seed=seed, tolerance=1e-7).model
    order = [
        np.abs(found.gaussians.means - mean).sum(axis=1).argmin()
        for mean in PLANNERER.gaussians.means
    ]
    np.testing.assert_allclose(found.weights[order], PLANNERER.weights, atol=0.025)
    np.testing.assert_allclose(found.gaussians.means[order], PLANNERER.gaussians.means, atol=0.2)
    np.testing.assert_allclose(
        found.gaussians.covariances[order], PLANNERER.gaussians.covariances, atol=0.5
    )


@pytest.mark.parametrize("kind", ["full", "diagonal", "tied"])
@pytest.mark.parametrize("hard", [False, True])
def test_no_round_of_em_lowers_the_likelihood(kind, hard):
    for seed in range(25):
        random = np.random.default_rng(seed)
        points = random.normal(size=(random.integers(5, 60), 3)).round(1) * [1, 30, 0.1]
        count, floor = int(random.integers(1, 6)), random.choice([1e-4, 0.2])
        start = points[:count] if seed % 2 else None
        fit = fit_mixture(
            points, count, covariance=kind, hard=hard, start=start, floor=floor, rounds=25
        )
        scores = [one.log_density(points, best_only=hard).sum() for one in fit.history]
        np.testing.assert_allclose(fit.log_likelihoods, scores)
        assert (np.diff(scores) > -1e-8).all(), seed


def test_a_codebook_keeps_its_gaussians_and_finds_the_weights():
    points = Mixture([0.7, 0.3, 0], PLANNERER.gaussians).sample(4000)
    fit = models.fit_weights(points, PLANNERER.gaussians)
    assert fit.model.gaussians is PLANNERER.gaussians
    np.testing.assert_allclose(fit.model.weights, [0.7, 0.3, 0], atol=0.03)
    assert (np.diff(fit.log_likelihoods) >= 0).all()


def test_the_max_approximation_is_below_the_sum_by_at_most_log_k():
    points = PLANNERER.sample(500)
    gap = PLANNERER.log_density(points) - PLANNERER.log_density(points, best_only=True)
    assert 0 <= gap.min() < 0.3 < gap.max() <= np.log(3)


def test_splitting_keeps_the_weight_and_the_mean():
    split = PLANNERER.split(7)
    assert len(np.unique(split.gaussians.means, axis=0)) == 7
    np.testing.assert_allclose(
        split.weights @ split.gaussians.means,
        PLANNERER.weights @ PLANNERER.gaussians.means,
        atol=1e-12,
    )


@pytest.mark.parametrize("kind", ["full", "diagonal", "tied"])
@pytest.mark.parametrize("floor", [0, 0.001])
@pytest.mark.parametrize(
    ("points", "note"),
    [
        ([[0, 1], [2, 5]], "No points were left for 1 of the 3"),
        ([[0.1, 0.7]] * 30, "No points were left for 2 of the 3"),
        ([[n, 0.1] for n in range(30)], "variance floor"),
        ([[n, 2 * n] for n in (0, 0, 1, 1, 2, 2)], "variance floor"),
    ],
)
def test_degenerate_points_get_floors_and_a_note_and_never_nan(points, note, kind, floor):
    fit = fit_mixture(points, 3, covariance=kind, floor=floor)
    assert note in repr(fit)
    assert np.isfinite(fit.model.log_density([*points, [9, 9]])).all()
    assert fit.outcome == "converged"


def test_a_fall_and_the_end_of_the_rounds_are_not_called_convergence():
    points = PLANNERER.sample(200)
    assert "not converged" in repr(fit_mixture(points, 3, start=points[:3], rounds=2))
    fell = fit_mixture(points, 3, start=PLANNERER, floor=5)  # The start is below this floor.
    assert fell.outcome == "fell"
    assert "likelihood fell" in repr(fell)


@pytest.mark.parametrize("seed", range(3))
def test_about_two_toy_vowels_in_a_hundred_are_wrong(seed):
    toy = corpora.toy_language(seed)
    assert [len(points) for points in toy.train.vowels.values()] == [300, 800, 300, 600]
    fitted = {name: fit_gaussian(points) for name, points in toy.train.vowels.items()}
    np.testing.assert_allclose(fitted["i"].gaussians.means, [[780, 1680]], rtol=0.02)
    np.testing.assert_allclose(toy.train.vowels["i"].std(axis=0), [76, 130], rtol=0.12)
    bayes = Classifier(fitted, toy.priors)
    wrong = [bayes.classify(p) != name for name, points in toy.test.vowels.items() for p in points]
    assert 0.012 < np.mean(wrong) < 0.03


def test_the_callers_arrays_are_neither_changed_nor_kept():
    points, means, variances = PLANNERER.sample(50), np.zeros((1, 2)), np.ones((1, 2))
    before, gaussians = points.copy(), Gaussians(means, variances)
    fit_mixture(points, 2, start=points[:2])
    means += 5
    assert (points == before).all()
    assert (gaussians.means == 0).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Gaussians([[0, 0]], [[1, 0]]), "index 0 describes no ellipse"),
        (lambda: Gaussians([[0, 0]] * 2, [np.eye(2), [[1, 2], [2, 1]]]), "index 1 describes"),
        (lambda: Gaussians([[0, 0]], [1]), "shape"),
        (lambda: Mixture([0.5, 0.4], Gaussians([0, 1], [1, 1])), "adds up to 0.9"),
        (lambda: PLANNERER.log_density([[1, 2, 3]]), "3 dimensions, and the model has 2"),
        (lambda: fit_mixture([1, np.nan], 1), "NaN"),
        (lambda: fit_mixture([], 1), "empty"),
        (lambda: fit_mixture([1, 2], 2, start=[1]), "must be 2 means"),
        (lambda: fit_mixture([1, 2], 1, covariance="round"), "Choose from"),
        (lambda: models.posteriors([-1, -2], [1]), "1 priors for 2"),
        (lambda: models.posteriors([-np.inf] * 2), "probability 0"),
        (lambda: Classifier({"a": fit_mixture([1, 2], 1)}), "the .model of a training"),
        (lambda: Classifier({"a": PLANNERER}, {"b": 1}), "both a model and a prior"),
    ],
)
def test_bad_input_gets_a_message(call, message):
    with pytest.raises(AsrlabError, match=message):
        call()


def test_one_gaussian_of_a_set_keeps_its_dimensions():
    assert Gaussians([[1, 2], [3, 4]], [[1, 1], [2, 2]])[1].means.tolist() == [[3, 4]]
