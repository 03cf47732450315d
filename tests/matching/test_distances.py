import numpy as np
import pytest
from scipy.spatial import distance as scipy_distance
from sklearn.cluster import KMeans
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.neighbors import NearestCentroid

from asrlab import AsrlabError, corpora
from asrlab.matching import distance, fit_prototypes, kmeans


def test_every_distance_equals_scipy():
    random = np.random.default_rng(0)
    for _ in range(30):
        (x, y), weights = random.normal(size=(2, 5)), random.random(5)
        covariance = np.cov(random.normal(size=(5, 9)))
        assert distance(x, y) == pytest.approx(scipy_distance.euclidean(x, y))
        assert distance(x, y, p=1) == pytest.approx(scipy_distance.cityblock(x, y))
        assert distance(x, y, p=np.inf) == pytest.approx(scipy_distance.chebyshev(x, y))
        for p in (1, 2, 3.5):
            assert distance(x, y, p=p, weights=weights) == pytest.approx(
                scipy_distance.minkowski(x, y, p, weights)
            )
        expected = scipy_distance.mahalanobis(x, y, np.linalg.inv(covariance))
        assert distance(x, y, covariance=covariance) == pytest.approx(expected)
    assert distance([0, 0], [3000, 4000], p=500) == pytest.approx(4000)


def test_the_euclidean_and_the_mahalanobis_neighbour_can_differ():
    cloud = np.array([[-9, 0], [9, 0], [0, 1], [0, -1]])
    points, rooms = (
        np.concatenate([cloud + np.array(mean) for mean in [(45, 21), (70, 13)]]),
        ["living room"] * 4 + ["cellar"] * 4,
    )
    assert fit_prototypes(points, rooms).classify([64, 20]) == "cellar"
    assert fit_prototypes(points, rooms, covariance="global").classify([64, 20]) == "living room"


def test_vowels_are_classified_as_scikit_learn_does():
    vowels = corpora.peterson_barney()
    for covariance, peer in [("none", NearestCentroid()), ("global", LinearDiscriminantAnalysis())]:
        ours = fit_prototypes(vowels.formants, vowels.words, covariance=covariance).classify(
            vowels.formants
        )
        assert (
            np.mean(ours == peer.fit(vowels.formants, vowels.words).predict(vowels.formants))
            > 0.995
        )


def test_covariances_by_cluster_by_class_and_global():
    random = np.random.default_rng(0)
    clouds = [random.normal(size=(40, 2)) * size + 30 * n for n, size in enumerate([1, 2, 3, 1.5])]
    own = np.array([np.cov(cloud.T, bias=True) for cloud in clouds])
    expected = {
        "cluster": own,
        "class": own.reshape(2, 2, 2, 2).mean(axis=1).repeat(2, axis=0),
        "global": [own.mean(axis=0)] * 4,
    }
    for kind, covariances in expected.items():
        model = fit_prototypes(
            np.concatenate(clouds), ["a"] * 80 + ["b"] * 80, per_class=2, covariance=kind
        )
        np.testing.assert_allclose(
            model.covariances[model.centres[:, 0].argsort()], covariances, atol=0.12
        )


def test_kmeans_equals_scikit_learn_and_never_gets_worse():
    random = np.random.default_rng(1)
    for _ in range(20):
        points = random.normal(size=(80, 3))
        ours, peer = (
            kmeans(points, 4, start=points[:4]),
            KMeans(4, init=points[:4], tol=0).fit(points),
        )
        np.testing.assert_allclose(ours.centres, peer.cluster_centers_, atol=1e-9)
        assert ours.errors[-1] == pytest.approx(peer.inertia_)
        assert ours.converged
        assert (np.diff(ours.errors) <= 0).all()
        assert not kmeans(points, 4, start=points[:4], rounds=2).converged


def test_awkward_data_never_gives_nan():
    assert kmeans([1, 2], 2, start=[0, 99]).centres.ravel().tolist() == [1.5, 99]
    for kind in ("diagonal", "global", "class", "cluster"):
        model = fit_prototypes([[1, 7], [1, 7], [5, 7]], ["a", "a", "b"], covariance=kind)
        assert model.classify([[2, 7], [4, 7]]).tolist() == ["a", "b"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: distance([1, 2], [1, 2, 3]), "cannot be paired"),
        (lambda: distance([1], [np.nan]), "NaN"),
        (lambda: distance([1], [2], p=0.5), "power p"),
        (lambda: distance([1, 2], [2, 1], weights=[1]), "2 weights"),
        (lambda: distance([1, 2], [2, 1], covariance=np.ones((2, 2))), "cannot be inverted"),
        (lambda: kmeans([3, 3, 3], 2), "1 different points"),
        (lambda: fit_prototypes([1, 2], ["a"]), "1 labels"),
    ],
)
def test_bad_input_gets_a_message(call, cause):
    with pytest.raises(AsrlabError, match=cause):
        call()
