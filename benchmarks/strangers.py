"""How the default model does on voices, words and noises that it never met.

    python -m benchmarks.strangers [--model FILE]

It needs the four corpora of data/README.md. The voices are those of Speech Commands' validation
list, and the speakers of speechocean762 whom data/recipes/sources.py sets aside as a test.
Choose settings with benchmarks/development.py. For the shipped model, the curves of misses against
false alarms go into data/rejection.json.
"""

import argparse
import json
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np
import pocketsphinx
from scipy import signal

from asrlab import corpora
from asrlab._support.arrays import Floats
from asrlab._support.files import shipped_folder
from asrlab.audio import Audio
from asrlab.corpora import DIGITS, Utterance
from asrlab.recognizer import Recognizer, evaluate
from data.recipes.sources import is_digit_string, speech_commands, speechocean

RATE = 16000
THRESHOLDS = (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
PENALTIES, OUT_OF_REACH = (0, 6, 12, 19, 26, 35, 45, 60, 85, 135), 1e6
WIDE_BEAM = 400  # The usual one would drop the background at once, if its penalty is high.
Noise = Callable[[int, np.random.Generator], Floats]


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


def below(speech: Floats, noise: Floats, decibels: float) -> Floats:
    """The noise, made so much weaker than the speech."""
    return np.asarray(speech.std() / noise.std() * 10 ** (-decibels / 20) * noise)


def noise_alone(noise: Noise, random: np.random.Generator) -> Audio:
    return Audio(noise(3 * RATE, random) / 100, RATE)


def in_a_room(word: Audio, noise: Noise, random: np.random.Generator) -> Audio:
    """Separate echoes, a small microphone's band, a second of room at each end, and 10 to 30 dB."""
    samples = word.resample(RATE).samples
    echoes, delays = np.zeros(RATE // 4), random.integers(30, RATE // 4, 60)
    echoes[delays], echoes[0] = random.normal(0, 0.2, 60) * np.exp(-delays / (0.05 * RATE)), 1
    wet = signal.fftconvolve(np.pad(samples, random.integers(RATE // 3, RATE, 2)), echoes)
    background = below(samples, noise(len(wet), random), random.uniform(10, 30))
    band = signal.butter(2, random.uniform([80, 3400], [350, 7000]), "band", fs=RATE, output="sos")
    return Audio(signal.sosfilt(band, wet + background), RATE)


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


def lone_words(model: Recognizer, clips: Sequence[Utterance]) -> None:
    heard = [(one.text, model.recognize(one.read()).text) for one in clips]
    digits = [(said, text) for said, text in heard if said in DIGITS]
    alarms = [(said, text) for said, text in heard if said not in DIGITS and text]
    misses, others = [pair for pair in digits if pair[0] != pair[1]], len(heard) - len(digits)
    print(f"Digits right: {len(digits) - len(misses)} of {len(digits)}. Wrong: {misses}")
    print(f"Other words that give a digit: {len(alarms)} of {others}:", Counter(alarms))


def store_curves(model: Recognizer, clips: Sequence[Utterance]) -> None:
    """For each setting of two knobs, the false alarms and the misses."""
    sounds, is_digit = [one.read() for one in clips], np.isin([one.text for one in clips], DIGITS)

    def counted(texts: Sequence[str]) -> list[int]:
        wrong = np.array([one.text for one in clips]) != texts
        return [int((np.array(texts) != "")[~is_digit].sum()), int(wrong[is_digit].sum())]

    alone = model.changed(background_penalty=OUT_OF_REACH, reject=0)
    heard = [alone.recognize(sound).times for sound in sounds]
    curves: dict[str, list[list[float]]] = {"confidence threshold": [], "background model": []}
    for least in THRESHOLDS:
        texts = [" ".join(one.word for one in own if one.confidence >= least) for own in heard]
        curves["confidence threshold"].append([least, *counted(texts)])
    for penalty in PENALTIES:
        tuned = model.changed(background_penalty=penalty, reject=0, beam=WIDE_BEAM)
        texts = [tuned.recognize(sound).text for sound in sounds]
        curves["background model"].append([penalty, *counted(texts)])
    sizes = {"digits": int(is_digit.sum()), "others": int((~is_digit).sum())}
    stored = json.dumps({"version": 1, **sizes, "curves": curves})
    (shipped_folder("data") / "rejection.json").write_text(stored + "\n", encoding="utf-8")


def read_speech(model: Recognizer, utterances: Sequence[Utterance]) -> None:
    print("Digit strings:", evaluate(model, [one for one in utterances if is_digit_string(one)]))
    sentences = [(one.text, one.read()) for one in utterances if not is_digit_string(one)]
    minutes = sum(sound.duration for _, sound in sentences) / 60
    heard = sum(len(model.recognize(sound).words) for _, sound in sentences)
    said = sum(word in model.words for text, _ in sentences for word in text.split())
    print(
        f"Digits a minute in {len(sentences)} other sentences: {heard / minutes:.1f} heard, "
        f"{said / minutes:.1f} said"
    )


def in_noise(model: Recognizer, clips: Sequence[Utterance], voices: Sequence[Utterance]) -> None:
    random, kinds = np.random.default_rng(0), noises(voices)
    groups = {
        "Speech Commands": [one for one in clips if one.text in DIGITS],
        "synthetic": corpora.synthetic("word"),
    }
    print("Digits right  count  as recorded: isolated, free  room: isolated, free, PocketSphinx")
    for name, words in groups.items():
        quiet = [(one.text, one.read()) for one in words]
        noisy = [
            (word, in_a_room(sound, list(kinds.values())[n % 3], random))
            for n, (word, sound) in enumerate(quiet)
        ]
        shares = (
            share_right(model, tests, alone) for tests in (quiet, noisy) for alone in (True, False)
        )
        print(
            f"{name:15} {len(quiet):5}",
            *(f"{share:>10}" for share in [*shares, pocketsphinx_right(noisy)]),
        )
    for name, noise in kinds.items():
        alone = [("", noise_alone(noise, random)) for _ in range(100)]
        print(f"No words in {name}:", *(share_right(model, alone, one) for one in (True, False)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="digits")
    options = parser.parse_args()
    model = Recognizer.load(options.model)
    clips, sentences = speech_commands()["test"], speechocean()["test"]
    lone_words(model, clips)
    if options.model == "digits":
        store_curves(model, clips)
    read_speech(model, sentences)
    in_noise(model, clips, corpora.an4("test"))


if __name__ == "__main__":
    main()
