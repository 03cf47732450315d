"""Sound as samples: reading, writing and resampling."""

import io
import math
import os
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, Seconds, as_floats, require_count, require_number
from asrlab._support.browser import IN_BROWSER
from asrlab._support.files import writing
from asrlab.audio import _wav
from asrlab.audio._codecs import AnyFormat, Lossless, PlainWav, Reader, Unsuited
from asrlab.audio._lengths import ends_early
from asrlab.audio._mixdown import mix_down
from asrlab.audio._resampling import resampler
from asrlab.errors import AsrlabError, AsrlabWarning

LONGEST: Seconds = 3600.0
SHORTEST: Seconds = 0.025  # one frame


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Audio:
    """One channel of samples, as floats from -1 to 1, and how many there are in a second.

    An integer array of 8 to 32 bits is scaled from the range of its type.

    >>> Audio([0.0, 0.5, 0.0, -0.5] * 1000, 8000)
    Audio(0.50 s at 8000 Hz)
    """

    samples: Floats
    rate: int

    def __init__(self, samples: ArrayLike, rate: float) -> None:
        if isinstance(rate, float) and rate.is_integer():
            rate = int(rate)
        require_count(rate, "sampling rate")
        floats = as_floats(samples, "audio")
        if floats is samples or not floats.flags.owndata or not isinstance(samples, np.ndarray):
            floats = floats.copy()  # Otherwise it is a copy already, and an hour is large.
        if isinstance(samples, np.ndarray) and samples.dtype.kind in "iu" and samples.itemsize <= 4:
            floats /= 2.0 ** (8 * samples.itemsize - 1)
            floats -= samples.dtype.kind == "u"
        if floats.ndim != 1:
            raise AsrlabError(f"The audio has shape {floats.shape}. Give one channel of samples.")
        if not np.isfinite(floats).all():
            raise AsrlabError("The audio holds NaN or infinite samples. Remove or replace them.")
        floats.flags.writeable = False
        object.__setattr__(self, "samples", floats)
        object.__setattr__(self, "rate", int(rate))

    def __repr__(self) -> str:
        return f"Audio({self.duration:.2f} s at {self.rate} Hz)"

    @property
    def duration(self) -> Seconds:
        return len(self.samples) / self.rate

    def cut(self, start: Seconds, end: Seconds) -> "Audio":
        """The part between two times."""
        first, last = (max(0, round(time * self.rate)) for time in (start, end))
        return Audio(self.samples[first:last], self.rate)

    def resample(self, rate: int) -> "Audio":
        """The same sound at another sampling rate."""
        require_count(rate, "sampling rate")
        if rate == self.rate:
            return self
        # Without its mean, the sound has no step at either end for the filter to ring on.
        mean = self.samples.mean() if len(self.samples) else 0.0
        return Audio(resampler(self.rate, rate)(self.samples - mean, True) + mean, rate)


def read(
    path: str | os.PathLike[str], rate: int | None = None, *, max_duration: Seconds = LONGEST
) -> Audio:
    """Read a recording of any common format as one channel. Resample only if `rate` is given.

    A file that is cut off or damaged gives what is there, with an `AsrlabWarning`.
    """
    name = os.fspath(path)
    if rate is not None:
        require_count(rate, "sampling rate")
    if os.path.isdir(name):
        raise AsrlabError(f"{name} is a folder. Name an audio file inside it.")
    try:
        with open(name, "rb") as file:
            return read_stream(file, name, max_duration, rate)
    except FileNotFoundError:
        raise AsrlabError(f"{name} does not exist. Check the path.") from None
    except OSError as error:
        raise AsrlabError(f"Cannot read {name}: {error.strerror}. Check the path.") from None


def read_stream(
    file: BinaryIO,
    name: str,
    max_duration: Seconds,
    rate: int | None = None,
    decoded: BinaryIO | None = None,
) -> Audio:
    """`decoded` is the WAV file that a browser has made of it."""
    if not file.seekable():
        file = io.BytesIO(file.read())
    if not file.read(1):
        raise AsrlabError(f"{name} is empty. Record or copy it again.")
    reader: Reader = (PlainWav if IN_BROWSER else Lossless)(decoded or file, name, max_duration)
    try:
        audio = Audio(*mix_down(reader, name, rate))
    except Unsuited:
        reader = AnyFormat(file, name, max_duration)
        audio = Audio(*mix_down(reader, name, rate))
    if audio.duration < SHORTEST:
        raise AsrlabError(
            f"{name} lasts {1000 * audio.duration:.1f} ms, which is shorter than one frame "
            f"({1000 * SHORTEST:g} ms). Use a longer recording."
        )
    if reader.cut_off or ends_early(file):
        message = f"{name} is cut off. Only {audio.duration:.2f} s of it could be read."
        warnings.warn(message, AsrlabWarning, stacklevel=3)
    elif reader.lost_frames:
        message = f"{name} is damaged. Silence stands in for {reader.lost_frames} of its frames."
        warnings.warn(message, AsrlabWarning, stacklevel=3)
    return audio


def wav_bytes(audio: Audio) -> bytes:
    require_audio(audio)
    return _wav.encode(audio.samples, audio.rate)


def write(path: str | os.PathLike[str], audio: Audio) -> None:
    """Save as a 16-bit WAV file. Samples beyond -1 and 1 are clipped."""
    with writing(Path(path)) as draft:
        draft.write_bytes(wav_bytes(audio))


def join(parts: list[Audio], *, pause: Seconds = 0.0) -> Audio:
    """One sound after another, at the rate of the first, with `pause` of silence between."""
    require_number(pause, "pause")
    if not parts:
        raise AsrlabError("There is nothing to join. Give at least one sound.")
    for part in parts:
        require_audio(part)
    rate = parts[0].rate
    silence = np.zeros(round(pause * rate))
    pieces = [piece for part in parts for piece in (silence, part.resample(rate).samples)]
    return Audio(np.concatenate(pieces[1:]), rate)


def add_noise(audio: Audio, snr_db: float, *, seed: int = 0) -> Audio:
    """Add white noise whose power is `snr_db` decibels below the sound's mean power."""
    require_audio(audio)
    if not math.isfinite(snr_db):
        raise AsrlabError(f"The signal-to-noise ratio is {snr_db}. Give a finite number of dB.")
    deviation = audio.samples.std() * 10 ** (-snr_db / 20)
    noise = np.random.default_rng(seed).normal(0, deviation, len(audio.samples))
    return Audio(audio.samples + noise, audio.rate)


def require_audio(audio: object) -> None:
    if not isinstance(audio, Audio):
        raise AsrlabError(
            f"Expected Audio, but got {type(audio).__name__}. "
            "Use asrlab.audio.read(path), or Audio(samples, rate)."
        )
