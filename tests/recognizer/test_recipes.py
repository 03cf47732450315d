"""The recipes that make the shipped models `digits` and `letters`."""

import subprocess
import sys
from importlib.util import find_spec
from shutil import which

import numpy as np
import pytest

from asrlab import corpora
from asrlab.corpora import Utterance
from asrlab.corpora._download import data_folder
from asrlab.recognizer import Recognizer, evaluate
from data.recipes import alterations, make_digits, make_letters, sources
from data.recipes.rivals import occupancies
from data.recipes.stages import DATA, Run, manifest
from tests.conftest import lacking

RECIPES = {"digits": make_digits, "letters": make_letters}


@pytest.fixture
def four_corpora(fsdd, an4):
    for name in ("speech_commands", "speechocean762"):
        if not (data_folder() / name).is_dir():
            lacking(f"ASRLAB_DATA does not hold {name}")


def test_practice_has_the_features_and_the_search_of_the_shipped_model():
    digits, sound = Recognizer.load(), corpora.synthetic_audio("john/string_5")
    assert (digits.front_end, digits.settings) == (alterations.FRONT_END, make_digits.SEARCH)
    expected = digits.front_end(sound)
    firsts = np.arange(len(expected)) * alterations.HOP
    powers = alterations.band_powers(sound.samples.astype(np.float32), firsts, warp=1.0)
    np.testing.assert_allclose(
        alterations.cepstra(alterations.log_bands(powers)), expected, atol=0.01
    )


@pytest.mark.slow
def test_occupancies_in_a_loop_of_words_are_those_of_all_its_paths():
    random = np.random.default_rng(0)
    inner, b = np.triu(random.random((3, 3))), random.random((5, 3))
    entering, leaving = np.array([0.7, 0.3, 0]), np.array([0, 0.2, 0.5])
    moves, expected = inner + np.outer(leaving, entering), np.zeros_like(b)
    for path in map(np.array, np.ndindex(*[3] * 5)):
        ends = entering[path[0]] * leaving[path[-1]]
        expected[range(5), path] += (
            ends * moves[path[:-1], path[1:]].prod() * b[range(5), path].prod()
        )
    arcs = *np.nonzero(inner), inner[inner > 0]
    found = occupancies(arcs, entering, leaving, b)
    np.testing.assert_allclose(found, expected / expected[0].sum(), atol=1e-12)


@pytest.mark.parametrize("name", RECIPES)
def test_a_manifest_lists_what_its_recipe_reads_and_no_speaker_who_is_set_aside(name, four_corpora):
    training = RECIPES[name].training_sources()
    assert (DATA / "manifests" / f"{name}.tsv").read_text("utf-8") == manifest(training)
    splits = {"speechocean762": sources.speechocean(), "speech_commands": sources.speech_commands()}
    for corpus, parts in splits.items():
        aside = {one.speaker for one in parts["tune"] + parts["test"]}
        assert aside and aside.isdisjoint(one.speaker for one in training[corpus])


def test_checkpoints_of_other_recordings_are_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("ASRLAB_DATA", str(tmp_path))
    recording = tmp_path / "one.wav"
    recording.write_bytes(b"first take")
    listed = {"mine": [Utterance("one", "ada", "one", 0, recording)]}
    run = Run("digits", tmp_path / "work", is_tiny=False)
    assert run.begin(listed) == run.begin(listed) == listed
    recording.write_bytes(b"second take")
    with pytest.raises(SystemExit, match="made from other recordings"):
        run.begin(listed)
    with pytest.raises(SystemExit, match="lacks speech_commands"):
        run.begin({**listed, "speech_commands": []})


def tiny_run(name, folder):
    """The stages that it had to make, and the arrays of its model."""
    command = [sys.executable, "-m", f"data.recipes.make_{name}", "--tiny", "--work", folder]
    done = subprocess.run(command, cwd=DATA.parent, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-2000:]
    with np.load(folder / f"{name}.npz") as stored:
        return [line.split(":")[0] for line in done.stdout.splitlines()[:-1]], dict(stored)


@pytest.mark.parametrize(("name", "last"), [("digits", "pass 4"), ("letters", "epoch 3")])
def test_a_tiny_run_that_is_resumed_ends_with_the_same_model(name, last, four_corpora, tmp_path):
    if name == "digits" and not (find_spec("torch") and which("flite") and which("espeak-ng")):
        lacking("The recipe needs the recipes extra, flite and espeak-ng")
    shipped = (DATA / "models" / f"{name}.npz").read_bytes()
    stages, whole = tiny_run(name, tmp_path)
    assert stages[0] == "manifest" and stages[-1] == last
    (tmp_path / f"{last}.pickle").unlink()
    stages, resumed = tiny_run(name, tmp_path)
    assert stages == [last]
    np.testing.assert_equal(resumed, whole)
    assert (DATA / "models" / f"{name}.npz").read_bytes() == shipped
    if name == "digits":  # A guess would be wrong nine times in ten.
        tiny = Recognizer.load(tmp_path / "digits.npz")
        assert evaluate(tiny, corpora.fsdd("test")[::5], isolated=True).errors.rate < 0.3
