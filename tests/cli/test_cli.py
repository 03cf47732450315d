import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import asrlab
from asrlab.cli import main
from asrlab.workbook.lessons.chapters import chapters, projects
from asrlab.workbook.site.lab import copy_missing_chapters


def test_the_learners_notebooks_are_never_overwritten(tmp_path):
    folder, names = tmp_path / "mes cahiers", [one.path.name for one in (*chapters(), *projects())]
    names.append("my_recognizer.py")
    assert copy_missing_chapters(folder) == names
    for mine in (names[0], names[-1]):
        (folder / mine).write_text("my work")
    (folder / names[1]).unlink()
    assert copy_missing_chapters(folder) == [names[1]]
    assert (folder / names[0]).read_text() == (folder / names[-1]).read_text() == "my work"
    assert sorted(path.name for path in folder.iterdir()) == sorted(names)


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


def test_kernels_find_a_data_folder_that_was_named_relatively(tmp_path, monkeypatch):
    seen = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ASRLAB_DATA", "corpora")
    monkeypatch.setattr(
        "asrlab.workbook.site.serve.serve", lambda *_: seen.append(os.environ["ASRLAB_DATA"])
    )
    assert main([]) == 0
    assert seen == [str(tmp_path / "corpora")]


def test_small_jobs_load_neither_numba_nor_anything_that_draws():
    script = (
        "import sys, asrlab; asrlab.corpora, asrlab.decoding; asrlab.matching.dtw([1, 2], [1, 3]);"
        "print(*{'numba', 'matplotlib', 'IPython', 'ipywidgets'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


def test_an_export_overwrites_no_page_that_is_not_its_own(tmp_path, capsys):
    (tmp_path / "index.html").write_text("my course")
    assert main(["export", str(tmp_path)]) == 1
    assert main(["export", str(tmp_path / "new"), "--chapters", "99"]) == 1
    mine, unknown = capsys.readouterr().err.splitlines()
    assert "asrlab did not write it" in mine
    assert "There is no chapter '99'" in unknown
    assert [path.read_text() for path in tmp_path.iterdir()] == ["my course"]


def test_a_changed_helper_is_compiled_afresh_and_outside_the_package(tmp_path):
    package = shutil.copytree(
        Path(asrlab.__file__).parent, tmp_path / "asrlab", ignore=lambda *_: ["__pycache__"]
    )
    (package / "models" / "loop.py").write_text(
        "from asrlab._support.jit import Loop\nfrom asrlab.models.step import step\n"
        "@Loop\ndef loop(): return step()"
    )
    script = "from asrlab.models.loop import loop; print(loop.compiled())"
    variables = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for value in ("1", "22"):
        helper = f"from asrlab._support.jit import helper\n@helper\ndef step(): return {value}"
        (package / "models" / "step.py").write_text(helper)
        said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=variables)
        assert said.decode().strip() == value
    assert list(package.rglob("*.nbi")) == []


def test_a_command_does_without_the_slow_parser_and_leaves_it_to_be_imported():
    program = (
        "import sys, importlib.util; from asrlab import cli; cli.main(['check', 'missing.ipynb']);"
        "from asrlab.workbook.site.patches.nbformat_import import SLOW_PARSER;"
        "assert 'jsonschema' in sys.modules and SLOW_PARSER not in sys.modules;"
        "assert importlib.util.find_spec(SLOW_PARSER)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
