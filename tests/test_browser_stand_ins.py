"""What a page's Python uses in place of soxr, libsndfile and numba, against those."""

import io

import numpy as np
import pytest
import soundfile
import soxr
from numpy.lib.stride_tricks import sliding_window_view

from asrlab import corpora
from asrlab.audio import _resampling, _wav
from asrlab.audio._resampling import SincResampler
from asrlab.decoding import Decoder, WordNetwork, decoder, word_models
from asrlab.matching import Beam, Template, connected
from asrlab.models import Discrete, Hmm, MarkovChain, fit_ngrams
from asrlab.recognizer import Recognizer


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        (16000, 8000, 1e-6),
        (48000, 16000, 1e-3),
        (44100, 16000, 2e-3),
        (8000, 16000, 1e-3),
        (8, 8, 1e-7),
    ],
)
def test_resampling_in_any_pieces_equals_soxr(old, new, error):
    random = np.random.default_rng(0)
    for length in (0, 1, 5, 101, 9001):
        samples, resampler = random.uniform(-1, 1, length), SincResampler(old, new)
        samples[:40] = 0  # For some rates, soxr's first stage cuts its ringing before the start.
        pieces = np.split(samples, np.sort(random.integers(0, length + 1, 9)))
        ours = [resampler.push(piece, n == 9) for n, piece in enumerate(pieces)]
        assert np.concatenate(ours) == pytest.approx(soxr.resample(samples, old, new), abs=error)


@pytest.mark.parametrize(("old", "new"), [(48000, 8000), (44100, 16000), (192000, 8000)])
def test_resampling_long_sound_makes_no_view_that_32_bits_cannot_count(old, new, monkeypatch):
    def counted_view(samples, width):
        assert samples.nbytes * width < 2**31
        return sliding_window_view(samples, width)

    monkeypatch.setattr(_resampling, "sliding_window_view", counted_view)
    samples = np.random.default_rng(0).uniform(-1, 1, 600_000)
    samples[:400] = 0
    ours = SincResampler(old, new).push(samples, True)
    assert abs(ours - soxr.resample(samples, old, new)).max() < 3e-3


def test_wav_files_are_read_and_written_as_libsndfile_does(tmp_path):
    samples = np.random.default_rng(0).uniform(-1.2, 1.2, (500, 2))
    written, rate = soundfile.read(io.BytesIO(_wav.encode(samples[:, 0], 22050)))
    assert rate == 22050 and written == pytest.approx(samples[:, 0].clip(-1, 1), abs=2**-15)
    soundfile.write(path := tmp_path / "sound.wav", samples, 8000)
    whole, expected = path.read_bytes(), soundfile.read(path)[0]
    streams = [whole[:4] + n + whole[8:40] + n + whole[44:] for n in (b"\xff" * 4, bytes(4))]
    tagged = whole[:36] + b"LIST\3\0\0\0abc\0" + whole[36:] + b"id3 \4\0\0\0abcd"
    for content in (whole, tagged, *streams):
        assert np.array_equal(_wav.decode(io.BytesIO(content))[0], expected)
    assert (_wav.decode(io.BytesIO(whole[:-3]))[0] == expected[:-1]).all()
    soundfile.write(path, samples, 8000, "PCM_24")
    for content in (path.read_bytes(), whole[:30], b"Dear diary"):
        with pytest.raises(ValueError):
            _wav.decode(io.BytesIO(content))


@pytest.mark.parametrize("options", [{}, {"jumps": False}, {"beam": Beam(threshold=3)}])
def test_columns_filled_at_once_are_those_of_the_loop_even_in_ties(options, monkeypatch):
    for random in map(np.random.default_rng, range(10)):
        templates = [Template(f"word {n}", random.integers(4, size=n)) for n in (1, 2, 5, 3)]
        test, results = random.integers(4, size=12), []
        for in_browser in (False, True):
            monkeypatch.setattr(connected, "IN_BROWSER", in_browser)
            results.append(connected.connected_dtw(test, templates, word_penalty=1, **options))
        for part in ("total", "pointers", "alive", "start", "best_word", "best_start"):
            assert np.array_equal(*(getattr(one, part) for one in results))


def assert_same_search(searcher, log_b, monkeypatch):
    states = []
    for in_browser in (False, True):
        monkeypatch.setattr(decoder, "IN_BROWSER", in_browser)
        (search := searcher.start()).push_all(log_b)
        states.append([*search.tokens, *search.links, search.history[0], search.finish().searched])
    for by_loop, at_once in zip(*states, strict=True):
        assert np.array_equal(by_loop, at_once)


@pytest.mark.parametrize("beam", [None, 3])
def test_tokens_passed_at_once_are_those_of_the_loop_even_in_ties(beam, monkeypatch):
    letters = Discrete("ab", [[0.8, 0.2], [0.2, 0.8]])
    sounds = {one: Hmm(MarkovChain.left_to_right(1), letters, [k]) for k, one in enumerate("ab")}
    hmms = word_models({"hear": "a b", "here": "a b", "a": "a", "baa": "b a a"}, sounds)
    bigram = fit_ngrams("hear here\nhere hear\na baa", 2)
    for network in (WordNetwork.loop(hmms), WordNetwork.from_ngrams(bigram)):
        searcher = Decoder(network, hmms, beam=beam, silence=sounds["b"])
        assert_same_search(searcher, letters.scores("aabbabaaabab"), monkeypatch)


def test_tokens_passed_at_once_are_those_of_the_loop_on_speech(monkeypatch):
    model = Recognizer.load().model
    scores = model.scores(model.front_end(corpora.synthetic_audio("cori/string_0")))
    assert_same_search(model.decoder(isolated=False, pruned=True), scores, monkeypatch)
