"""`mfcc` beside its peers on the 3,000 files of FSDD, and its memory on an hour of sound.

    python -m benchmarks.mfcc_speed

Each library makes 13 MFCCs from 26 filters, for frames of 25 ms every 10 ms, in one call a file.
Each gets its samples already in memory, in the type that it likes best.
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from asrlab import corpora, features
from asrlab.audio.sound import LONGEST
from benchmarks.timing import race

ROUNDS = 7
HOUR_RATE = 16000


def speed() -> None:
    import kaldi_native_fbank as kaldi
    import librosa
    import python_speech_features

    options = kaldi.MfccOptions()
    options.frame_opts.samp_freq, options.frame_opts.dither, options.mel_opts.num_bins = 8000, 0, 26

    def with_kaldi(samples: Any) -> Any:
        computer = kaldi.OnlineMfcc(options)
        computer.accept_waveform(8000, samples)
        computer.input_finished()
        return np.array([computer.get_frame(t) for t in range(computer.num_frames_ready)])

    sounds = [utterance.read() for utterance in corpora.fsdd()]
    jobs = [(one, one.samples.astype(np.float32), one.samples.tolist()) for one in sounds]
    contenders = {
        "asrlab": lambda sound, _, __: features.mfcc(sound),
        "kaldi, from an array": lambda _, single, __: with_kaldi(single),
        "kaldi, from a list": lambda _, __, listed: with_kaldi(listed),
        "python_speech_features": lambda sound, _, __: python_speech_features.mfcc(
            sound.samples, 8000, nfft=256
        ),
        "librosa": lambda _, single, __: librosa.feature.mfcc(
            y=single,
            sr=8000,
            n_mfcc=13,
            n_fft=256,
            win_length=200,
            hop_length=80,
            n_mels=26,
            center=False,
        ),
    }
    race(contenders, jobs, ROUNDS)


def memory() -> None:
    """The peak of a whole process that reads the file and makes its MFCCs."""
    with tempfile.TemporaryDirectory() as scratch:
        path, random = Path(scratch, "hour.wav"), np.random.default_rng(0)
        with soundfile.SoundFile(path, "w", HOUR_RATE, 1) as file:
            for _ in range(round(LONGEST)):
                file.write(random.normal(0, 0.1, HOUR_RATE))
        script = "import sys, asrlab; asrlab.features.mfcc(asrlab.audio.read(sys.argv[1]))"
        subprocess.run([sys.executable, "-c", script, path], check=True)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    print(f"An hour at {HOUR_RATE} Hz, read and analysed: {peak / 1e6:.0f} MB at the peak")


if __name__ == "__main__":
    memory()
    speed()
