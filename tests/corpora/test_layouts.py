import json
import re
import shutil
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from asrlab import AsrlabError, AsrlabWarning, audio, corpora, widgets
from asrlab.cli import main
from asrlab.corpora._download import data_folder
from asrlab.decoding import word_errors
from asrlab.recognizer import Recognizer, evaluate
from tests.encoders import with_ffmpeg

pytestmark = pytest.mark.filterwarnings("error::asrlab.AsrlabWarning")
TABLE = "a.wav\tone two\nsub/été 2.flac\tnine\n"
TABLES = {
    "clean": TABLE.encode(),
    "bom": TABLE.encode("utf-8-sig"),
    "utf-16": TABLE.encode("utf-16"),
    "windows": TABLE.replace("\n", "\r\n\r\n").encode("cp1252"),
    "title": ("File\tTranscript\n" + TABLE).encode(),
    "caption": ("My takes\n" + TABLE).encode(),
    "caption and title": ("sep=;\nMy takes\nfile\ttext\n" + TABLE).replace("\t", ";").encode(),
    "case": TABLE.upper().encode(),
    "commas": TABLE.replace("\t", ",").encode(),
    "semicolons": TABLE.replace("\t", ";").replace("one two", "One, two.").encode(),
    "quotes": '"a","one, two"\n"sub\\été 2.flac","nine"\n'.encode(),
    "columns": "words,speaker,path\none two,x,./a.wav\nnine,y,été 2\n".encode(),
    "id beside path": "id,path,text\n1,a.wav,one two\n2,sub/été 2.flac,nine\n".encode(),
    "speechbrain": (
        "ID,duration,wav,spk_id,wrd\n"
        "été 2,1.5,$root/a.wav,x,ONE TWO\na,1,{root}/sub/été 2.flac,y,NINE"
    ).encode(),
    "common voice": (
        "client_id\tpath\tsentence_id\tsentence\tup_votes\tage\n"
        'x\ta.wav\t7\t"One, two\t2\t\ny\tété 2.flac\t8\tNine."\t2\t\n'
    ).encode(),
    "pandas": ",label,text,audio_filepath\n0,a,one two,a.wav\n1,b,nine,sub/été 2.flac".encode(),
    "other titles": ("Datei\tWort\n" + TABLE).encode(),
    "words first": "one two,a.wav\nnine,été 2.flac".encode(),
    "bars": TABLE.replace("\t", "|").encode(),
    "another machine": "C:\\takes\\a.wav,one two\n/old/sub/été 2.flac,nine".encode(),
}


@pytest.fixture
def recordings(tmp_path):
    (tmp_path / "sub").mkdir()
    for name in ("a.wav", "sub/été 2.flac", "._a.wav"):
        (tmp_path / name).touch()
    return tmp_path


@pytest.mark.parametrize("variant", TABLES)
def test_a_table_reads_the_same_however_it_was_saved(variant, recordings):
    (recordings / "transcripts.csv").write_bytes(TABLES[variant])
    listed = [(one.path.name, one.text) for one in corpora.folder(recordings)]
    assert listed == [("a.wav", "one two"), ("été 2.flac", "nine")]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (None, "Nothing tells what .*a.wav says"),
        ("", "holds no transcripts"),
        ("a.wav,one\nb.wav,two", "Line 2 .* “b.wav”, which fits 0"),
        ("a.wav,one, two", "Line 1 .* columns"),
        ("file,speaker\na.wav,x", "no column of words"),
        ("b.wav,two\na.wav,one", "Line 1 .* “b.wav”"),
        ("path,text,sentence\na.wav,one,two", "“text” and “sentence” could both hold the text"),
        ("wav,path,text\na.wav,été 2,one", "could both hold the file"),
        ("id,path,duration\n1,a.wav,0.5", "no column of words"),
        ("a.wav,0.52\nété 2,1.3", "no column of words"),
        ("a|One.|one", "Line 1 .* columns"),
        ("file,start,text\na.wav,0,one\na.wav,2,two", "Line 3 .* other words"),
        ("other/été 2.flac,one", "fits 0"),
        ("\na.wav", "Line 2 .* columns"),
    ],
)
def test_an_unclear_table_gets_a_message_with_the_line(table, message, recordings):
    if table is not None:
        (recordings / "transcripts.csv").write_text(table)
    with pytest.raises(AsrlabError, match=message):
        corpora.folder(recordings)


