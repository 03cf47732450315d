import tempfile
import tracemalloc
import warnings
import wave

import numpy as np
import pytest
import soundfile

from asrlab import AsrlabError, AsrlabWarning, audio, corpora, features
from asrlab._support.files import require_writable
from asrlab.audio import Audio
from asrlab.corpora._download import Archive
from asrlab.matching import TemplateRecognizer
from tests.encoders import FORMS, with_ffmpeg
from tools.browser import free_port

pytestmark = pytest.mark.filterwarnings("error::asrlab.AsrlabWarning")
WORDS = ("four", "two", "nine")


@pytest.fixture(scope="module", params=["synthetic", "real"])
def speaker(request, john):
    """A recognizer, and takes of WORDS that it has not heard."""
    if request.param == "synthetic":
        return john, [corpora.synthetic_audio(f"john/{word}_0") for word in WORDS]
    fsdd, recognizer = request.getfixturevalue("fsdd"), TemplateRecognizer()
    for utterance in fsdd.values():
        if utterance.speaker == "jackson" and 5 <= utterance.take < 10:
            recognizer.enroll(utterance.text, utterance.read())
    return recognizer, [fsdd[f"{corpora.DIGITS.index(word)}_jackson_10"].read() for word in WORDS]


@pytest.fixture(scope="module")
def speech():
    return corpora.synthetic_audio("john/sentence_0").resample(48000)


def assert_same_words(speaker, altered):
    recognizer, takes = speaker
    assert tuple(recognizer.match(altered(take)).word for take in takes) == WORDS
    assert recognizer.match_connected(altered(audio.join(takes))).words == WORDS


@pytest.mark.parametrize("form", FORMS)
def test_every_format_gives_the_same_words_whatever_it_is_named(form, speaker, tmp_path):
    def through_file(sound):
        path = tmp_path / "prise été 1.WAV"
        FORMS[form](path, sound.resample(48000).samples, 48000)
        return audio.read(path)

    assert_same_words(speaker, through_file)


@pytest.mark.parametrize("rate", [8000, 11025, 22050, 44100, 96000])
def test_every_rate_gives_the_same_words(rate, speaker):
    assert_same_words(speaker, lambda sound: sound.resample(rate))


def in_room(samples, rate):
    padded = np.pad(samples, 3 * rate)
    return padded + np.random.default_rng(0).normal(0, samples.std() / 50, len(padded))


