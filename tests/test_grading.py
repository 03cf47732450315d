import csv
import inspect
import io

import nbformat
import psutil
import pytest

from asrlab.cli import main
from asrlab.cli.chapters import chapters
from asrlab.exercises.edit_distance import edit_grid

START = "from asrlab import exercises"
RIGHT = 'exercises.check("edit-predict", 4)'


def write(path, *cells, title=None):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code in cells])
    notebook.metadata.update(title=title or "", kernelspec={"name": "other", "display_name": "?"})
    path.parent.mkdir(exist_ok=True)
    nbformat.write(notebook, path)


def rows(text):
    return [list(row.values()) for row in csv.DictReader(io.StringIO(text))]


def test_a_chapter_as_a_learner_hands_it_in(tmp_path, capsys):
    notebook, path = nbformat.read(chapters()[6].path, 4), tmp_path / "devoir 6.ipynb"
    solution = inspect.getsource(edit_grid).replace(" -> Floats", "")
    for cell in notebook.cells:
        cell.source = cell.source.replace('"edit-predict")', '"edit-predict", "10")')
        if "def edit_grid" in cell.source:
            cell.source = f'import numpy as np\n{solution}\nexercises.check("edit-code", edit_grid)'
    notebook.cells = [cell for cell in notebook.cells if "word-error-rate" not in cell.source]
    nbformat.write(notebook, path)
    before = path.read_bytes()
    assert main(["check", str(path)]) == 0
    heading, *lines = capsys.readouterr().out.strip().splitlines()
    assert heading == f"{path}: 1 of 4 passed."
    assert [" ".join(line.split()[:7]) for line in lines] == [
        "edit-by-hand unanswered The call gives no answer.",
        "edit-predict wrong That is the cost of",
        "word-error-rate not run The notebook does not",
        "edit-code passed",
    ]
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


def test_no_broken_notebook_stops_the_rest(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    later = 'exercises.check("word-error-rate", 60)'
    endless = "import os\nos.mkdir(f'pid {os.getpid()}')\nwhile True: print('x' * 999)"
    write(tmp_path / "a-endless.ipynb", START, RIGHT, endless, later)
    write(tmp_path / "b-crash.ipynb", START, "import os; os._exit(1)", RIGHT)
    (tmp_path / "c-cut.ipynb").write_text('{"cells": [')
    (tmp_path / "d-other.ipynb").write_text("[1, 2]")
    noisy = "import os; os.system('echo noise'); input()"
    write(tmp_path / "e-errors.ipynb", START, noisy, f"def f(:\n{later}", f"kept = {RIGHT}")
    write(tmp_path / ".ipynb_checkpoints" / "old.ipynb", START, RIGHT)
    assert main(["check", ".", "missing.ipynb", "--csv", "--timeout", "12"]) == 1
    printed = capsys.readouterr()
    expected = [
        ("a-endless.ipynb", "edit-predict", "passed", ""),
        ("a-endless.ipynb", "word-error-rate", "not run", "time limit of 12 s"),
        ("b-crash.ipynb", "edit-predict", "not run", "process ended"),
        ("c-cut.ipynb", "", "not run", "not a whole notebook"),
        ("d-other.ipynb", "", "not run", "not a whole notebook"),
        ("e-errors.ipynb", "word-error-rate", "not run", "SyntaxError"),
        ("e-errors.ipynb", "edit-predict", "passed", ""),
        ("missing.ipynb", "", "not run", "Cannot read"),
    ]
    for row, (*known, detail) in zip(rows(printed.out), expected, strict=True):
        assert row[:3] == known
        assert detail in row[3]
    assert len(printed.err.splitlines()) == 5
    (folder,) = tmp_path.glob("pid *")
    assert not psutil.pid_exists(int(folder.name.split()[1]))


def test_names_and_messages_stay_text_and_no_file_is_overwritten(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shout = "def f(*_): raise ValueError('a,\"b\"\\n\\x1b[2J')\nexercises.check('edit-code', f)"
    write(
        tmp_path / "=SUM(1) élève.ipynb", START, 'exercises.check("edit-predict", 2)', RIGHT, shout
    )
    assert main(["check", "*.ipynb", "--output", "marks.csv"]) == 0
    assert "\x1b" not in capsys.readouterr().out
    saved = (tmp_path / "marks.csv").read_bytes()
    last_counts, failing = rows(saved.decode("utf-8-sig"))
    assert last_counts == ["'=SUM(1) élève.ipynb", "edit-predict", "passed", ""]
    assert failing[3].endswith('ValueError: a,"b" [2J')
    assert main(["check", "*.ipynb", "--output", "marks.csv"]) == 1
    assert "Name a new file" in capsys.readouterr().err
    assert (tmp_path / "marks.csv").read_bytes() == saved


def test_no_learner_is_missed_and_the_last_answer_counts(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    blank, rate = 'exercises.check("edit-predict")', 'exercises.check("word-error-rate", {})'
    write(tmp_path / "a" / "WORK.IPYNB", START, f"%%capture\n{RIGHT}", blank)
    typo = 'exercises.check("edit_code", 1)'
    write(tmp_path / "b" / "w.ipynb.json", START, rate.format(60), rate.format("sixty"), typo)
    for folder, name in [("c", "work.zip"), ("d", "work.pdf"), ("__MACOSX", "w.ipynb")]:
        (tmp_path / folder).mkdir()
        (tmp_path / folder / name).touch()
    assert main(["check", ".", "--csv"]) == 1
    expected = [
        ("a", "passed", ""),
        ("b", "not run", "NameError"),
        ("b", "not run", "There is no exercise 'edit_code'"),
        ("c", "not run", "Unpack it"),
        ("d", "not run", "no notebooks"),
    ]
    for row, (who, result, detail) in zip(rows(capsys.readouterr().out), expected, strict=True):
        assert (row[0][0], row[2]) == (who, result)
        assert detail in row[3]


def test_the_help_warns_that_it_runs_the_code(capsys):
    with pytest.raises(SystemExit):
        main(["check", "--help"])
    assert "runs the learners' code" in " ".join(capsys.readouterr().out.split())
