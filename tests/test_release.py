"""What the first release promised, from the record in stored/release_1, which is never remade."""

import json
import re
from pathlib import Path

import nbformat
import pytest
import requests

from asrlab.cli import main
from tests import surface
from tools.browser import running

RECORD = {
    path.stem: json.loads(path.read_bytes())
    for path in (Path(__file__).parent / "stored" / "release_1").glob("*.json")
}
CHECK = re.compile(r'exercises\.check\("([\w-]+)"(, \w+)?\)')
IMPORTS = """from __future__ import annotations
import numpy as np
from asrlab import exercises
from asrlab.matching import dtw_distance"""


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


def test_every_public_name_still_takes_its_parameters():
    today, released = surface.public_names(), RECORD["public_names"]
    assert [name for name in released if name not in today] == []
    faults = {name: breaks(old, today[name] or []) for name, old in released.items() if old}
    assert {name: found for name, found in faults.items() if found} == {}


@pytest.mark.parametrize("command", RECORD["commands"])
def test_a_command_keeps_its_flags_and_needs_no_new_one(command):
    today, released = surface.commands()[command], RECORD["commands"][command]
    assert {flag: today.get(flag) for flag in released} == released
    assert [flag for flag in today if flag not in released and today[flag]["required"]] == []


@pytest.mark.parametrize(("command", "own_route"), [("serve", ""), ("lab", "lab")])
def test_a_server_keeps_its_routes(command, own_route, tmp_path):
    with running([command], tmp_path, {"JUPYTER_TOKEN": "test"}) as server:
        web = requests.Session()
        web.trust_env, web.params = False, {"token": "test"}
        assert web.get(f"{server.address}/{own_route}").status_code == 200
        links = re.findall(r'/voila/render/([^"?]+)', web.get(f"{server.address}/voila/tree").text)
        assert set(RECORD["notebooks"]) <= set(links)
        page = web.get(f"{server.address}/voila/render/06_edit_distance.ipynb?theme=dark")
        assert 'data-jp-theme-light="false"' in page.text
        web.close()


def answered(call):
    answer = RECORD["answers"][call[1]]
    if "value" in answer:
        return f"exercises.check({call[1]!r}, {answer['value']!r})"
    return f"{answer['source']}\nexercises.check({call[1]!r}, {answer['function']})"


@pytest.mark.slow
def test_a_learners_copies_still_run_and_the_old_answers_get_full_marks(tmp_path, capsys):
    today, expected = surface.notebooks(), ["notebook,exercise,result,detail"]
    for name, book in RECORD["notebooks"].items():
        # nbval runs today's cells, so the lesson is run here only once it differs from them.
        is_current = book["code"] == today[name]["code"]
        code = [cell for cell in book["code"] if not is_current or CHECK.search(cell)]
        code = [IMPORTS, *(CHECK.sub(answered, cell) for cell in code)]
        # A cell that fails ends the kernel, and so fails the test.
        guard = "get_ipython().set_custom_exc((Exception,), lambda *_, **k: os._exit(1))"
        cells = map(nbformat.v4.new_code_cell, [f"import os\n{guard}", *code])
        copy = nbformat.v4.new_notebook(cells=list(cells), metadata=book["metadata"])
        nbformat.write(copy, tmp_path / name)
        asked = [call[1] for cell in book["code"] for call in CHECK.finditer(cell)]
        expected += [f"{tmp_path / name},{exercise},passed," for exercise in asked]
    assert len(expected) == 1 + len(RECORD["answers"])
    assert main(["check", str(tmp_path), "--csv"]) == 0
    assert capsys.readouterr().out.splitlines() == expected
