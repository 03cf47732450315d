import librosa
import numpy as np
import pytest
import python_speech_features
import scipy.fft
import scipy.signal

from asrlab import AsrlabError, audio, corpora, features
from asrlab.audio import Audio
from asrlab.features.deltas import deltas
from asrlab.features.stretch import stretch


@pytest.fixture(scope="module")
def speech():
    return audio.add_noise(corpora.synthetic_audio("ljspeech/sentence_0"), 40)


def test_mfcc_equals_the_same_steps_through_scipy_and_librosa(speech):
    emphasized = scipy.signal.lfilter([1, -0.97], 1, speech.samples - speech.samples.mean())
    frames = librosa.util.frame(emphasized, frame_length=400, hop_length=160, axis=0)
    power = np.abs(scipy.fft.rfft(frames * scipy.signal.windows.hamming(400), 512)) ** 2
    bank = librosa.filters.mel(sr=16000, n_fft=512, n_mels=26, htk=True, norm=None, dtype=float)
    cepstra = scipy.fft.dct(np.log(power @ bank.T), norm="ortho")[:, :13]
    expected = python_speech_features.lifter(cepstra, 22)
    np.testing.assert_allclose(features.mfcc(speech), expected, atol=1e-8)


def test_a_frame_at_44100_hz_is_never_cut():
    samples = np.zeros(1102)
    samples[-3:-1] = 1, -1
    assert features.spectrogram(Audio(samples, 44100)).shape == (1, 1025)
    assert features.spectrogram(Audio(samples, 44100)).max() > -30


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"filters": 200}, "mel filters are empty"),
        ({"high": 12000}, "above half the sampling rate"),
        ({"coefficients": 40}, "cannot give 40"),
        ({"frame_length": 25}, "shorter than one frame"),
        ({"frame_step": 0}, "frame step"),
    ],
)
def test_impossible_settings_get_a_message(options, cause, speech):
    with pytest.raises(AsrlabError, match=cause):
        features.mfcc(speech, **options)


@pytest.mark.parametrize("count", [1, 2, 30])
def test_deltas_equal_python_speech_features(count):
    frames = np.random.default_rng(0).normal(size=(count, 3))
    np.testing.assert_allclose(deltas(frames), python_speech_features.delta(frames, 2), atol=1e-12)


def test_word_features_ignore_volume_and_rate(speech):
    plain = features.word_features(speech)
    quiet = features.word_features(Audio(speech.samples / 100, speech.rate))
    np.testing.assert_allclose(quiet, plain, atol=0.02)
    assert np.abs(features.word_features(speech.resample(44100)) - plain).mean() < 0.1


def burst(*parts):
    """Parts of (seconds, amplitude) of a 500 Hz tone, in faint noise."""
    level = np.concatenate([np.full(round(8000 * seconds), size) for seconds, size in parts])
    tone = level * np.sin(2 * np.pi * 500 * np.arange(len(level)) / 8000)
    return Audio(tone + np.random.default_rng(0).normal(0, 0.002, len(tone)), 8000)


def test_endpoints_bridge_a_closure_split_at_a_pause_and_drop_a_click():
    word = [(0.3, 0.5), (0.1, 0), (0.1, 0.2)]
    sound = burst((0.5, 0), (0.01, 0.5), (0.49, 0), *word, (0.5, 0), (0.4, 0.3), (1, 0))
    segments = features.find_endpoints(sound).segments
    np.testing.assert_allclose(segments, [(1.0, 1.5), (2.0, 2.4)], atol=0.025)


def test_the_threshold_decides_whether_a_weak_onset_is_kept():
    sound = burst((0.5, 0), (0.2, 0.05), (0.3, 0.5), (0.5, 0))
    starts = [features.find_endpoints(sound, threshold=level).span[0] for level in (-30, -10)]
    assert starts == pytest.approx([0.5, 0.7], abs=0.025)


def test_every_real_training_take_holds_speech(fsdd):
    silent = [
        n for n, u in fsdd.items() if u.take >= 5 and not features.find_endpoints(u.read()).span
    ]
    assert silent == []


def test_stretching_doubles_the_length_and_keeps_the_pitch():
    tone = Audio(np.sin(2 * np.pi * 130 * np.arange(8000) / 8000), 8000)
    slow = stretch(tone, np.arange(98).repeat(2))
    assert slow.duration == pytest.approx(2, abs=0.05)
    spectrum = np.abs(np.fft.rfft(slow.samples, 16000)) ** 2
    assert spectrum[256:265].sum() > 0.95 * spectrum.sum()