def with_clicks(samples, rate):
    """A mouse button goes down and up at each end, louder than the speech."""
    room, decay = in_room(samples, rate), np.exp(-np.arange(rate // 50) / (rate / 200))
    for time in (0.1, 0.19, -0.3, -0.21):
        click = 8 * samples.std() * decay * np.random.default_rng(1).normal(size=len(decay))
        room[round(time * rate) :][: len(click)] += click
    return room / np.abs(room).max()


ALTERATIONS = {
    "stereo": lambda x, rate: np.c_[x, x],
    "dead left": lambda x, rate: np.c_[0 * x, x],
    "dead right": lambda x, rate: np.c_[x, 0 * x],
    "opposite polarity": lambda x, rate: np.c_[x, -x],
    "40 dB quieter": lambda x, rate: x / 100,
    "offset": lambda x, rate: x / 2 + 0.3,
    "clipped": lambda x, rate: np.clip(x, *np.percentile(x, [0.5, 99.5])),
    "digital silence": lambda x, rate: np.pad(x, 3 * rate),
    "room noise": in_room,
    "mouse clicks": with_clicks,
    "both": lambda x, rate: np.pad(in_room(x, rate), rate),
}


@pytest.mark.parametrize("name", ALTERATIONS)
def test_altered_recordings_give_the_same_words(name, speaker, tmp_path):
    def altered(sound):
        samples = ALTERATIONS[name](sound.samples, sound.rate)
        soundfile.write(tmp_path / "take.wav", samples, sound.rate)
        result = audio.read(tmp_path / "take.wav")
        assert len(result.samples) == len(samples)
        return result

    assert_same_words(speaker, altered)


def test_samples_equal_those_of_the_standard_library(tmp_path, speech):
    audio.write(tmp_path / "a.wav", speech)
    with wave.open(str(tmp_path / "a.wav")) as file:
        expected = np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32768
    result = audio.read(tmp_path / "a.wav")
    assert result.rate == 48000
    np.testing.assert_array_equal(result.samples, expected)
    np.testing.assert_allclose(result.samples, speech.samples, atol=1e-4)


def test_resamples_only_if_asked_and_keeps_the_pitch(tmp_path):
    audio.write(
        tmp_path / "a.wav", Audio(np.sin(2 * np.pi * 440 * np.arange(44100) / 44100), 44100)
    )
    low = audio.read(tmp_path / "a.wav", 8000)
    assert (low.rate, len(low.samples)) == (8000, 8000)
    assert np.abs(np.fft.rfft(low.samples)).argmax() == 440


@pytest.mark.parametrize(
    "form", [form for form in FORMS if "streamed" not in form and "live" not in form]
)
def test_a_cut_file_gives_what_is_there_with_a_warning(form, tmp_path, speech):
    path = tmp_path / "cut"
    FORMS[form](path, np.tile(speech.samples, 3), speech.rate)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.warns(AsrlabWarning, match="cut off"):
        result = audio.read(path)
    assert 1.2 < result.duration / speech.duration < 2.3


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "does not exist"),
        (lambda path: path.mkdir(), "is a folder"),
        (lambda path: path.touch(), "is empty"),
        (lambda path: path.write_text("Dear diary\n" * 500), "is not audio"),
        (lambda path: path.write_text("ffconcat version 1.0\nfile other.wav\n"), "is not audio"),
        (lambda path: soundfile.write(path, [], 8000), "no samples"),
        (lambda path: soundfile.write(path, np.ones(80), 8000), "shorter than one frame"),
        (lambda path: soundfile.write(path, [np.nan] * 800, 8000, "FLOAT"), "NaN"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(make, cause, tmp_path):
    make(tmp_path / "bad.wav")
    with pytest.raises(AsrlabError, match=rf"bad\.wav.*{cause}"):
        audio.read(tmp_path / "bad.wav")


@pytest.mark.parametrize("form", ["wav-16", "flac", "mp3", "m4a", "webm", "webm-live"])
def test_a_recording_over_the_limit_is_refused(form, tmp_path, speech):
    FORMS[form](tmp_path / "long", speech.samples, speech.rate)
    with pytest.raises(AsrlabError, match="limit of 1 seconds"):
        audio.read(tmp_path / "long", max_duration=1)


def test_the_limit_is_checked_before_decoding(tmp_path, speech, monkeypatch):
    audio.write(tmp_path / "long.wav", speech)
    monkeypatch.setattr(soundfile.SoundFile, "read", lambda *_, **__: pytest.fail("decoded"))
    with pytest.raises(AsrlabError, match="limit"):
        audio.read(tmp_path / "long.wav", max_duration=1)


def test_an_unknown_encoding_is_named_as_the_cause(tmp_path, speech):
    audio.write(tmp_path / "a.wav", speech)
    whole = (tmp_path / "a.wav").read_bytes()
    (tmp_path / "a.wav").write_bytes(whole[:20] + b"\x77\x77" + whole[22:])  # the format's tag
    with pytest.raises(AsrlabError, match="encoding that cannot be read"):
        audio.read(tmp_path / "a.wav")


def test_damaged_files_never_raise_anything_else(tmp_path, speech):
    random, outcomes = np.random.default_rng(0), set()
    for write in FORMS.values():
        write(tmp_path / "a", speech.samples[:24000], speech.rate)
        whole = np.frombuffer((tmp_path / "a").read_bytes(), np.uint8)
        for _ in range(12):
            damaged = whole[: random.choice([10, 50, 300, len(whole)])].copy()
            damaged[random.integers(min(100, len(damaged)), size=3)] = random.integers(256, size=3)
            (tmp_path / "a").write_bytes(damaged.tobytes())
            with warnings.catch_warnings(action="ignore"):
                try:
                    outcomes.add(type(audio.read(tmp_path / "a")))
                except AsrlabError:
                    outcomes.add(AsrlabError)
    assert outcomes == {Audio, AsrlabError}


@pytest.mark.parametrize("colour", ["digital", "white", "brown", "hum", "clicks"])
def test_silence_and_noise_give_finite_features_and_no_words(colour, john):
    white = np.random.default_rng(0).normal(0, 0.01, 32000)
    hum = 0.1 * np.sin(2 * np.pi * 50 * np.arange(32000) / 16000) + white / 10
    samples = {"digital": 0 * white, "white": white, "brown": white.cumsum() / 50, "hum": hum}
    samples["clicks"] = white * np.where(np.isin(np.arange(32000) // 160, [5, 14, 180, 189]), 50, 1)
    sound = Audio(samples[colour], 16000)
    assert np.isfinite(features.mfcc(sound)).all()
    assert john.match(sound).word is None
    assert john.match_connected(sound).words == ()
    with pytest.raises(AsrlabError, match="No speech"):
        TemplateRecognizer().enroll("nothing", sound)


def test_integer_samples_and_lists():
    np.testing.assert_array_equal(Audio(np.int16([-32768, 16384]), 8000).samples, [-1, 0.5])
    np.testing.assert_array_equal(Audio(np.uint8([0, 192]), 8000).samples, [-1, 0.5])
    np.testing.assert_array_equal(Audio([0, 1], 8000).samples, [0, 1])


def test_noise_has_the_power_asked_for(speech):
    noise = audio.add_noise(speech, 20, seed=1).samples - speech.samples
    assert 10 * np.log10(speech.samples.var() / noise.var()) == pytest.approx(20, abs=0.1)


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, speech, monkeypatch):
    def disk_full(draft, content):
        draft.write_text("half")
        raise OSError(28, "No space left on device")

    (tmp_path / "a.wav").write_text("old")
    monkeypatch.setattr(type(tmp_path), "write_bytes", disk_full)
    with pytest.raises(AsrlabError, match="No space left"):
        audio.write(tmp_path / "a.wav", speech)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def tone(rate, seconds=2, hertz=440):
    return 0.5 * np.sin(2 * np.pi * hertz * np.arange(round(seconds * rate)) / rate)


def pitch_between(sound, start, end):
    part = sound.cut(start, end)
    return np.abs(np.fft.rfft(part.samples)).argmax() / part.duration


@pytest.mark.parametrize("rate", [None, 8000])
@pytest.mark.parametrize("second", [(16000, "mono"), (44100, "stereo"), (22050, "stereo")])
@pytest.mark.parametrize("form", [("mp3", "libmp3lame"), ("adts", "aac")], ids=["mp3", "aac"])
def test_a_stream_that_changes_its_format_keeps_each_parts_speed(form, second, rate, tmp_path):
    with_ffmpeg(*form)(tmp_path / "a", tone(44100), 44100)
    with_ffmpeg(*form, layout=second[1])(tmp_path / "b", tone(second[0], hertz=1000), second[0])
    (tmp_path / "c").write_bytes((tmp_path / "a").read_bytes() + (tmp_path / "b").read_bytes())
    sound = audio.read(tmp_path / "c", rate)
    assert (sound.rate, sound.duration) == (rate or 44100, pytest.approx(4.1, abs=0.12))
    assert pitch_between(sound, 0.5, 1.5) == pytest.approx(440, abs=1)
    assert pitch_between(sound, 2.6, 3.6) == pytest.approx(1000, abs=1)


@pytest.mark.parametrize("damage", [b"\0" * 150, b"\xff" * 150, bytes(range(256))])
def test_an_mp3_with_a_damaged_frame_gives_all_the_rest(damage, tmp_path):
    FORMS["mp3"](path := tmp_path / "a.mp3", tone(44100, 4), 44100)
    whole, middle = path.read_bytes(), path.stat().st_size // 2
    middle = whole.index(b"\xff\xfb", middle)
    path.write_bytes(whole[:middle] + damage + whole[middle + len(damage) :])
    with pytest.warns(AsrlabWarning, match="is damaged"):
        sound = audio.read(path)
    assert sound.duration == pytest.approx(4, abs=0.08)
    assert pitch_between(sound, 2.8, 3.8) == pytest.approx(440, abs=1)


@pytest.mark.parametrize("form", ["mp3", "m4a", "webm"])
def test_a_latin_1_tag_does_no_harm(form, tmp_path):
    FORMS[form](path := tmp_path / "a", tone(48000), 48000)
    whole = path.read_bytes()
    assert b"Lavf" in whole
    path.write_bytes(whole.replace(b"Lavf", "Café".encode("latin-1")))
    assert audio.read(path).duration == pytest.approx(2, abs=0.06)


def test_a_whole_file_is_never_called_cut_off_or_too_long(tmp_path):
    # The first frames are tiny, so a length that is guessed from them is far too great.
    noise = np.r_[np.zeros(44100), np.random.default_rng(0).normal(0, 0.2, 3 * 44100)]
    soundfile.write(tmp_path / "counted.mp3", noise, 44100, bitrate_mode="VARIABLE")
    whole = (tmp_path / "counted.mp3").read_bytes()
    (tmp_path / "uncounted.mp3").write_bytes(whole[whole.index(b"\xff\xfb", 200) :])
    (tmp_path / "tagged.mp3").write_bytes(whole + b"TAG" + b"x" * 125)
    with_ffmpeg("adts", "aac")(tmp_path / "a.aac", noise, 44100)
    soundfile.write(tmp_path / "a.wav", noise, 44100)
    wav = (tmp_path / "a.wav").read_bytes()
    (tmp_path / "a.wav").write_bytes(wav[:4] + len(wav).to_bytes(4, "little") + wav[8:])
    for path in tmp_path.iterdir():
        assert audio.read(path, max_duration=5).duration == pytest.approx(4, abs=0.1)


@pytest.mark.parametrize("form", ["flac", "mp3"])
def test_a_file_that_is_read_twice_in_blocks_equals_one_resampled_whole(
    form, tmp_path, monkeypatch
):
    FORMS[form](tmp_path / "a", tone(48000, 7) + 0.3, 48000)
    expected = audio.read(tmp_path / "a").resample(16000).samples
    monkeypatch.setattr("asrlab.audio._mixdown.KEPT_BYTES", 1000)
    np.testing.assert_allclose(audio.read(tmp_path / "a", 16000).samples, expected, atol=1e-6)


def test_an_hour_of_48_khz_stereo_is_never_held_whole(tmp_path):
    size = 3600 * 48000 * 4
    soundfile.write(path := tmp_path / "hour.wav", np.c_[tone(48000), tone(48000)], 48000)
    with path.open("r+b") as file:  # The rest is silence, which takes no room on the disk.
        for place, length in [(4, size + 36), (40, size)]:
            file.seek(place)
            file.write(length.to_bytes(4, "little"))
        file.truncate(size + 44)
    tracemalloc.start()
    sound = audio.read(path, 16000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert sound.duration == 3600
    assert peak < 1e9


def test_no_name_is_sought_by_tempfile_in_a_users_folder(tmp_path, monkeypatch):
    """On Windows, it would try two billion of them in a folder that denies writing."""
    monkeypatch.setattr(tempfile, "_get_candidate_names", lambda: pytest.fail("tempfile"))
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("tempfile"))
    monkeypatch.setenv("ASRLAB_DATA", str(tmp_path))
    require_writable(tmp_path / "model.npz")
    with pytest.raises(AsrlabError, match="Cannot download"):
        Archive("x", f"http://127.0.0.1:{free_port()}/x.zip", ("*.wav",), "").fetch(print)
    assert list(tmp_path.iterdir()) == []
