import hashlib
import sys
from dataclasses import replace

import pytest

from asrlab import AsrlabError, corpora
from asrlab.corpora import bundled
from asrlab.corpora._download import Archive
from asrlab.corpora.an4 import ARCHIVE as AN4
from asrlab.corpora.an4 import read_transcripts
from asrlab.corpora.fsdd import ARCHIVE as FSDD
from asrlab.widgets import SpeechPicker
from asrlab.workbook.ui.speech import picker
from tests.archive_server import serving, zipped
from tests.widget_calls import call

SOUND = b"sound" * 500_000
FILES = {"recordings/a.wav": SOUND, "README.md": b"unused", "../a.wav": b"outside"}
DIGEST = hashlib.sha256(f"{hashlib.sha256(SOUND).hexdigest()}  recordings/a.wav\n".encode())


@pytest.fixture
def empty_data(tmp_path, monkeypatch):
    monkeypatch.setenv("ASRLAB_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return tmp_path / "data"


def toy_archive(url):
    return Archive("toy", url, ("*/*.wav",), DIGEST.hexdigest())


def test_the_bundled_speech_is_all_there():
    assert [len(corpora.synthetic(kind)) for kind in ("word", "string", "sentence")] == [240, 24, 9]
    assert all(0.3 < utterance.read().duration < 5 for utterance in bundled.everything())


def test_the_real_corpora_have_their_published_sizes_and_digests(fsdd, an4):
    assert [len(corpora.fsdd(split)) for split in ("train", "test")] == [2700, 300]
    assert [len(corpora.an4(split)) for split in ("train", "test")] == [948, 130]
    assert sum(len(utterance.text.split()) for utterance in corpora.an4("test")) == 773
    assert [one.digest_of(one.folder) for one in (FSDD, AN4)] == [FSDD.digest, AN4.digest]


def test_a_download_reports_progress_and_keeps_only_what_is_used(empty_data):
    body, reports = zipped(FILES), []
    with serving(body) as url:
        folder = toy_archive(url).fetch(lambda *report: reports.append(report))
    assert list(empty_data.parent.rglob("*.*")) == [folder / "recordings" / "a.wav"]
    assert len(reports) > 10
    assert reports == sorted(reports)
    assert reports[-1] == (len(body), len(body))
    assert toy_archive(url).fetch() == folder  # The server is gone by now.


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ({"body": b"", "status": 404}, "error 404"),
        ({"body": b"<html>Sign in to the Wi-Fi</html>"}, "damaged"),
        ({"body": b"PK", "promised": 999}, "connection failed"),
        ({"body": zipped({"recordings/a.wav": b"other"})}, "not the expected toy"),
    ],
    ids=["missing", "portal", "cut", "changed"],
)
def test_a_failed_download_leaves_nothing(answer, cause, empty_data):
    with serving(**answer) as url, pytest.raises(AsrlabError, match=cause):
        toy_archive(url).fetch()
    assert list(empty_data.iterdir()) == []


def test_a_folder_of_other_files_is_left_alone(empty_data):
    (empty_data / "toy").mkdir(parents=True)
    (empty_data / "toy" / "notes.txt").write_text("mine")
    with serving(zipped(FILES)) as url, pytest.raises(AsrlabError, match="Move that folder"):
        toy_archive(url).fetch()
    assert (empty_data / "toy" / "notes.txt").read_text() == "mine"


def test_the_picker_downloads_the_whole_of_fsdd_with_progress(fsdd, empty_data, monkeypatch):
    body = zipped({f"recordings/{name}.wav": one.path.read_bytes() for name, one in fsdd.items()})
    with serving(body) as url:
        monkeypatch.setattr(sys.modules["asrlab.corpora.fsdd"], "ARCHIVE", replace(FSDD, url=url))
        monkeypatch.setitem(picker.ARCHIVES, "fsdd", replace(FSDD, url=url))
        monkeypatch.setattr(picker, "utterances", picker.utterances.__wrapped__)
        *progress, reply = call(SpeechPicker(), "catalogue", {"source": "fsdd"})
    assert progress[1]["progress"] == f"Downloading FSDD: 1 of {len(body) // 10**6} MB"
    assert sum(map(len, reply["result"].values())) == 3000


CLEAN = "<s> CAFÉ ONE </s> (a-1)\nTWO (a-2)\n"


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        CLEAN.replace("\n", "\r\n\r\n").encode(),
        CLEAN.replace(" ", "\t").title().encode(),
    ],
)
def test_transcripts_read_the_same_however_they_were_saved(content, tmp_path):
    (tmp_path / "t").write_bytes(content)
    assert read_transcripts(tmp_path / "t") == [("a-1", "café one"), ("a-2", "two")]


def test_a_line_that_is_not_a_transcript_is_named(tmp_path):
    (tmp_path / "t").write_text("ONE (a-1)\n\nTWO\n")
    with pytest.raises(AsrlabError, match="Line 3"):
        read_transcripts(tmp_path / "t")