def spaced(table, root):
    found = corpora.folder(
        put(root, {"a/take1.wav": None, "take2.wav": None, "transcripts.txt": table})
    )
    return [(one.path.name, one.text, one.speaker) for one in found]


def manuals_table():
    manual = (Path(__file__).parents[2] / "docs" / "formats.md").read_text("utf-8")
    return re.search(r"```\n(file .*?)```", manual, re.DOTALL)[1]


@pytest.mark.parametrize(
    "table",
    [
        manuals_table(),
        "My takes\n" + manuals_table().replace("four two ", "Four, two"),
        "speaker file        text\ns1      a/take1.wav four two\ns2      take2       seven",
        "file name   text     speaker id\na/take1.wav four two s1\ntake2       seven    s2",
        "file  speaker  text\na/take1.wav  s1  four two\ntake2  s2  seven",
        " file      text  speaker\ntake1  four two       s1\ntake2     seven       s2",
    ],
)
def test_columns_that_are_lined_up_with_spaces(table, tmp_path):
    assert spaced(table, tmp_path) == [
        ("take1.wav", "four two", "s1"),
        ("take2.wav", "seven", "s2"),
    ]


@pytest.mark.parametrize(
    "table",
    [
        "file name   text\na/take1.wav four two\ntake2       seven",
        "audio file text\na/take1.wav Four.  Two.\ntake2 seven",
        "The text of each file\na/take1.wav four two\ntake2 seven",
    ],
)
def test_two_columns_need_only_a_space(table, tmp_path):
    assert spaced(table, tmp_path) == [("take1.wav", "four two", ""), ("take2.wav", "seven", "")]


@pytest.mark.parametrize(
    "table",
    [
        manuals_table().partition("\n")[2],
        manuals_table()
        .replace("text ", "Wort ")
        .replace("file ", "Datei")
        .replace("speaker", "Wer"),
        "a/take1.wav four two s1\ntake2       seven    s2",
        "a/take1.wav  s1  four two\ntake2  s2  seven",
        "file text speaker\na/take1.wav four two s1\ntake2 seven s2",
        "id file text\ntake1 a/take1.wav four two\ntake2 take2.wav seven",
        "file\t\ttext\tspeaker\na/take1.wav\tfour two\ts1\ntake2\t\tseven\ts2",
    ],
)
def test_a_further_column_is_never_taken_for_words(table, tmp_path):
    with pytest.raises(AsrlabError, match=r"Line \d .* column"):
        spaced(table, tmp_path)


def put(root, files):
    """Text is written, a path is copied, and None makes an empty file."""
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, str | None):
            with (root / name).open("a", encoding="utf-8") as file:
                file.write(content or "")
        else:
            shutil.copy(content, root / name)
    return root


def laid_out(layout, root, takes):
    """Each layout gets other names, and so lists the takes in another order."""
    start = 0
    for n, one in enumerate(takes[::-1] if len(layout) % 2 else takes):
        who, text, path = one.speaker, one.text, one.path
        number = 19 if who == "john" else 26
        kaldi = {"text": f"u{n} {text}\n", "utt2spk": f"u{n} {who}\n"}
        end = start + one.read().duration
        files = {
            "subfolders": {f"{text}/{n}.flac": path},
            "table": {
                f"wav/{n}.flac": path,
                "list.csv": "id,speaker,path,text\n" * (n == 0)
                + f"{n},{who},{root}/wav/{n}.flac,{text.title()}.\n",
            },
            "kaldi": {f"wav/u{n}.flac": path, "wav.scp": f"u{n} wav/u{n}.flac\n", **kaldi},
            "segments": {"segments": f"u{n} all {start} {end}\n", **kaldi},
            "librispeech": {
                f"{number}/198/{number}-198-{n:04}.flac": path,
                f"{number}/198/{number}-198.trans.txt": f"{number}-198-{n:04} {text.upper()}\n",
            },
            "lab": {f"{who}/{n}.flac": path, f"{who}/{n}.lab": text},
            "txt": {f"wav/{who}/{n}.flac": path, f"txt/{who}/{n}.txt": f"{text}\n"},
        }
        put(root, files[layout])
        start = end
    if layout == "segments":
        audio.write(root / "all.wav", audio.join([one.read() for one in takes]))
        put(root, {"wav.scp": "all all.wav"})
    return root


