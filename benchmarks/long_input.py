"""Peak memory and time for long recordings and large grammars, each in a process of its own.

python -m benchmarks.long_input
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile

from asrlab import corpora

RATE = 48000
PEAK = "import resource; print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
RECOGNIZE = "from asrlab.cli import main; main(['recognize', '--model', {model!r}, {file!r}])"
ALIGN = """
from asrlab import AsrlabError, audio, recognizer
try:
    recognizer.Recognizer.load().align(audio.read({file!r}, 8000), "one six " * 2000)
except AsrlabError:
    pass
"""
GRAMMAR = """
from asrlab.decoding import WordNetwork
WordNetwork.from_grammar("{{" + " | ".join(f"w{{n}}" for n in range({words})) + "}}")
"""


def measure(title: str, code: str) -> None:
    start = time.monotonic()
    printed = subprocess.check_output([sys.executable, "-c", f"{code}\n{PEAK}"], text=True)
    megabytes = int(printed.split()[-1]) / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    print(f"{title}: {time.monotonic() - start:.1f} s, {megabytes:.0f} MB", flush=True)


def write_stereo(path: Path, minutes: int) -> str:
    speech = corpora.synthetic_audio("john/string_5").resample(RATE).samples
    minute = np.resize(speech, 60 * RATE)
    with soundfile.SoundFile(path, "w", RATE, 2) as file:
        for _ in range(minutes):
            file.write(np.c_[minute, minute / 2])
    return str(path)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for minutes in (6, 60):
            file = write_stereo(Path(scratch, "long.wav"), minutes)
            for model in ("digits", "an4"):
                measure(f"{minutes} min, {model}", RECOGNIZE.format(model=model, file=file))
        measure("Reading 60 min, and refusing to align them", ALIGN.format(file=file))
    for words in (1, 10_000, 100_000):
        measure(f"A looped grammar of {words:,} words", GRAMMAR.format(words=words))


if __name__ == "__main__":
    main()
