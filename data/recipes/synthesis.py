"""Fluent sentences with digits in them, from the synthesizers Flite and eSpeak NG.

The corpora have few such sentences. Piper's voices are left out, because the lessons and the
development speech use them as voices that the model never met.
"""

import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from asrlab.audio import Audio, read
from asrlab.decoding import word_errors
from asrlab.recognizer.examples import Example
from data.recipes.sources import RATE, SOUNDS_LIKE, VOCABULARY, Pronunciations

FLITE_VOICES = ("awb", "kal16", "rms", "slt")
ESPEAK_ACCENTS = ("en-us", "en-us", "en-gb", "en-gb-x-rp", "en-gb-scotland", "en-us-nyc")
ESPEAK_VARIANTS = (*(f"m{n}" for n in range(1, 8)), *(f"f{n}" for n in range(1, 6)), "klatt")
FLITE_SHARE = 0.7
# Of what is put into a sentence: a lone digit, a string, a near miss, or nothing.
SHARES = {"digit": 0.35, "string": 0.25, "near miss": 0.3, "nothing": 0.1}
PLAIN_SHARE, REPEAT_SHARE, COMMA_SHARE = 0.2, 0.2, 0.15
MOST_WORDS = 7  # that are kept of a sentence


def spoken(command: Sequence[str]) -> Audio:
    """Run a synthesizer whose command lacks only its last argument, the file to write."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "speech.wav"
        subprocess.run([*command, path], check=True)
        return read(path, RATE)


def flite(text: str, voice: str, pace: float) -> Audio:
    stretch = f"duration_stretch={1 / pace:.2f}"
    return spoken(["flite", "-voice", voice, "--setf", stretch, "-t", text, "-o"])


def espeak(text: str, voice: str, pace: float) -> Audio:
    return spoken(["espeak-ng", "-v", voice, "-s", str(round(175 * pace)), text, "-w"])


def near_misses(lexicon: Pronunciations) -> list[str]:
    """The words that hold a digit's phones, or differ from a digit in one phone."""
    digits = {" ".join(way) for word in VOCABULARY for way in lexicon[word] if len(way) > 1}
    return [
        word
        for word, ways in sorted(lexicon.items())
        if word not in (*VOCABULARY, *SOUNDS_LIKE) and len(word) > 1
        for way in [" ".join(ways[0])]
        if any(f" {one} " in f" {way} " or word_errors(one, way).errors == 1 for one in digits)
    ]


def digit_string(count: int, random: np.random.Generator) -> list[str]:
    words = [str(random.choice(VOCABULARY))]
    while len(words) < count:
        is_repeat = random.random() < REPEAT_SHARE
        words.append(words[-1] if is_repeat else str(random.choice(VOCABULARY)))
    return words


def text_around(sentence: str, decoys: Sequence[str], random: np.random.Generator) -> str:
    """Some words of the sentence, with more put among them. They need make no sense."""
    kind = random.choice(list(SHARES), p=list(SHARES.values()))
    if kind == "near miss":
        added = random.choice(decoys, random.integers(1, 3)).tolist()
    elif kind == "nothing":
        added = []
    else:
        added = digit_string(1 if kind == "digit" else int(random.integers(2, 7)), random)
    if kind == "string" and random.random() < PLAIN_SHARE:
        return " ".join(added)
    words = sentence.split()
    first = random.integers(max(len(words) - MOST_WORDS, 0) + 1)
    words = words[first : first + MOST_WORDS]
    place = random.integers(len(words) + 1)
    if added and random.random() < COMMA_SHARE:
        added[-1] += ","
    return " ".join([*words[:place], *added, *words[place:]])


def synthetic_examples(
    sentences: Sequence[str], lexicon: Pronunciations, count: int
) -> Iterator[Example]:
    random, decoys = np.random.default_rng(0), near_misses(lexicon)
    for n in range(count):
        text = text_around(sentences[int(random.integers(len(sentences)))], decoys, random)
        pace = random.uniform(0.85, 1.15)
        if random.random() < FLITE_SHARE:
            voice = str(random.choice(FLITE_VOICES))
            speaker, audio = f"flite/{voice}", flite(text + ".", voice, pace)
        else:
            voice = f"{random.choice(ESPEAK_ACCENTS)}+{random.choice(ESPEAK_VARIANTS)}"
            speaker, audio = f"espeak-ng/{voice}", espeak(text + ".", voice, pace)
        yield Example(f"synthetic {n}", audio, tuple(text.replace(",", "").split()), speaker)