LAYOUTS = {
    "subfolders": "a subfolder for each word: 18 recordings, no named speakers, 3 words (",
    "table": "the table list.csv: 18 recordings, 2 speakers",
    "kaldi": "a Kaldi data folder: 18 recordings, 2 speakers",
    "segments": "a Kaldi data folder: 18 recordings, 2 speakers",
    "librispeech": "LibriSpeech's layout: 18 recordings, 2 speakers",
    "lab": "a label file for each recording: 18 recordings, 2 speakers",
    "txt": "a label file for each recording: 18 recordings, 2 speakers",
}


def test_one_corpus_gives_the_same_model_and_score_in_every_layout(tmp_path, capsys):
    def takes(numbers):
        words = (one for one in corpora.synthetic("word") if one.text in ("one", "six", "nine"))
        kept = [one for one in words if one.take in numbers and one.speaker != "cori"]
        for one in kept:  # At the model's own rate, cutting and resampling cannot differ.
            path = tmp_path / f"{one.name.replace('/', '-')}.wav"
            audio.write(path, one.read(8000))
            yield replace(one, path=path)

    training, testing, models, scores = list(takes([1, 2, 3])), list(takes([0])), [], []
    for layout, said in LAYOUTS.items():
        model = tmp_path / f"{layout}.npz"
        own = laid_out(layout, tmp_path / "a" / layout, training)
        assert main(["train", str(own), "--output", str(model)]) == 0
        assert f"Found {said}" in capsys.readouterr().err
        own = laid_out(layout, tmp_path / "b" / layout, testing)
        assert main(["evaluate", str(own), "--model", str(model), "--json"]) == 0
        scores.append(json.loads(capsys.readouterr().out))
        with np.load(model) as arrays:
            models.append({name: array.tobytes() for name, array in arrays.items()})
    assert Recognizer.load(model).words == ("nine", "one", "six")
    assert (scores[0]["words"], scores[0]["errors"]) == (6, 0)
    assert scores == scores[:1] * len(LAYOUTS)
    assert [one == models[0] for one in models] == [True] * len(LAYOUTS)


KALDI = {"wav/u1.wav": None, "wav.scp": "u1 wav/u1.wav\n", "text": "u1 one\n"}


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (KALDI | {"wav.scp": "u1 touch ran |"}, "Line 1 .* runs no commands"),
        (KALDI | {"wav.scp": "u1 wav/u2.wav"}, "Line 1 .* not there"),
        (KALDI | {"text": "u1 one\nu2 two"}, "Line 2 .* wav.scp lacks"),
        (KALDI | {"text": "u1 one\nu1 two"}, "Line 2 .* repeats"),
        (KALDI | {"segments": "u1 u1 2 1"}, "no segment"),
        ({"wav/u1.wav": None, "wav.scp": "u1 wav/u1.wav"}, "Cannot read .*text"),
        ({"train/wav.scp": None, "test/wav.scp": None}, "one that you mean"),
        ({"19/198/19-198-0000.flac": None, "26/4/26-4-0000.flac": None}, "“19” does not seem"),
        ({"s1/a.wav": None, "s2/a.wav": None}, "“s1” does not seem"),
        ({"train/one/a.wav": None, "test/one/a.wav": None}, "“test” does not seem"),
        ({"wav/a.wav": None, "one/a.wav": None}, "“wav” does not seem"),
        ({"ann/a.wav": None, "ann/a.TextGrid": None}, "seems to hold transcripts"),
        ({"ann/a.wav": None, "ann/transcripts.tsv": "a one"}, "seems to hold transcripts"),
        ({"s/a.wav": None, "s/a.lab": "0 2000000 sil\n2000000 3000000 w"}, "holds times"),
        ({"s/a.wav": None, "s/a.lab": "one", "s/a.txt": "two"}, "differ"),
        ({"s/a.wav": None, "s/b.wav": None, "s/c.wav": None, "s/a.lab": "one"}, "Only 1 of"),
    ],
)
def test_a_folder_whose_words_are_unsure_gets_a_message(files, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(AsrlabError, match=message):
        corpora.folder(put(tmp_path, files))
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("files", "report"),
    [
        ({"one/a.wav": None, "one/notes.pdf": None}, "not audio: .*notes.pdf"),
        ({"one/a.wav": None, "one/.b.wav": None}, r"hidden: .*\.b.wav"),
        ({"one/a.wav": None, "_noise_/b.wav": None}, "their words: .*b.wav"),
        ({"one/ann/a.wav": None}, "from the folders one, and not from ann"),
        ({"a.wav": None, "b.wav": None, "list.csv": "a,one"}, "their words: .*b.wav"),
        ({"a.wav": None, "list.csv": "a,one\na,one"}, "repeats .* line 2"),
        ({"s/a.wav": None, "s/a.txt": "0 46797 One. ", "s/b.wav": None}, "their words: .*b.wav"),
        (KALDI | {"wav.scp": "u1 wav/u1.wav\nu2 wav/u1.wav"}, "lacks them: u2"),
    ],
)
def test_whatever_is_passed_over_is_reported(files, report, tmp_path):
    with pytest.warns(AsrlabWarning, match=report):
        assert [one.text for one in corpora.folder(put(tmp_path, files))] == ["one"]


