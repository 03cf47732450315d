import librosa
import numpy as np
import pytest

from asrlab import AsrlabError, corpora, features
from asrlab.audio import Audio


def power(sound):
    """Entry f is f Hz, for one second of sound."""
    return np.abs(np.fft.rfft(sound.samples)) ** 2


def test_a_17_cm_tube_resonates_at_500_1500_and_2500_hz():
    assert features.tube_resonances(17, speed=340) == pytest.approx([500, 1500, 2500])
    made = features.synthesize(features.tube_resonances(17), pitch=20, duration=1)
    harmonics = power(made.speech)[20:3001:20] * np.arange(20, 3001, 20) ** 2  # without the tilt
    peaks = [20 + 20 * (n + harmonics[n : n + 50].argmax()) for n in (0, 50, 100)]
    assert peaks == [500, 1500, 2500]


def test_the_glottis_falls_12_db_an_octave_and_the_lips_add_6():
    made = features.synthesize([500, 1500, 2500], pitch=100, duration=1)
    at = np.arange(300, 7001, 100)
    source, speech = (10 * np.log10(power(sound)[at]) for sound in (made.source, made.speech))
    lips = speech - source - 20 * np.log10(made.tract[at])
    slopes = [np.polyfit(np.log2(at), level, 1)[0] for level in (source, lips, speech)]
    assert slopes == pytest.approx([-12, 6, -6], abs=0.5)


@pytest.mark.parametrize("rate", [8000, 16000, 44100])
@pytest.mark.parametrize("pitch", [80, 123, 220, 350])
def test_the_pitch_of_a_synthetic_vowel_is_found(pitch, rate):
    for formants in ([720, 1090], [270, 2290]):
        vowel = features.synthesize(formants, pitch=pitch, rate=rate).speech
        found = features.pitch(vowel)
        assert len(found) == len(features.energy(vowel))
        assert found[5:-5] == pytest.approx(pitch, rel=0.01)


def test_silence_and_hiss_have_no_pitch():
    hiss = Audio(np.random.default_rng(0).normal(size=8000), 16000)
    assert np.isnan(features.pitch(hiss)).all()
    assert np.isnan(features.pitch(Audio(np.zeros(8000), 16000))).all()


def test_pitch_agrees_with_yin_on_real_speech(an4):
    agreeing = []
    for utterance in an4[::60]:
        sound = utterance.read()
        ours = features.pitch(sound)
        padded = np.pad(sound.samples, 312)  # to put the centres of the frames together
        yin = librosa.yin(
            padded, fmin=60, fmax=500, sr=16000, frame_length=1024, hop_length=160, center=False
        )
        agreeing += list(np.abs(ours / yin - 1)[np.isfinite(ours)] < 0.1)
    assert len(agreeing) > 1000
    assert np.mean(agreeing) > 0.85


def test_energy_and_crossings_of_a_tone_with_an_offset():
    tone = Audio(0.3 + 0.5 * np.sin(2 * np.pi * 1000 * np.arange(8000) / 16000 + 0.1), 16000)
    assert features.zero_crossing_rate(tone) == pytest.approx(2000, rel=0.03)
    assert features.energy(tone) == pytest.approx(10 * np.log10(400 * 0.5**2 / 2))


def test_the_telephone_band():
    noise = Audio(np.random.default_rng(0).normal(size=16000), 16000)
    gain = power(features.band_pass(noise, 300, 3400)) / power(noise)
    assert np.median(gain[300:3400]) == pytest.approx(1, abs=0.01)
    assert max(np.median(gain[:200]), np.median(gain[3500:])) < 1e-3


def test_the_vowel_table_has_the_published_speakers_and_means():
    counts = [
        len(set(corpora.peterson_barney(group).speakers)) for group in ("men", "women", "children")
    ]
    men = corpora.peterson_barney("men")
    assert counts == [33, 28, 15]
    for word, published in [("heed", [270, 2290, 3010]), ("hod", [730, 1090, 2440])]:
        assert men.formants[men.words == word].mean(axis=0) == pytest.approx(published, rel=0.03)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: features.synthesize([9000]), "from 0 to 8000 Hz"),
        (lambda: features.synthesize([500], pitch=0), "pitch"),
        (lambda: features.tube_resonances(0), "length"),
        (lambda: features.band_pass(Audio([0] * 99, 8000), 500, 300), "must be below"),
    ],
)
def test_bad_input_gets_a_message(call, cause):
    with pytest.raises(AsrlabError, match=cause):
        call()
