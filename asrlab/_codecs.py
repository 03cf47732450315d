"""Turn the bytes of an audio file into channels, whatever the file is named."""

import struct
from contextlib import suppress
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np
import soundfile
from numpy.typing import NDArray

from asrlab._arrays import Seconds
from asrlab.errors import AsrlabError

# FFmpeg also opens playlists, which name other files and URLs. Only these hold their own audio.
FFMPEG_CONTAINERS = "mov,matroska,ogg,mp3,aac,wav,w64,flac,aiff,nistsphere,caf,amr,asf,au"
# What a recorder writes in place of a length that it does not know yet.
UNKNOWN_LENGTH = 0x7FFF0000
# Lossy codecs pad and trim by a few blocks, so a shortfall this small is not a cut.
CODEC_SLACK: Seconds = 0.15


@dataclass(frozen=True)
class Decoded:
    channels: NDArray[np.float32]  # (samples, channels)
    rate: int
    cut_off: bool


class _ForgivingFile:
    """A damaged header can ask for an impossible seek, which libsndfile's callback would print."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self.read, self.tell = file, file.read, file.tell

    def seek(self, offset: int, whence: int = 0) -> None:
        with suppress(OSError, ValueError, OverflowError):
            self._file.seek(offset, whence)


def decode(file: BinaryIO, name: str, limit: Seconds) -> Decoded:
    """libsndfile reads whole lossless files. FFmpeg is slower to load, and reads the rest."""
    missing_bytes = _missing_bytes(file)
    file.seek(0)
    try:
        with soundfile.SoundFile(_ForgivingFile(file)) as sound:
            if sound.format not in ("MP3", "OGG") and 0 < sound.frames < UNKNOWN_LENGTH:
                _require_within(sound.frames / sound.samplerate, limit, name)
                channels = sound.read(sound.frames, dtype="float32", always_2d=True)
                cut_off = missing_bytes or len(channels) < sound.frames
                return Decoded(channels, sound.samplerate, cut_off)
    except soundfile.SoundFileError:
        pass
    file.seek(0)
    decoded = _decode_with_ffmpeg(file, name, limit)
    return Decoded(decoded.channels, decoded.rate, decoded.cut_off or missing_bytes)


def _decode_with_ffmpeg(file: BinaryIO, name: str, limit: Seconds) -> Decoded:
    import av

    blocks: list[NDArray[np.float32]] = []
    rate, length, promised, damaged = 0, 0, 0.0, False
    try:
        with av.open(file, "r", options={"format_whitelist": FFMPEG_CONTAINERS}) as container:
            if not container.streams.audio:
                raise AsrlabError(f"{name} has no sound track. Choose a recording.")
            stream = container.streams.audio[0]
            if stream.codec_context is None:  # PyAV 17 would end the whole process.
                raise AsrlabError(
                    f"{name} is damaged, or has an encoding that cannot be read. Save it as FLAC."
                )
            if stream.duration and stream.time_base:
                promised = float(stream.duration * stream.time_base)
            elif len(container.streams) == 1:
                promised = (container.duration or 0) / av.time_base
            _require_within(promised - CODEC_SLACK, limit, name)
            to_floats = av.AudioResampler(format="fltp")
            for frame in container.decode(stream):
                for block in to_floats.resample(frame):
                    blocks.append(np.asarray(block.to_ndarray(), dtype=np.float32).T)
                    rate, length = block.sample_rate, length + block.samples
                    _require_within(length / rate - CODEC_SLACK, limit, name)
    except (av.FFmpegError, ValueError, OSError):
        damaged = True
    if not blocks and not damaged:
        raise AsrlabError(f"{name} holds no samples. Record it again.")
    if not blocks:
        raise AsrlabError(
            f"{name} is not audio, or is too damaged to open. "
            "Choose a WAV, FLAC, MP3, M4A, Ogg or WebM recording."
        )
    return Decoded(np.concatenate(blocks), rate, damaged or length / rate < promised - CODEC_SLACK)


def _require_within(duration: Seconds, limit: Seconds, name: str) -> None:
    if duration > limit:
        raise AsrlabError(
            f"{name} is longer than the limit of {limit:g} seconds. Cut out the part that you need."
        )


def _missing_bytes(file: BinaryIO) -> bool:
    """Whether the file ends before its own framing says it should: the decoders do not tell."""
    size = file.seek(0, 2)
    file.seek(0)
    head = file.read(1024)
    if head[:4] in (b"RIFF", b"FORM") and len(head) >= 8:
        (promised,) = struct.unpack("<I" if head[:4] == b"RIFF" else ">I", head[4:8])
        return bool(size < promised < UNKNOWN_LENGTH)
    if head.startswith(b"NIST_1A"):
        fields = {line[0]: line[-1] for line in map(bytes.split, head.splitlines()) if line}
        factors = [fields.get(key, b"") for key in (b"sample_count", b"sample_n_bytes")]
        return all(map(bytes.isdigit, factors)) and size < int(factors[0]) * int(factors[1])
    if head.startswith(b"OggS"):
        return not _ends_with_last_ogg_page(file, size)
    return False


def _ends_with_last_ogg_page(file: BinaryIO, size: int) -> bool:
    longest_page, header_bytes, end_of_stream = 65_307, 27, 0x04
    file.seek(max(0, size - longest_page))
    tail = file.read()
    page = tail[max(0, tail.rfind(b"OggS\0")) :]
    if len(page) < header_bytes:
        return False
    body_start = header_bytes + page[header_bytes - 1]
    body_bytes = sum(page[header_bytes:body_start])
    return bool(page[5] & end_of_stream) and len(page) >= body_start + body_bytes
