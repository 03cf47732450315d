"""What each release promised, from its record in stored/, which is never remade."""

import json
import re
import zipfile
from pathlib import Path

import nbformat
import pytest
import requests

from asrlab import corpora
from asrlab.cli import main
from asrlab.recognizer import LetterModel, Recognizer, letters
from asrlab.workbook.site.kernel import new_kernel
from tests import surface
from tests.workbook.classroom.classes import table
from tools.browser import running

STORED = Path(__file__).parent / "stored"
RELEASES = {
    folder.name: {path.stem: json.loads(path.read_bytes()) for path in folder.glob("*.json")}
    for folder in sorted(STORED.glob("release_*"))
}
FILES = STORED / "release_2" / "files"
CHECK = re.compile(r'exercises\.check\("([\w-]+)"(, \w+)?\)')
IMPORTS = """from __future__ import annotations
from itertools import groupby
import numpy as np
from asrlab import exercises
from asrlab.matching import dtw_distance"""


@pytest.fixture(params=RELEASES)
def record(request):
    return RELEASES[request.param]


def breaks(old, new):
    """The old parameters that a call can no longer give, and new ones that it would have to."""

    def by_position(listed):
        return [one for one in listed if one.split()[1] in surface.BY_POSITION]

    moved = [a for a, b in zip(by_position(old), by_position(new), strict=False) if a != b]
    needed = [one for one in new if one not in old and " = " not in one and "VAR_" not in one]
    return [one for one in old if one not in new] + moved + needed


def test_a_broken_signature_would_be_noticed():
    old = surface.parameters(lambda a, b=1, *, c=2: 0)
    assert not breaks(old, surface.parameters(lambda a, b=1, d=0, *, e=0, c=2: 0))
    for changed in [
        lambda a, b=1: 0,
        lambda a, d=0, b=1, *, c=2: 0,
        lambda a, b=5, *, c=2: 0,
        lambda a, b=1, *, c=2, d: 0,
    ]:
        assert breaks(old, surface.parameters(changed))


def test_every_public_name_still_takes_its_parameters(record):
    today, released = surface.public_names(), record["public_names"]
    assert [name for name in released if name not in today] == []
    faults = {name: breaks(old, today[name] or []) for name, old in released.items() if old}
    assert {name: found for name, found in faults.items() if found} == {}


def test_a_command_keeps_its_flags_and_needs_no_new_one(record):
    for command, released in record["commands"].items():
        today = surface.commands()[command]
        assert {flag: today.get(flag) for flag in released} == released
        assert [flag for flag in today if flag not in released and today[flag]["required"]] == []


@pytest.mark.parametrize(("command", "own_route"), [("serve", ""), ("lab", "lab")])
def test_a_server_keeps_its_routes(command, own_route, tmp_path):
    with running([command], tmp_path, {"JUPYTER_TOKEN": "test"}) as server:
        web = requests.Session()
        web.trust_env, web.params = False, {"token": "test"}
        assert web.get(f"{server.address}/{own_route}").status_code == 200
        links = re.findall(
            r'/(?:voila/render|lab/tree)/([^"?]+)', web.get(f"{server.address}/voila/tree").text
        )
        assert {name for one in RELEASES.values() for name in one["notebooks"]} <= set(links)
        page = web.get(f"{server.address}/voila/render/06_edit_distance.ipynb?theme=dark")
        assert 'data-jp-theme-light="false"' in page.text
        web.close()


def answered(call, record):
    answer = record["answers"][call[1]]
    if "value" in answer:
        return f"exercises.check({call[1]!r}, {answer['value']!r})"
    return f"{answer['source']}\nexercises.check({call[1]!r}, {answer['function']})"


@pytest.mark.slow
def test_a_learners_copies_still_run_and_the_old_answers_get_full_marks(record, tmp_path, capsys):
    today, expected = surface.notebooks(), ["notebook,exercise,result,detail"]
    chapters = {name: book for name, book in record["notebooks"].items() if name[0].isdigit()}
    for name, book in chapters.items():
        # nbval runs today's cells, so the lesson is run here only once it differs from them.
        is_current = book["code"] == today[name]["code"]
        code = [cell for cell in book["code"] if not is_current or CHECK.search(cell)]
        code = [IMPORTS, *(CHECK.sub(lambda call: answered(call, record), cell) for cell in code)]
        # A cell that fails ends the kernel, and so fails the test.
        guard = "get_ipython().set_custom_exc((Exception,), lambda *_, **k: os._exit(1))"
        cells = map(nbformat.v4.new_code_cell, [f"import os\n{guard}", *code])
        copy = nbformat.v4.new_notebook(cells=list(cells), metadata=book["metadata"])
        nbformat.write(copy, tmp_path / name)
        asked = [call[1] for cell in book["code"] for call in CHECK.finditer(cell)]
        expected += [f"{tmp_path / name},{exercise},passed," for exercise in asked]
    assert len(expected) == 1 + len(record["answers"])
    assert main(["check", str(tmp_path), "--csv"]) == 0
    assert capsys.readouterr().out.splitlines() == expected


@pytest.mark.slow
def test_a_learners_projects_still_run_on_their_finished_file(tmp_path, monkeypatch):
    monkeypatch.setenv("ASRLAB_DATA", str(tmp_path / "no corpora"))
    with zipfile.ZipFile(FILES / "class.zip") as archive:
        archive.extractall(tmp_path)
    books = RELEASES["release_2"]["notebooks"]
    cells = [cell for name in books if name.startswith("project_") for cell in books[name]["code"]]
    with new_kernel(tmp_path / "ada") as kernel:
        outputs = {cell: kernel.outputs(cell) for cell in cells}  # A cell that fails raises.
    checks = [shown for cell, shown in outputs.items() if cell.startswith("projects.check(")]
    assert ["Right in all" in shown[-1].data["text/plain"] for shown in checks] == [True] * 27


def test_the_second_releases_models_still_open(monkeypatch):
    monkeypatch.setattr(letters, "shipped_folder", lambda _: FILES)
    sound = corpora.synthetic_audio("john/string_5")
    heard = Recognizer.load(FILES / "models" / "digits.npz").recognize(sound)
    assert heard.text == LetterModel.load().spell(sound) == "one six one eight zero"


@pytest.mark.slow
def test_a_stored_class_gets_the_tables_that_the_second_release_wrote(tmp_path, monkeypatch):
    monkeypatch.setenv("ASRLAB_DATA", str(tmp_path / "no corpora"))
    monkeypatch.chdir(FILES)
    tables = {
        "--output": "marks.csv",
        "--gradebook": "gradebook.csv",
        "--challenge": "challenge.csv",
    }
    options = [f"{flag}={tmp_path / name}" for flag, name in tables.items()]
    assert main(["check", "class.zip", *options]) == 0
    # Wording may improve, and a model that is trained afresh differs from machine to machine.
    free = {"detail", "test_wer", "development_wer"}
    for name in tables.values():
        for then, now in zip(table(FILES / name), table(tmp_path / name), strict=True):
            assert list(now)[: len(then)] == list(then)
            assert [column for column in then.keys() - free if now[column] != then[column]] == []
