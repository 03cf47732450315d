"""16-bit WAV files, in which sound travels between Python and a page."""

import io
import struct
import wave
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from asrlab._support.arrays import Floats

FULL_SCALE = 2**15
HEADER_BYTES = 44
PCM = 1


def encode(samples: Floats, rate: int) -> bytes:
    whole = np.clip(np.round(samples * FULL_SCALE), -FULL_SCALE, FULL_SCALE - 1).astype(np.int16)
    content = io.BytesIO()
    with wave.open(content, "wb") as file:
        file.setparams((1, 2, rate, len(whole), "NONE", ""))
        file.writeframes(whole.tobytes())
    return content.getvalue()


def decode(file: BinaryIO) -> tuple[NDArray[np.float32], int]:
    """The samples, with a column for each channel, and their rate. Or else a `ValueError`.

    Python's own reader refuses a stream, whose header has no length.
    """
    file.seek(0)
    content = file.read()
    if content[8:16] != b"WAVEfmt " or len(content) < HEADER_BYTES:
        raise ValueError("This is not a WAV file.")
    kind, channels, rate, bits = struct.unpack_from("<HHI6xH", content, 20)
    is_readable = kind == PCM and bits == 16 and channels > 0 and rate > 0
    start = 12  # of the first chunk
    while is_readable and start + 8 <= len(content):
        name, length = struct.unpack_from("<4sI", content, start)
        if name == b"data":
            present = len(content) - start - 8
            size = present if length == 0 else min(length, present)
            rows = size // (2 * channels)
            whole = np.frombuffer(content, "<i2", rows * channels, start + 8)
            return whole.reshape(-1, channels) / np.float32(FULL_SCALE), rate
        start += 8 + length + length % 2
    raise ValueError("This WAV file has no samples of 16 bits.")
