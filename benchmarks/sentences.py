"""Running speech with and without digits in it, by voices that the default model never met.

Piper's voices need `pip install piper-tts==1.8.0 onnxruntime`.
"""

import gzip
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from tempfile import NamedTemporaryFile

import numpy as np

from asrlab import corpora
from asrlab.audio import Audio, read
from asrlab.corpora import DIGITS, Utterance
from asrlab.recognizer._examples import Example
from asrlab.recognizer.segmentation import around_speech
from data.recipes.sources import RATE, VOCABULARY, is_digit_string, speechocean
from data.recipes.synthesis import digit_string, espeak, spoken

CARRIERS = (
    "the code is {} thank you",
    "my number is {}",
    "please call me on {} this evening",
    "we are staying in room {} upstairs",
    "take the bus marked {} and get off at the market",
    "{} is the answer that i got",
    "i think it was {} but i am not sure",
    "turn the page and read line {} again",
    "her flight leaves from gate {} after lunch",
    "he wrote {} on the back of his hand",
    "can you type {} and then stop",
    "the last digits are {} i believe",
    "hello this is a test {} goodbye",
    "she said {} very quietly",
    "it says {} on the label",
    "our train is number {} today",
)
PLAIN = (
    "hello how are you today",
    "i would like a cup of tea with milk",
    "the weather is fine and the sky is clear",
    "please close the door when you leave",
    "what time does the shop open on sunday",
    "we walked along the river in the evening",
    "can you hear what i am saying",
    "my sister is reading a book about trees",
    "they fixed the car and drove home late",
    "nobody knows where the keys have gone",
    "this computer does not understand me",
    "she was very tired after the long journey",
    "there is no more bread in the kitchen",
    "do you want rice or noodles tonight",
    "speech recognition is harder than it looks",
    "he never answers his phone before noon",
    "the children are playing in the garden",
    "i am sorry but the line is busy",
    "good morning and welcome everybody",
    "wait here until the light turns green",
    "a small dog ran through the park",
    "it is a nice idea but it will not work",
    "the lecture starts again next week",
    "thank you very much and have a safe trip",
)
LONE_ROUNDS, JOINS = 3, 4
PROMPTS = Path("/usr/share/asterisk/sounds/en_US_f_Allison")
PROMPT_TEXTS = Path("/usr/share/doc/asterisk-core-sounds-en/core-sounds-en.txt.gz")


def texts(random: np.random.Generator) -> list[str]:
    """Each digit is alone as often as any other. The strings have repeats and a leading "oh"."""
    strings = [digit_string(int(random.integers(2, 7)), random) for _ in CARRIERS]
    strings += [[word] * 3 for word in random.choice(DIGITS, 2, replace=False)]
    strings += [["oh", *digit_string(3, random)] for _ in range(2)]
    fillings = [*DIGITS * LONE_ROUNDS, *map(" ".join, strings)]
    carriers = np.resize(random.permutation(CARRIERS), len(fillings))
    return [*(one.format(own) for one, own in zip(carriers, fillings, strict=True)), *PLAIN]


def synthetic(source: str, voices: Mapping[str, Callable[[str], Audio]]) -> Iterator[Example]:
    random = np.random.default_rng(0)
    for name, say in voices.items():
        for text in texts(random):
            yield Example(name, say(text + "."), tuple(text.split()), source)


def piper_voices() -> dict[str, Callable[[str], Audio]]:
    """Piper samples its speech at random, so another machine may get other takes."""
    import onnxruntime

    from data.recipes.make_speech import SEED, VOICES, load_voice, speak

    def voice(model: str) -> Callable[[str], Audio]:
        loaded = load_voice(model)
        return lambda text: Audio(speak(loaded, text.rstrip("."), 1.0) / 2**15, RATE)

    onnxruntime.set_seed(SEED)
    return {name: voice(model) for name, model in VOICES.items()}


def festival(text: str) -> Audio:
    with NamedTemporaryFile("w") as file:
        print(text, file=file, flush=True)
        return spoken(["text2wave", "-eval", "(voice_ked_diphone)", file.name, "-o"])


def recorded(source: str, utterances: Sequence[Utterance]) -> Iterator[Example]:
    for one in utterances:
        if not {*one.text.split()} <= {*VOCABULARY}:
            yield Example(one.name, one.read(RATE), tuple(one.text.split()), source)


def joined(utterances: Sequence[Utterance]) -> Iterator[Example]:
    """A speaker's digit string, between two of their sentences."""
    random = np.random.default_rng(0)
    for string in filter(is_digit_string, utterances):
        own = [
            one
            for one in utterances
            if one.speaker == string.speaker and {*one.text.split()}.isdisjoint(VOCABULARY)
        ]
        for _ in range(JOINS):
            before, after = (own[n] for n in random.choice(len(own), 2, replace=False))
            parts = [before, string, after]
            cuts = [around_speech(one.read(RATE)) for one in parts]
            samples = np.concatenate([cut[1].samples for cut in cuts if cut])
            words = tuple(word for one in parts for word in one.text.split())
            yield Example(string.name, Audio(samples, RATE), words, "speechocean762, joined")


def telephone_prompts() -> Iterator[Example]:
    """Those whose text is words and single figures. "1234" could be read in several ways."""
    with gzip.open(PROMPT_TEXTS, "rt", encoding="utf-8") as lines:
        listed = [line.strip().partition(": ") for line in lines if not line.startswith(";")]
    for name, _, text in listed:
        path = PROMPTS / f"{name}.wav"
        if path.exists() and not re.search(r"\d\d|\d\w|[\[(<*#]", text):
            said = re.findall(r"[a-z']+|\d", text.lower())
            words = tuple(DIGITS[int(word)] if word.isdigit() else word for word in said)
            if len(words) > 2 and not {*words} <= {*VOCABULARY}:
                yield Example(name, read(path, RATE), words, "Asterisk")


def development_sentences() -> list[Example]:
    """The `speaker` of each names its source. AN4's plain strings are a test, and are left out."""
    accented = speechocean()["tune"]
    plain_espeak = {voice: partial(espeak, voice=voice, pace=1) for voice in ("en-gb", "en-us")}
    return [
        *recorded("AN4", corpora.an4("test")),
        *recorded("speechocean762", accented),
        *joined(accented),
        *synthetic("Piper", piper_voices()),
        *synthetic("eSpeak NG", plain_espeak),
    ]


def test_sentences() -> list[Example]:
    accented = speechocean()["test"]
    return [
        *recorded("speechocean762", accented),
        *joined(accented),
        *synthetic("Festival", {"ked": festival}),
        *telephone_prompts(),
    ]
