"""The default model's phones, with a bigram of 5,000 words, on one thread.

python -m benchmarks.large_vocabulary

The bigram is counted from speechocean762's training sentences. Random sentences of other words from
PocketSphinx's dictionary bring it up to size. The speech is of the speakers who are set aside.
"""

import re
import resource
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pocketsphinx
from threadpoolctl import threadpool_limits

from asrlab import audio, models
from asrlab.decoding import word_errors
from asrlab.recognizer import Recognizer
from data.recipes.sources import lexicon, speechocean

WORDS, RANDOM_SENTENCES, TESTS = 5000, 5000, 40


def large_recognizer() -> Recognizer:
    text, entries = [one.text.split() for one in speechocean()["train"]], lexicon()
    entries = {word: entries[word] for sentence in text for word in sentence}
    lines = Path(pocketsphinx.get_model_path(), "en-us/cmudict-en-us.dict").read_text().splitlines()
    random, known = np.random.default_rng(0), set(entries)
    for word, *phones in (lines[n].split() for n in random.permutation(len(lines))):
        if len(entries) < WORDS and re.fullmatch("[a-z]+", word):
            entries.setdefault(word, [tuple(map(str.lower, phones))])
    others = sorted(set(entries) - known)
    text += random.choice(others, (RANDOM_SENTENCES, 8)).tolist()
    with TemporaryDirectory() as folder:
        models.write_arpa(
            path := Path(folder, "lm.arpa"), models.fit_ngrams(text, vocabulary=others)
        )
        bigram = models.read_arpa(path)
    print(bigram)
    return Recognizer.load().with_words(entries).changed(language=bigram, reject=0)


def main() -> None:
    tests = speechocean()["test"][::10][:TESTS]
    sounds = [one.read() for one in tests]
    with threadpool_limits(1):
        recognizer, start = large_recognizer(), time.perf_counter()
        recognizer.recognize(sounds[0])
        print(f"{recognizer.model.network!r}, built in {time.perf_counter() - start:.0f} s")
        start = time.perf_counter()
        heard = [recognizer.recognize(sound).text for sound in sounds]
        seconds, length = time.perf_counter() - start, sum(sound.duration for sound in sounds)
        recognizer.recognize(audio.join(sounds[:15]))
    print(f"{length:.0f} s of speech took {seconds:.0f} s: {seconds / length:.2f} of real time.")
    print(sum(map(word_errors, (one.text for one in tests), heard)))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(f"Peak memory, with a long recording too: {peak:.0f} MB")


if __name__ == "__main__":
    main()
