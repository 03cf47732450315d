import numpy as np
import pytest
import scipy.linalg
import scipy.signal

from asrlab import AsrlabError, corpora, features
from asrlab.features.plp import equal_loudness, plp_stages
from asrlab.matching import itakura_distances

VOWELS = [[730, 1090, 2440], [530, 1840, 2480], [390, 1990, 2550], [270, 2290, 3010]]


@pytest.fixture(scope="module")
def frames():
    speech = features.trim(corpora.synthetic_audio("john/sentence_0")).resample(8000)
    return features.cut_frames(speech)[::12]


def vowel_frame(formants):
    return features.cut_frames(features.synthesize(formants, pitch=120, rate=8000).speech)[20]


def test_every_order_equals_scipys_toeplitz_solution(frames):
    together = features.linear_prediction(frames, 12)
    for frame, history, errors in zip(frames, together.history, together.errors, strict=True):
        r = scipy.signal.correlate(frame, frame)[len(frame) - 1 :]
        for m in range(1, 13):
            expected = scipy.linalg.solve_toeplitz(r[:m], r[1 : m + 1])
            np.testing.assert_allclose(history[m, :m], expected, atol=1e-4)
            assert errors[m] == pytest.approx(
                (np.convolve(frame, [1, *-expected]) ** 2).sum(), rel=1e-4
            )


def test_the_cepstrum_by_recursion_equals_that_by_fft(frames):
    model = features.linear_prediction(frames, 10)
    np.testing.assert_allclose(
        model.cepstrum(25), np.fft.irfft(np.log(model.envelope(8192)))[:, :25], atol=1e-8
    )


@pytest.mark.parametrize("formants", VOWELS)
def test_a_synthetic_vowels_formants_are_found_within_5_percent(formants):
    found = features.linear_prediction(vowel_frame(formants), 10).formants(8000)
    assert found[:3] == pytest.approx(formants, rel=0.05)


@pytest.mark.parametrize("order", [1, 9, 10])
def test_line_spectral_pairs_rebuild_the_predictor(frames, order):
    model = features.linear_prediction(frames, order)
    for angles, coefficients in zip(model.line_spectral_pairs, model.coefficients, strict=True):
        assert (np.diff([0, *angles, np.pi]) > 0).all()
        ends = ([], [1, -1]) if order % 2 else ([-1], [1])
        halves = [
            np.poly([*np.exp(1j * angles[n::2]), *np.exp(-1j * angles[n::2]), *ends[n]])
            for n in (0, 1)
        ]
        np.testing.assert_allclose(np.mean(halves, axis=0).real, [1, *-coefficients, 0], atol=1e-8)


def test_the_tube_is_narrow_at_the_back_for_hod_and_at_the_front_for_heed():
    hod, heed = (features.linear_prediction(vowel_frame(VOWELS[n]), 8).areas for n in (0, 3))
    assert hod[1:3].mean() > 3 * hod[5:7].mean()
    assert heed[1:3].mean() < heed[5:7].mean() / 3


@pytest.mark.parametrize("order", [2, 12, 40])
@pytest.mark.parametrize(
    "signal",
    [np.zeros(400), np.ones(400), np.sin(0.3 * np.arange(400))],
    ids=["silence", "constant", "tone"],
)
def test_tones_and_silence_give_finite_stable_predictors(signal, order):
    for window in (np.hanning(400), np.hanning(400) ** 4, 1):
        model = features.linear_prediction(signal * window, order)
        assert np.abs(model.reflection).max() < 1
        assert np.abs(model.poles).max() < 1
        forms = model.cepstrum(), model.envelope(), model.log_area_ratios, model.line_spectral_pairs
        assert all(np.isfinite(form).all() for form in forms)


def test_the_itakura_distance_equals_a_ratio_of_residuals(frames):
    predictors = features.linear_prediction(frames, 10).coefficients
    errors = np.array([[(np.convolve(x, [1, *-a]) ** 2).sum() for a in predictors] for x in frames])
    expected = np.log(errors / errors.diagonal()[:, None])
    np.testing.assert_allclose(itakura_distances(predictors, predictors), expected, atol=1e-4)
    both_ways = itakura_distances(predictors[:5], predictors, symmetric=True)
    np.testing.assert_allclose(both_ways, (expected + expected.T)[:5] / 2, atol=1e-4)


def test_plp_recovers_an_all_pole_loudness_spectrum():
    centres, a = np.linspace(100, 3900, 200), np.array([0.9, -0.5])
    loudness = np.abs(scipy.signal.freqz(1, [1, *-a], np.linspace(0, np.pi, 202))[1][1:-1]) ** 2
    stages = plp_stages(loudness**3 / equal_loudness(centres), centres, 2)
    np.testing.assert_allclose(stages.prediction.coefficients, a, atol=1e-4)
    assert (np.diff(equal_loudness(centres)) > 0).all()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: features.linear_prediction([1, 2, 3], 3), "too short for order 3"),
        (lambda: features.linear_prediction([1, np.nan, 3], 1), "NaN"),
        (lambda: features.levinson_durbin([1, 2]), "No signal has this autocorrelation"),
        (lambda: itakura_distances([1.5], [0.5]), "unstable"),
        (lambda: itakura_distances([0.5], [0.5, 0.1]), "dimensions"),
    ],
)
def test_bad_input_gets_a_message(call, cause):
    with pytest.raises(AsrlabError, match=cause):
        call()
