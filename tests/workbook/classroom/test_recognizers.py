import shutil
import zipfile

import pytest

from asrlab.cli import main
from asrlab.workbook.lessons.chapters import projects
from asrlab.workbook.projects.tasks import TASKS
from tests.workbook.classroom.classes import table
from tests.workbook.projects.files import REFERENCE, looped, written
from tests.workbook.projects.test_trials import STORED

pytestmark = pytest.mark.slow


def test_a_learner_gets_a_line_for_each_task(tmp_path, capsys):
    endless = looped("word_backtrace").replace("last = links[last][1]", "pass")
    path = written(tmp_path, looped("dct"), looped("prune").replace("> beam", ">= beam"), endless)
    assert main(["check", str(path)]) == 0
    heading, *lines = capsys.readouterr().out.strip().splitlines()
    results = {line.split()[0]: line.split(None, 1)[1] for line in lines}
    assert heading.endswith("1 of 27 passed.") and list(results) == list(TASKS)
    assert results["dct"] == "passed" and results["deltas"].startswith("unanswered")
    assert results["prune"].startswith("wrong") and "`beam` behind stays" in results["prune"]
    assert "endless loop" in results["word_backtrace"]


def test_a_class_gets_its_gradebook_and_the_table_of_the_challenge(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("ASRLAB_DATA", str(tmp_path / "no corpora"))
    finished = REFERENCE.read_text("utf-8")
    files = {
        "ada_1001_2001_my_recognizer.py": finished + "\nPENALTY = 5000",
        "ada_1001_2002_my_attempts.json": STORED.read_text("utf-8"),
        f"ada_1001_2003_{projects()[0].path.name}": projects()[0].path.read_text("utf-8"),
        "ben_1002_2004_mine.py": finished,
        "cy_1003_2005_my_recognizer-1.py": "def dct(:",
        "di_1004_2006_first.ipynb": projects()[0].path.read_text("utf-8"),
        "ed_1005_2007_my_recognizer.py": "import os\nos._exit(0)",
    }
    with zipfile.ZipFile(packed := tmp_path / "class.zip", "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    grades, results, pages = (tmp_path / name for name in ("grades.csv", "results.csv", "pages"))
    options = ["--gradebook", grades, "--challenge", results, "--feedback", pages]
    assert main(["check", str(packed), *map(str, options)]) == 1
    ada, ben, cy, di, ed = table(grades)
    assert [(one["total"], one["out_of"], one["notes"]) for one in (ada, ben)] == [
        ("27", "27", "")
    ] * 2
    assert "cannot read line 1" in cy["notes"] and "marked from my_recognizer.py" in di["notes"]
    assert "its Python process ended" in ed["notes"] and len(list(pages.iterdir())) == 5

    best, silent, *failed = table(results)
    assert [one["learner"] for one in (best, silent, *failed)] == [
        "ben_1002",
        "ada_1001",
        "cy_1003",
        "ed_1005",
    ]
    assert float(best["test_wer"]) < float(silent["test_wer"]) == 1
    assert (best["corpus"], best["own_parts"], best["attempts"]) == ("synthetic", "27", "")
    assert (silent["attempts"], silent["test_attempts"]) == ("1", "0")
    assert all(one["notes"] and not one["test_wer"] for one in failed)
    assert "cannot read line 1" in capsys.readouterr().err


def test_a_learners_whole_folder_is_one_learner_whose_projects_are_not_run(tmp_path, capsys):
    for one in projects():
        shutil.copy(one.path, tmp_path)
    written(tmp_path, looped("dct"))
    assert main(["check", str(tmp_path), "--csv"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 1 + len(TASKS)
