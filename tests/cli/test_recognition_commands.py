import json
import shutil
import subprocess
import sys

import numpy as np
import pytest
import soundfile

from asrlab import audio, corpora
from asrlab.cli import main
from tests.audio.test_audio import ALTERATIONS
from tests.encoders import FORMS


def run(capsys, *arguments):
    status = main([str(argument) for argument in arguments])
    output = capsys.readouterr()
    return (
        status,
        output.out.splitlines(),
        [line for line in output.err.splitlines() if "asrlab:" in line],
    )


@pytest.mark.parametrize("voice", ["synthetic", "real"])
def test_every_form_of_a_recording_gives_the_same_words(voice, request, tmp_path, capsys):
    sound, said = corpora.synthetic_audio("ljspeech/string_3"), "two seven one eight"
    if voice == "real":
        request.getfixturevalue("an4")
        one = next(one for one in corpora.an4("test") if {*one.text.split()} <= {*corpora.DIGITS})
        sound, said = one.read(), one.text
    samples = 0.8 * sound.resample(48000).samples / np.abs(sound.samples).max()
    for name, write in FORMS.items():
        write(tmp_path / f"prise été {name}.WAV", samples, 48000)
    for name, alter in ALTERATIONS.items():
        soundfile.write(tmp_path / f"{name}.wav", alter(samples, 48000), 48000)
    for rate in (8000, 11025, 22050, 44100, 96000):
        audio.write(tmp_path / f"{rate}.wav", sound.resample(rate))
    files = sorted(tmp_path.iterdir())
    assert run(capsys, "recognize", *files) == (0, [f"{file}\t{said}" for file in files], [])


def test_bad_files_get_a_line_each_and_the_rest_of_the_batch_still_runs(tmp_path, capsys):
    good = corpora.synthetic_audio("john/string_5")
    audio.write(tmp_path / "good.wav", good)
    (tmp_path / "cut.wav").write_bytes((tmp_path / "good.wav").read_bytes()[:-14000])
    (tmp_path / "empty.wav").touch()
    (tmp_path / "text.wav").write_text("not sound")
    (tmp_path / "folder.wav").mkdir()
    soundfile.write(tmp_path / "silent.wav", np.zeros(16000), 16000)
    soundfile.write(tmp_path / "short.wav", np.ones(9) / 2, 16000)
    soundfile.write(tmp_path / "nan.wav", np.full(9000, np.nan), 16000, "FLOAT")
    soundfile.write(tmp_path / "long.wav", np.zeros(3601 * 100), 100)
    bad = ["empty", "text", "folder", "missing", "short", "nan", "long"]
    names = [*bad, "cut", "silent", "good"]
    status, lines, messages = run(
        capsys, "recognize", *(tmp_path / f"{name}.wav" for name in names)
    )
    assert status == 1
    assert [name in message for name, message in zip([*bad, "cut"], messages, strict=True)] == [
        True
    ] * 8
    assert lines[0].split("\t")[1].startswith("one six one")
    assert [line.split("\t")[1] for line in lines[1:]] == ["", "one six one eight zero"]


def test_the_command_runs_from_any_folder(tmp_path):
    audio.write(tmp_path / "a.wav", corpora.synthetic_audio("cori/string_0"))
    command = [sys.executable, "-m", "asrlab", "recognize", "--isolated", "a.wav"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) in [("a.wav\tfour\n", ""), ("a.wav\ttwo\n", "")]


@pytest.mark.parametrize("layout", ["subfolders", "table", "table and lexicon"])
def test_a_users_folder_is_trained_on_and_evaluated(layout, tmp_path, capsys):
    for one in corpora.synthetic("word", speaker="john"):
        part, word = "train" if one.take > 2 else "test", one.text.title()
        if one.text in ("one", "six", "nine"):
            path = tmp_path / part / (word if layout == "subfolders" else "") / one.path.name
            path.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(one.path, path)
            if layout != "subfolders":
                with (tmp_path / part / "labels.txt").open("a") as table:
                    print(path.name, word, file=table)
    (tmp_path / "words.dic").write_text(
        "one w ah n\nsix s ih k s\nnine n ay n\n"
        + "".join(f"other{n} w ah n\n" for n in range(2000))
    )
    model, options = (
        tmp_path / "my model.npz",
        ["--lexicon", tmp_path / "words.dic"] * ("lexicon" in layout),
    )
    assert run(capsys, "train", tmp_path / "train", "--output", model, *options)[0] == 0
    next((tmp_path / "test").rglob("six_0.flac")).write_text("broken")
    status, lines, messages = run(capsys, "evaluate", tmp_path / "test", "--model", model, "--json")
    figures = json.loads(lines[0])
    assert (status, len(messages)) == (0, 1)
    assert [figures[name] for name in ("wer", "errors", "words", "skipped")] == [0, 0, 8, 1]
    assert figures["interval"][1] > 0.2
    assert "of 8 words (95% interval" in run(capsys, "evaluate", tmp_path / "test")[1][0]


def test_mistakes_on_the_command_line_get_one_line(tmp_path, capsys):
    cases = {
        "no model file": ["recognize", "--model", tmp_path / "none.npz", "a.wav"],
        "not a folder": ["evaluate", tmp_path / "none"],
        "no audio files": ["train", tmp_path, "--output", tmp_path / "m.npz"],
        "Cannot write": ["train", "an4", "--output", tmp_path / "none" / "m.npz"],
        "is a folder": ["train", "an4", "--output", tmp_path],
        "Choose from": ["download", "timit"],
    }
    for expected, arguments in cases.items():
        status, lines, (message,) = run(capsys, *arguments)
        assert (status, lines) == (1, [])
        assert expected in message
    assert list(tmp_path.iterdir()) == []


def test_download_finds_the_corpora_that_are_there(fsdd, an4, capsys):
    status, lines, _ = run(capsys, "download", "digits")
    assert (status, [line.split()[0] for line in lines]) == (0, ["fsdd", "an4"])
