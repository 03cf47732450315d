"""From a file's bytes to its text. Short files are the hard ones for a guess."""

import gzip
import random

import pytest

from asrlab import AsrlabError
from asrlab._support.files import read_text

WESTERN = ["", "a", "ab", "é\n", "café", "Zoé\n", "it’s", "¿qué?\n", "ÉÈÀ", "N°1 ½\n", "×\r\n"]
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-32"]


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "file").write_bytes(content)
        return read_text(tmp_path / "file")

    return read


@pytest.mark.parametrize("encoding", [*UNICODE, "utf-16-le", "utf-16-be", "cp1252"])
def test_short_and_long_western_text_comes_back(encoding, read):
    for text in [*WESTERN, "one w ah n\n" * 500 + "café k a f e\n"]:
        assert read(text.encode(encoding)) == text
    assert read(gzip.compress("café".encode(encoding))) == "café"


@pytest.mark.parametrize("encoding", UNICODE)
def test_other_scripts_come_back(encoding, read):
    for text in ["你好", "ship ʃ ɪ p\n", "привет", "€5", "# coding: cp1252\né"]:
        assert read(text.encode(encoding)) == text


def test_valid_utf_8_is_never_read_as_anything_else(read):
    draw = random.Random(0)
    letters = [chr(code) for code in range(1, 0x500)]
    for _ in range(200):
        text = "".join(draw.choices(letters, k=draw.randint(1, 8)))
        assert read(text.encode()) == text


@pytest.mark.parametrize(
    "content",
    [
        bytes(8),
        b"one\0two\n",
        b"RIFF\x24\0\0\0WAVEfmt \x10\0\0\0",
        random.Random(0).randbytes(1000),
        "one two".encode("utf-16")[:-1],
        "あ、".encode("shift-jis"),
    ],
    ids=["zeros", "a zero", "sound", "random", "cut", "another encoding"],
)
def test_what_is_no_known_text_is_refused(content, read):
    with pytest.raises(AsrlabError, match="not text in a known encoding"):
        read(content)
