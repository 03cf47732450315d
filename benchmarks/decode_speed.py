"""How fast the shipped models recognize, beside PocketSphinx and as a recording grows.

    python -m benchmarks.decode_speed

Both go from the samples of AN4's test split to words, with an4.dic and an4.lm, on one thread.
PocketSphinx has its stock English model and its default search. Loading is not timed. The default
model is timed on half of those samples, and needs speechocean762's lexicon for its peer.
"""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pocketsphinx
from threadpoolctl import threadpool_limits

from asrlab import audio, corpora
from asrlab.corpora.an4 import ARCHIVE
from asrlab.decoding import word_errors
from asrlab.models import read_arpa
from asrlab.recognizer import Recognizer, evaluate
from benchmarks.timing import race
from data.recipes.sources import lexicon


def beside_pocketsphinx() -> None:
    tests = [(one.read(), one.text, one.speaker) for one in corpora.an4("test")]
    files = ARCHIVE.fetch() / "etc"
    ours = Recognizer.load("an4").changed(language=read_arpa(files / "an4.lm"))
    peer = pocketsphinx.Decoder(
        lm=str(files / "an4.lm"), dict=str(files / "an4.dic"), loglevel="FATAL"
    )
    raw = [np.round(sound.samples * 2**15).astype(np.int16).tobytes() for sound, _, _ in tests]
    errors: dict[str, object] = {}

    def theirs() -> None:
        found = []
        for samples, (_, said, _) in zip(raw, tests, strict=True):
            peer.start_utt()
            peer.process_raw(samples, full_utt=True)
            peer.end_utt()
            found.append(word_errors(said, peer.hyp().hypstr if peer.hyp() else ""))
        errors["PocketSphinx"] = sum(found)

    def one_pass() -> None:
        errors["asrlab"] = evaluate(ours, tests, adapt=False).errors

    def two_passes() -> None:
        errors["asrlab, adapting"] = evaluate(ours, tests).errors

    two_passes()  # This loads numba.
    race({"asrlab": one_pass, "asrlab, adapting": two_passes, "PocketSphinx": theirs}, [()], 3)
    print(*(f"{name}: {counts}" for name, counts in errors.items()), sep="\n")


def digits_beside_pocketsphinx() -> None:
    """PocketSphinx gets the words that our background was made from too, or only the digits."""
    ours, words = Recognizer.load(), lexicon()
    sounds = [(one.read(),) for one in corpora.an4("test")[::2]]
    evaluate(ours, corpora.an4("test"))  # This loads numba.
    narrow, wide = (pocketsphinx.Decoder(lm=None, loglevel="FATAL") for _ in range(2))
    narrow.add_jsgf_string(
        "words", f"#JSGF V1.0; grammar g; public <d> = ({'|'.join(ours.words)})*;"
    )
    known = ["<s>", "</s>", *filter(wide.lookup_word, words)]
    with TemporaryDirectory() as folder:
        unigrams = [f"{-np.log10(len(known)):.4f} {word}" for word in known]
        lines = [
            "\\data\\",
            f"ngram 1={len(known)}",
            "",
            "\\1-grams:",
            *unigrams,
            "",
            "\\end\\",
            "",
        ]
        Path(folder, "flat.lm").write_text("\n".join(lines), encoding="utf-8")
        wide.add_lm_file("words", str(Path(folder, "flat.lm")))

    def theirs(peer: pocketsphinx.Decoder, sound: audio.Audio) -> None:
        peer.start_utt()
        peer.process_raw(np.int16(sound.samples * (2**15 - 1)).tobytes(), full_utt=True)
        peer.end_utt()

    for count, peer in [(len(known) - 2, wide), (len(ours.words), narrow)]:
        peer.activate_search("words")
        contenders: dict[str, Callable[..., object]] = {
            "asrlab, digits": ours.recognize,
            f"PocketSphinx, {count} words": partial(theirs, peer),
        }
        race(contenders, sounds, 3)


def as_a_recording_grows() -> None:
    recognizer, seconds = Recognizer.load(), []
    strings = audio.join([one.read() for one in corpora.synthetic("string")], pause=0.3)
    recognizer.recognize(strings)
    for copies in (1, 10):
        sound, times = audio.join([strings] * copies), []
        for _ in range(5):
            start = time.perf_counter()
            with threadpool_limits(1):
                recognizer.recognize(sound)
            times.append(time.perf_counter() - start)
        seconds.append(float(np.median(times)))
        print(f"{sound.duration:.0f} s of digits: {seconds[-1]:.2f} s")
    print(f"Ten times the speech takes {seconds[1] / seconds[0]:.1f} times as long.")


if __name__ == "__main__":
    beside_pocketsphinx()
    digits_beside_pocketsphinx()
    as_a_recording_grows()
