"""Turn the bytes of an audio file into blocks of samples, whatever the file is named."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from asrlab._support.arrays import Seconds
from asrlab.audio import _wav
from asrlab.audio._lengths import UNKNOWN_LENGTH, is_lossy
from asrlab.errors import AsrlabError

# FFmpeg also opens playlists, which name other files and URLs. Only these hold their own audio.
FFMPEG_CONTAINERS = "mov,matroska,ogg,mp3,aac,wav,w64,flac,aiff,nistsphere,caf,amr,asf,au"
# Lossy codecs pad and trim by a few blocks, so a shortfall this small is not a cut.
CODEC_SLACK: Seconds = 0.15
BLOCK_SAMPLES = 1 << 17
MOST_LOST = 10  # frames, in one packet that cannot be decoded
TAGS = (b"ID3", b"TAG", b"APETAGEX")


class Block(NamedTuple):
    channels: NDArray[np.float32]  # (samples, channels)
    rate: int


class Unsuited(Exception):
    """This reader cannot read all of the file, but another may."""


class _ForgivingFile:
    """A damaged header can ask for an impossible seek, which libsndfile's callback would print."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.read = file.read
        self.tell = file.tell

    def seek(self, offset: int, whence: int = 0) -> None:
        with suppress(OSError, ValueError, OverflowError):
            self._file.seek(offset, whence)


class Reader:
    """Reads a file from its start each time. After that, it knows what was wrong with it."""

    def __init__(self, file: BinaryIO, name: str, limit: Seconds) -> None:
        self._file = file
        self._name = name
        self._limit = limit
        self.cut_off = False
        self.lost_frames = 0

    def blocks(self) -> Iterator[Block]:
        raise NotImplementedError

    def _require_within(self, duration: Seconds) -> None:
        if duration > self._limit:
            raise AsrlabError(
                f"{self._name} is longer than the limit of {self._limit:g} seconds. "
                "Cut out the part that you need."
            )


class PlainWav(Reader):
    """All that Python can read inside a page. The browser decodes the other formats to this."""

    def blocks(self) -> Iterator[Block]:
        try:
            channels, rate = _wav.decode(self._file)
        except ValueError:
            raise AsrlabError(
                f"{self._name} is not audio, or is in a format that this browser cannot read. "
                "Choose a WAV, FLAC, MP3, Ogg or WebM recording."
            ) from None
        self._require_within(len(channels) / rate)
        yield Block(channels, rate)


class Lossless(Reader):
    """libsndfile is quick to load."""

    def blocks(self) -> Iterator[Block]:
        import soundfile

        if is_lossy(self._file):
            raise Unsuited
        self._file.seek(0)
        try:
            with soundfile.SoundFile(_ForgivingFile(self._file)) as sound:
                if sound.format == "MP3" or not 0 < sound.frames < UNKNOWN_LENGTH:
                    raise Unsuited
                self._require_within(sound.frames / sound.samplerate)
                left = sound.frames
                while len(block := sound.read(min(left, BLOCK_SAMPLES), "float32", True)):
                    left -= len(block)
                    yield Block(block, sound.samplerate)
                self.cut_off = left > 0
        except soundfile.SoundFileError:
            raise Unsuited from None


class AnyFormat(Reader):
    """FFmpeg reads the rest, and goes on past damage."""

    def blocks(self) -> Iterator[Block]:
        import av

        duration = 0.0
        self.lost_frames = 0
        try:
            promised = self._promised_duration()
            with open_container(self._file) as container:
                for block in self._decoded(container):
                    duration += len(block.channels) / block.rate
                    self._require_within(duration - CODEC_SLACK)
                    yield block
            self.cut_off |= duration < promised - CODEC_SLACK
        except (av.FFmpegError, ValueError, OSError):
            self.cut_off = True
        if not duration and self.cut_off:
            raise AsrlabError(
                f"{self._name} is not audio, or is too damaged to open. "
                "Choose a WAV, FLAC, MP3, M4A, Ogg or WebM recording."
            )

    def _promised_duration(self) -> Seconds:
        """What the file says of itself, or 0. A file that is too long is refused undecoded."""
        import av

        with open_container(self._file) as container:
            if not container.streams.audio:
                raise AsrlabError(f"{self._name} has no sound track. Choose a recording.")
            stream = container.streams.audio[0]
            promised = 0.0
            if stream.codec_context is None:  # PyAV 17 would end the whole process.
                raise AsrlabError(
                    f"{self._name} is damaged, or has an encoding that cannot be read. "
                    "Save it as FLAC."
                )
            if container.format.name in ("mp3", "aac", "amr", "caf"):
                pass  # FFmpeg may only guess their length, from the first frames or the size.
            elif stream.duration and stream.time_base:
                promised = float(stream.duration * stream.time_base)
            elif len(container.streams) == 1:
                promised = (container.duration or 0) / av.time_base
            length = promised
            if not promised:
                with suppress(av.FFmpegError, ValueError, OSError):
                    for packet in container.demux(stream):
                        length += float((packet.duration or 0) * (stream.time_base or 0))
            self._require_within(length - CODEC_SLACK)
            return promised

    def _decoded(self, container: Any) -> Iterator[Block]:
        """A frame that cannot be decoded becomes silence, so that the rest keeps its times."""
        import av

        converters: dict[object, Any] = {}
        lost = 0
        usual_size = 0
        for packet in container.demux(container.streams.audio[0]):
            try:
                frames = packet.decode()
                usual_size = packet.size
            except av.FFmpegError:
                if not bytes(packet).startswith(TAGS):
                    in_packet = round(packet.size / usual_size) if usual_size else 1
                    lost += min(max(1, in_packet), MOST_LOST)
                continue
            for frame in frames:
                form = frame.format.name, frame.layout.name, frame.sample_rate
                if form not in converters:  # Joined files can change their format on the way.
                    converters[form] = av.AudioResampler(format="fltp")
                frame.pts = None
                for floats in converters[form].resample(frame):
                    block = Block(floats.to_ndarray().T, floats.sample_rate)
                    yield from [Block(np.zeros_like(block.channels), block.rate)] * lost
                    self.lost_frames += lost
                    lost = 0
                    yield block
        self.cut_off = lost > 0


def open_container(file: BinaryIO) -> Any:
    import av

    file.seek(0)
    # Before PyAV 19, a tag that is not UTF-8 is an error. From 19 on, this argument is.
    is_strict = int(av.__version__.split(".")[0]) < 19
    lenient: dict[str, Any] = {"metadata_errors": "ignore"} if is_strict else {}
    return av.open(file, "r", options={"format_whitelist": FFMPEG_CONTAINERS}, **lenient)


def has_sound(file: BinaryIO) -> bool:
    import av
    import soundfile

    with suppress(soundfile.SoundFileError), soundfile.SoundFile(_ForgivingFile(file)):
        return True
    with suppress(av.FFmpegError, ValueError, OSError), open_container(file) as container:
        return bool(container.streams.audio)
    return False
