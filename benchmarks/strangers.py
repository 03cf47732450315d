"""How the default model's recipe does on voices and noises that it never met.

    python -m benchmarks.strangers [--model FILE]

The recipe is trained without two of FSDD's speakers and a fifth of AN4's, which takes about eight
minutes. FILE keeps that model between runs. It is tested on lone digits of those speakers, all
from the training splits. AN4's are cut out of sentences where the shipped AN4 model aligns them.
"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pocketsphinx
from scipy import signal

from asrlab import corpora
from asrlab._arrays import Floats
from asrlab.audio import Audio
from asrlab.corpora import DIGITS, Utterance
from asrlab.recognizer import Recognizer
from asrlab.recognizer.recipes import CORPORA
from benchmarks.held_out import split_speakers

RATE = 16000
MOST_A_GROUP = 300
Noise = Callable[[int, np.random.Generator], Floats]


def lone_words(utterances: Sequence[Utterance], digits: bool) -> Iterator[tuple[str, Audio]]:
    aligner = Recognizer.load("an4")
    for one in utterances:
        sound = one.read()
        for word, start, end in aligner.align(sound, one.text).words:
            if (word in DIGITS) == digits:
                yield word, sound.cut(start, end + 0.02)


def noises(voices: Sequence[Utterance]) -> dict[str, Noise]:
    """Training has neither hum nor crackle, and its babble is of other speakers."""
    speech = np.concatenate([one.read().samples for one in voices[::3]])

    def babble(size: int, random: np.random.Generator) -> Floats:
        firsts = random.integers(len(speech) - size, size=12)
        return np.asarray(sum(speech[first : first + size] for first in firsts))

    def hum(size: int, random: np.random.Generator) -> Floats:
        buzz = signal.sawtooth(2 * np.pi * random.choice([50, 60, 120]) * np.arange(size) / RATE)
        return np.asarray(buzz + 0.1 * random.standard_normal(size))

    def crackle(size: int, random: np.random.Generator) -> Floats:
        sparks = random.standard_t(2.5, size)
        return np.asarray(signal.lfilter([1], [1, -0.9], sparks))

    return {"babble": babble, "hum": hum, "crackle": crackle}


def in_a_room(word: Audio, noise: Noise, random: np.random.Generator) -> Audio:
    """Separate echoes, a small microphone's band, a second of room at each end, and 10 to 30 dB."""
    samples = word.resample(RATE).samples
    echoes, delays = np.zeros(RATE // 4), random.integers(30, RATE // 4, 60)
    echoes[delays], echoes[0] = random.normal(0, 0.2, 60) * np.exp(-delays / (0.05 * RATE)), 1
    wet = signal.fftconvolve(np.pad(samples, random.integers(RATE // 3, RATE, 2)), echoes)
    background = noise(len(wet), random)
    level = samples.std() / background.std() * 10 ** (-random.uniform(10, 30) / 20)
    band = signal.butter(2, random.uniform([80, 3400], [350, 7000]), "band", fs=RATE, output="sos")
    return Audio(signal.sosfilt(band, wet + level * background), RATE)


def pocketsphinx_right(tests: Sequence[tuple[str, Audio]]) -> str:
    """For scale: its stock English model, told to expect one digit."""
    peer, right = pocketsphinx.Decoder(lm=None, loglevel="FATAL"), 0
    peer.add_jsgf_string("digit", f"#JSGF V1.0; grammar g; public <d> = {' | '.join(DIGITS)};")
    peer.activate_search("digit")
    for word, sound in tests:
        samples = sound.resample(RATE).samples
        peer.start_utt()
        peer.process_raw(np.int16(2**14 * samples / np.abs(samples).max()).tobytes(), full_utt=True)
        peer.end_utt()
        right += peer.hyp() is not None and peer.hyp().hypstr == word
    return f"{right / len(tests):.1%}"


def share_right(model: Recognizer, tests: Sequence[tuple[str, Audio]], isolated: bool) -> str:
    right = sum(model.recognize(sound, isolated=isolated).text == word for word, sound in tests)
    return f"{right / len(tests):.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", type=Path)
    path, corpus = parser.parse_args().model, CORPORA["digits"]
    known, held = split_speakers(corpus.utterances("train"))
    model = Recognizer.load(path) if path and path.exists() else corpus.train(known, progress=True)
    if path:
        model.save(path)
    women, men = (
        [one for one in held if one.name[:2] in ("an", "ce") and one.speaker[0] == sex]
        for sex in "fm"
    )
    groups = {
        "AN4 women": list(lone_words(women, True)),
        "AN4 men": list(lone_words(men, True)),
        "FSDD men": [(one.text, one.read()) for one in held if one not in women + men],
        "synthetic": [(one.text, one.read()) for one in corpora.synthetic("word")],
    }
    random, kinds = np.random.default_rng(0), noises(women + men)
    print("Digits right  count  quiet: isolated, free  room: isolated, free, PocketSphinx")
    for name, words in groups.items():
        quiet = words[:: 1 + len(words) // (MOST_A_GROUP + 1)]
        noisy = [
            (word, in_a_room(sound, list(kinds.values())[n % 3], random))
            for n, (word, sound) in enumerate(quiet)
        ]
        shares = (
            share_right(model, tests, alone) for tests in (quiet, noisy) for alone in (True, False)
        )
        print(
            f"{name:13} {len(quiet):5}",
            *(f"{share:>10}" for share in [*shares, pocketsphinx_right(noisy)]),
        )
    for name, noise in kinds.items():
        alone = [("", Audio(noise(3 * RATE, random) / 100, RATE)) for _ in range(100)]
        print(f"No words in {name}:", *(share_right(model, alone, one) for one in (True, False)))
    others = [("", sound) for _, sound in lone_words(women + men, False)][::2]
    print(
        f"No words in {len(others)} other words:",
        *(share_right(model, others, one) for one in (True, False)),
    )


if __name__ == "__main__":
    main()