def test_a_linked_folder_is_followed_and_one_table_can_be_named(tmp_path):
    put(tmp_path, {"away/a.wav": None, "in/dev.tsv": "a\tone", "in/test.tsv": "a\ttwo"})
    (tmp_path / "in" / "clips").symlink_to(tmp_path / "away")
    (tmp_path / "away" / "loop").symlink_to(tmp_path / "in")
    with pytest.raises(AsrlabError, match="one that you mean"):
        corpora.folder(tmp_path / "in")
    assert [one.text for one in corpora.folder(tmp_path / "in" / "test.tsv")] == ["two"]


@pytest.mark.parametrize(
    ("name", "container", "codec", "rate"),
    [
        ("a.mp4", "mp4", "aac", 16000),
        ("a.aac", "adts", "aac", 16000),
        ("a.3gp", "3gp", "aac", 16000),
        ("a.caf", "caf", "alac", 16000),
        ("a.wma", "asf", "wmav2", 16000),
        ("take 1.take", "flac", "flac", 16000),
        ("no suffix", "mp3", "libmp3lame", 16000),
    ],
)
def test_a_take_in_any_format_is_used(name, container, codec, rate, tmp_path):
    (tmp_path / "six").mkdir()
    sound = corpora.synthetic_audio("john/six_0").resample(rate)
    with_ffmpeg(container, codec)(tmp_path / "six" / name, sound.samples, rate)
    (outcome,) = evaluate(Recognizer.load(), corpora.folder(tmp_path)).outcomes
    assert (outcome.said, outcome.heard) == ("six", "six")


def test_an_amr_take_is_used(tmp_path):
    (tmp_path / "six").mkdir()  # PyAV has no encoder for it. These are 100 frames of 20 ms.
    (tmp_path / "six" / "a.amr").write_bytes(b"#!AMR\n" + (b"\x3c" + bytes(range(31))) * 100)
    assert [one.read().duration for one in corpora.folder(tmp_path)] == [2]


@pytest.mark.parametrize(
    "name",
    ["fsdd", "fsdd/recordings", "an4", "an4/wav", "an4/wav/an4_clstk", "speechocean762/WAVE"],
)
def test_a_real_corpus_is_never_read_as_its_folder_names(name, fsdd, an4):
    if not (data_folder() / "speechocean762").is_dir() and "speechocean762" in name:
        pytest.skip("ASRLAB_DATA does not hold speechocean762")
    with pytest.raises(AsrlabError):
        corpora.folder(data_folder() / name)


@pytest.mark.parametrize(
    ("name", "first", "speakers"),
    [
        ("speechocean762", "we call it bear", 125),
        ("speechocean762/train", "we call it bear", 125),
        ("speech_commands", "bed", 505),
    ],
)
def test_a_real_corpus_gives_its_real_words(name, first, speakers):
    if not (data_folder() / name).is_dir():
        pytest.skip(f"ASRLAB_DATA does not hold {name}")
    with warnings.catch_warnings(action="ignore"):
        found = corpora.folder(data_folder() / name)
    assert (found[0].text, len({one.speaker for one in found})) == (first, speakers)


def test_punctuation_gives_the_same_error_rate_by_every_route(tmp_path, capsys):
    said, sound = "One six one, eight “nine”.", corpora.synthetic_audio("john/string_5")
    audio.write(tmp_path / "a.wav", sound)
    put(tmp_path, {"a.lab": said})
    machine = Recognizer.load()
    assert main(["evaluate", str(tmp_path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["wer"] == 0.2
    assert evaluate(machine, [(sound, said)]).errors.rate == 0.2
    assert word_errors(said, machine.recognize(sound).text).rate == 0.2
    assert "20.0% word errors" in repr(widgets.word_error_stepper(said, "one six one eight zero"))
    assert len(machine.align(sound, said).words) == 5
