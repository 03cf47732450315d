"""What an audio file's own bytes say about its length. The decoders do not tell."""

import os
import re
import struct
from typing import BinaryIO

# What a recorder writes in place of a length that it does not know yet.
UNKNOWN_LENGTH = 0x7FFF0000


def _read_at(file: BinaryIO, offset: int, size: int) -> bytes:
    file.seek(offset)
    return file.read(size)


def is_lossy(file: BinaryIO) -> bool:
    """Whether it starts as Ogg, MP3 or AAC does."""
    return bool(re.match(rb"OggS|ID3|\xff[\xe0-\xff]", _read_at(file, 0, 4)))


def _mp3_ends_early(file: BinaryIO, size: int, head: bytes) -> bool:
    """Most MP3s start with a frame that gives the number of bytes. The others cannot tell."""
    start = 0
    if head.startswith(b"ID3"):
        start = 10 + sum(byte << 7 * n for n, byte in enumerate(reversed(head[6:10])))
    counted = re.search(
        rb"(?s)(?:(?:Xing|Info)\0\0\0[\3\7\13\17].{4}|VBRI.{6})(.{4})", _read_at(file, start, 64)
    )
    return counted is not None and size < int.from_bytes(counted[1])


def ends_early(file: BinaryIO) -> bool:
    size = file.seek(0, os.SEEK_END)
    head = _read_at(file, 0, 1024)
    if head[:4] in (b"RIFF", b"FORM"):
        return _sound_chunk_ends_early(file, size, "<4sI" if head[:4] == b"RIFF" else ">4sI")
    if head.startswith(b"NIST_1A"):
        fields = {line[0]: line[-1] for line in map(bytes.split, head.splitlines()) if line}
        factors = [fields.get(key, b"") for key in (b"sample_count", b"sample_n_bytes")]
        return all(map(bytes.isdigit, factors)) and size < int(factors[0]) * int(factors[1])
    if head.startswith(b"OggS"):
        return not _ends_with_last_ogg_page(file, size)
    return is_lossy(file) and _mp3_ends_early(file, size, head)


def _sound_chunk_ends_early(file: BinaryIO, size: int, header: str) -> bool:
    """The size of the whole is no guide: some programs count its header in."""
    start = 12
    while start + 8 <= size:
        name, length = struct.unpack(header, _read_at(file, start, 8))
        if name in (b"data", b"SSND"):
            return bool(size < start + 8 + length and length < UNKNOWN_LENGTH)
        start += 8 + length + length % 2
    return False


def _ends_with_last_ogg_page(file: BinaryIO, size: int) -> bool:
    longest_page = 65_307
    header_bytes = 27
    end_of_stream = 0x04
    file.seek(max(0, size - longest_page))
    tail = file.read()
    page = tail[max(0, tail.rfind(b"OggS\0")) :]
    if len(page) < header_bytes:
        return False
    body_start = header_bytes + page[header_bytes - 1]
    body_bytes = sum(page[header_bytes:body_start])
    return bool(page[5] & end_of_stream) and len(page) >= body_start + body_bytes
