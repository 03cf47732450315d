import os
import subprocess
import sys
from unittest.mock import patch

import pytest
import requests

from asrlab.cli import main
from asrlab.cli.chapters import chapters
from asrlab.cli.lab import copy_missing_chapters
from asrlab.cli.serve import configuration
from tools.browser import running


@pytest.fixture(autouse=True)
def own_environment():
    with patch.dict(os.environ):  # `main` sets variables for the kernels.
        yield


def test_the_learners_notebooks_are_never_overwritten(tmp_path):
    folder, names = tmp_path / "mes cahiers", [chapter.path.name for chapter in chapters()]
    assert copy_missing_chapters(folder) == names
    (folder / names[0]).write_text("my work")
    (folder / names[1]).unlink()
    assert copy_missing_chapters(folder) == [names[1]]
    assert (folder / names[0]).read_text() == "my work"
    assert sorted(path.name for path in folder.iterdir()) == names


def test_a_folder_that_cannot_be_made_is_one_line(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["lab", str(tmp_path / "file")]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "Cannot make the folder" in line


@pytest.mark.parametrize("port", ["0", "70000", "http"])
def test_a_bad_port_is_refused(port, capsys):
    with pytest.raises(SystemExit):
        main(["--port", port])
    assert "is not a port" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("ip", "token"), [("127.0.0.1", False), ("::1", False), ("0.0.0.0", True), ("", True)]
)
def test_only_loopback_goes_without_a_token(ip, token):
    assert configuration(ip, None, False).Voila.auto_token is token


def test_kernels_find_a_data_folder_that_was_named_relatively(tmp_path, monkeypatch):
    seen = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ASRLAB_DATA", "corpora")
    monkeypatch.setattr("asrlab.cli.serve.serve", lambda *_: seen.append(os.environ["ASRLAB_DATA"]))
    assert main([]) == 0
    assert seen == [str(tmp_path / "corpora")]


def test_the_server_answers_only_to_a_local_name(tmp_path):
    with running([], tmp_path) as address, requests.Session() as session:
        session.trust_env = False
        assert all(chapter.title in session.get(address).text for chapter in chapters())
        assert session.get(address, headers={"Host": "elsewhere.invalid"}).status_code == 403
        assert session.get(f"{address}/voila/render/missing.ipynb").status_code == 404


def test_small_jobs_load_neither_numba_nor_anything_that_draws():
    script = (
        "import sys, asrlab; asrlab.corpora, asrlab.decoding; asrlab.matching.dtw([1, 2], [1, 3]);"
        "print(*{'numba', 'matplotlib', 'IPython', 'ipywidgets'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""
