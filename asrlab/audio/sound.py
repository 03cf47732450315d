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
    """One channel of sound: its samples, and how many there are in a second (chapter 01).

    Args:
        samples: Floats from -1 to 1, in a flat list or array. A NumPy array of integers of 8 to 32
            bits is scaled from the range of its type. `samples` keeps a read-only copy.
        rate: The sampling rate, in hertz. It must be a whole number.

    Examples:
        >>> sound = Audio([0.0, 0.5, 0.0, -0.5] * 1000, 8000)
        >>> sound
        Audio(0.50 s at 8000 Hz)
        >>> sound.samples[:3].tolist(), sound.rate
        ([0.0, 0.5, 0.0], 8000)
    """

    samples: Floats
    rate: int

    def __init__(self, samples: ArrayLike, rate: float) -> None:
        if isinstance(rate, float) and rate.is_integer():
            rate = int(rate)
        require_count(rate, "sampling rate")
        floats = as_floats(samples, "audio")
        was_converted = isinstance(samples, np.ndarray) and floats is not samples
        if not (was_converted and floats.flags.owndata):
            floats = floats.copy()  # Otherwise it is a copy already, and an hour is large.
        if isinstance(samples, np.ndarray) and samples.dtype.kind in "iu" and samples.itemsize <= 4:
            bits = 8 * samples.itemsize
            floats /= 2.0 ** (bits - 1)
            if samples.dtype.kind == "u":  # Unsigned samples now run from 0 to 2.
                floats -= 1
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
        """The length of the sound, in seconds."""
        return len(self.samples) / self.rate

    def cut(self, start: Seconds, end: Seconds) -> "Audio":
        """The part between two times.

        Args:
            start: Where the part starts, in seconds. A time before 0 counts as 0.
            end: Where it ends, in seconds. A time after the sound's end counts as that end.

        Returns:
            The part, at the same sampling rate.

        Examples:
            >>> Audio([0.0] * 8000, 8000).cut(0.25, 0.5)
            Audio(0.25 s at 8000 Hz)
        """
        first = max(0, round(start * self.rate))
        after = max(0, round(end * self.rate))
        return Audio(self.samples[first:after], self.rate)

    def resample(self, rate: int) -> "Audio":
        """The same sound at another sampling rate.

        Args:
            rate: The new sampling rate, in hertz. Frequencies above half of it are removed.

        Returns:
            A sound of the same duration.

        Examples:
            >>> len(Audio([0.0] * 1600, 16000).resample(8000).samples)
            800
        """
        require_count(rate, "sampling rate")
        if rate == self.rate:
            return self
        # Without its mean, the sound has no step at either end for the filter to ring on.
        mean = self.samples.mean() if len(self.samples) else 0.0
        push = resampler(self.rate, rate)
        samples = push(self.samples - mean, True)  # This one piece is also the last.
        samples += mean
        return Audio(samples, rate)


def read(
    path: str | os.PathLike[str], rate: int | None = None, *, max_duration: Seconds = LONGEST
) -> Audio:
    """Read a recording of any common format as one channel (chapter 03).

    A file that is cut off or damaged gives what is there, with an `AsrlabWarning`.

    Args:
        path: The file: WAV, FLAC, MP3, M4A, Ogg, WebM and others. Its content tells the format,
            and its name does not matter.
        rate: The sampling rate to resample to, in hertz. By default the file's own is kept.
        max_duration: A recording that is longer than this many seconds is refused.

    Returns:
        The sound, with its channels mixed into one.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> from asrlab.audio import Audio, write
        >>> with TemporaryDirectory() as folder:
        ...     write(f"{folder}/quiet.wav", Audio([0.0] * 8000, 16000))
        ...     read(f"{folder}/quiet.wav", rate=8000)
        Audio(0.50 s at 8000 Hz)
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
    first_choice = PlainWav if IN_BROWSER else Lossless
    content = file if decoded is None else decoded
    reader: Reader = first_choice(content, name, max_duration)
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
    """Save a sound as a 16-bit WAV file, which `read` can open again (chapter 03).

    Args:
        path: Where to save it. A file that is already there is replaced.
        audio: The sound. Samples beyond -1 and 1 are clipped.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> from asrlab.audio import Audio, read
        >>> with TemporaryDirectory() as folder:
        ...     write(f"{folder}/buzz.wav", Audio([0.5, -2.0] * 400, 8000))
        ...     read(f"{folder}/buzz.wav").samples[:2].tolist()
        [0.5, -1.0]
    """
    with writing(Path(path)) as draft:
        draft.write_bytes(wav_bytes(audio))


def join(parts: list[Audio], *, pause: Seconds = 0.0) -> Audio:
    """Put sounds one after another (chapter 01).

    Args:
        parts: One or more sounds, at any sampling rates.
        pause: The silence between each two, in seconds.

    Returns:
        One sound, at the sampling rate of the first.

    Examples:
        >>> from asrlab.audio import Audio
        >>> second = Audio([0.0] * 8000, 8000)
        >>> join([second, second], pause=0.5)
        Audio(2.50 s at 8000 Hz)
    """
    require_number(pause, "pause")
    if not parts:
        raise AsrlabError("There is nothing to join. Give at least one sound.")
    for part in parts:
        require_audio(part)
    rate = parts[0].rate
    silence = np.zeros(round(pause * rate))
    pieces = [parts[0].samples]
    for part in parts[1:]:
        pieces.append(silence)
        pieces.append(part.resample(rate).samples)
    return Audio(np.concatenate(pieces), rate)


def add_noise(audio: Audio, snr_db: float, *, seed: int = 0) -> Audio:
    """Add white noise to a sound (chapter 03).

    Args:
        audio: The sound.
        snr_db: The signal-to-noise ratio: how many decibels the noise's power is below the sound's
            mean power.
        seed: The seed of the noise.

    Returns:
        The noisy sound. It is not clipped, so samples can lie beyond -1 and 1.

    Examples:
        At 20 dB, the noise has a tenth of the sound's amplitude.

        >>> from asrlab.audio import Audio
        >>> buzz = Audio([0.5, -0.5] * 4000, 8000)
        >>> noise = add_noise(buzz, 20).samples - buzz.samples
        >>> round(float(noise.std()), 2)
        0.05
    """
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
