import librosa
import numpy as np
import pytest
import python_speech_features
import scipy.fft
import scipy.signal

from asrlab import AsrlabError, audio, corpora, features
from asrlab.audio import Audio
from asrlab.features._stretch import stretch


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
    np.testing.assert_allclose(
        features.deltas(frames), python_speech_features.delta(frames, 2), atol=1e-12
    )


def test_word_features_ignore_volume_and_rate(speech):
    plain = features.word_features(speech)
    quiet = features.word_features(Audio(speech.samples / 100, speech.rate))
    np.testing.assert_allclose(quiet, plain, atol=0.02)
    assert np.abs(features.word_features(speech.resample(44100)) - plain).mean() < 0.1


def burst(*parts):
    """Model of (seconds, amplitude) of a 500 Hz tone, in faint noise."""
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


def test_the_worked_filterbank():
    bank = features.filterbank(8000, 256, 22, snap="nearest")
    top = features.hertz_to_mel(4000)
    assert (top, top / 23) == pytest.approx((2146.1, 93.3), abs=0.05)
    assert len(bank) == 4000 / 31.25 + 1
    assert (bank.max(axis=0) == 1).all()
    peaks = "2 4 6 9 11 14 18 21 25 29 33 38 43 49 55 62 69 77 86 95 105 116"
    assert " ".join(map(str, bank.argmax(axis=0))) == peaks


@pytest.mark.parametrize("pitch", [80, 100, 125, 200, 320])
def test_the_cepstral_peak_is_at_the_period(pitch):
    vowel = features.synthesize([720, 1090], pitch=pitch).speech
    cepstrum = features.real_cepstrum(features.cut_frames(vowel, frame_length=0.064)[20])
    assert 40 + cepstrum[40:250].argmax() == 16000 / pitch


def test_the_two_parts_of_a_cepstrum_add_up_to_the_log_spectrum(speech):
    frames = features.cut_frames(speech)
    envelope, excitation = features.split_cepstrum(features.real_cepstrum(frames), 30)
    np.testing.assert_allclose(
        (envelope + excitation) * 10 / np.log(10), features.spectrogram(speech), atol=1e-8
    )
    assert np.abs(np.fft.irfft(envelope)[:, 30:-29]).max() < 1e-10


def test_mfcc_equals_python_speech_features_with_matching_options(speech):
    centred = speech.samples - speech.samples.mean()
    # It divides the power by the FFT's size, and pads one more frame at the end.
    peer = python_speech_features.mfcc(centred * 512**0.5, 16000, appendEnergy=False)
    ours = features.mfcc(speech, window="rectangular", snap="floor")
    np.testing.assert_allclose(ours, peer[:-1], atol=1e-8)


def test_mfcc_equals_librosa_with_matching_options(speech):
    bands = librosa.feature.melspectrogram(
        y=speech.samples - speech.samples.mean(),
        sr=16000,
        n_fft=512,
        hop_length=160,
        window=np.hanning(512),
        center=False,
        n_mels=40,
        htk=True,
        norm=None,
    )
    peer = librosa.feature.mfcc(S=librosa.power_to_db(bands, top_db=None), n_mfcc=20).T
    ours = features.mfcc(
        speech,
        coefficients=20,
        filters=40,
        frame_length=0.032,
        preemphasis=0,
        window="hann",
        lifter=0,
    )
    np.testing.assert_allclose(ours * 10 / np.log(10), peer, atol=1e-4)


def test_a_long_recording_has_no_seams_between_its_blocks():
    samples = np.random.default_rng(0).normal(size=130_000)
    emphasized = scipy.signal.lfilter([1, -0.97], 1, samples - samples.mean())
    expected = librosa.util.frame(emphasized, frame_length=200, hop_length=80, axis=0)
    ours = features.cut_frames(Audio(samples, 8000), window="rectangular")
    np.testing.assert_allclose(ours, expected, atol=1e-12)


def test_deltas_by_difference_and_by_a_fitted_line():
    track = np.random.default_rng(0).normal(size=9)
    assert features.deltas(track, reach=3)[4, 0] == pytest.approx(
        np.polyfit(range(7), track[1:8], 1)[0]
    )
    np.testing.assert_allclose(
        features.deltas(track, reach=1, method="difference")[1:-1, 0], np.gradient(track)[1:-1]
    )
    assert features.deltas(track, reach=3, method="difference")[4, 0] == pytest.approx(
        (track[7] - track[1]) / 6
    )


@pytest.mark.parametrize(
    ("kind", "few", "many"),
    [("mel", 2, 26), ("mfcc", 2, 13), ("lfcc", 2, 20), ("cepstrum", 2, 30), ("lpc", 1, 18)],
)
def test_rebuilt_speech_nears_the_original_as_more_is_kept(kind, few, many, speech):
    def shape(sound):
        return features.mfcc(sound, dynamic_range=60)[:, 1:]

    rebuilt = [features.resynthesize(speech, kind, size) for size in (few, many)]
    gaps = [np.linalg.norm(shape(sound) - shape(speech), axis=1).mean() for sound in rebuilt]
    assert gaps[1] < 0.7 * gaps[0]
    assert (rebuilt[1].duration, rebuilt[1].samples.std()) == pytest.approx(
        (speech.duration, speech.samples.std())
    )


@pytest.mark.parametrize(("kind", "size"), [("cepstrum", 30), ("lpc", 18)])
def test_the_remainder_keeps_the_pitch_and_the_envelope_keeps_the_vowel(kind, size):
    vowel = features.synthesize([720, 1090], pitch=160).speech
    remainder, robot = (
        features.resynthesize(vowel, kind, size, source=s) for s in ("remainder", "buzz")
    )
    assert [np.nanmedian(features.pitch(one)) for one in (remainder, robot)] == pytest.approx(
        [160, 110], rel=0.02
    )
    levels = [features.spectrogram(one, preemphasis=0)[30] for one in (remainder, robot)]
    contrast = [
        level[20:38].max() - level[52:70].max() for level in levels
    ]  # formants against the valley
    assert abs(contrast[0]) < 8
    assert contrast[1] > 15
