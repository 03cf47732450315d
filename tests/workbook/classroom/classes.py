"""Make downloads whose true marks are known, and read what `asrlab check` makes of them."""

import csv
import io
import json
import zipfile

from asrlab.cli import main
from asrlab.workbook.lessons.catalogue import EXERCISES

SIX, SEVEN = "06_edit_distance.ipynb", "07_dtw_applet.ipynb"
TYPED = ("edit-by-hand", "edit-predict", "word-error-rate")


def saved(right=TYPED, **more):
    """Chapter 06's answers, of which these are right."""
    answers = {name: {"answer": ""} for name in TYPED}
    answers |= {name: {"answer": EXERCISES[name].model_answer} for name in right}
    return {"format": "asrlab answers", "version": 1, "answers": answers, **more}


def answers(right=TYPED, **more):
    return json.dumps(saved(right, **more))


def notebook(*cells, **metadata):
    code = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    listed = [{**code, "source": source} for source in ["from asrlab import exercises", *cells]]
    metadata = {"title": "Homework", **metadata}
    return json.dumps({"cells": listed, "metadata": metadata, "nbformat": 4, "nbformat_minor": 4})


def typed_notebook(right=TYPED, **more):
    cells = [f"exercises.check({name!r})" for name in TYPED]
    return notebook(*cells, asrlab_answers=saved(right, **more))


def scoring(name, points):
    """A file of the kind that its name says, with this many right answers."""
    if name.endswith(".ipynb"):
        return typed_notebook(TYPED[:points])
    return answers(TYPED[:points]) if name.endswith(".json") else "something else"


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        for name, text in files.items():
            packed.writestr(name, text)
    return content.getvalue()


def unpacked(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode() if isinstance(text, str) else text)
    return folder


def table(path):
    return list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig"))))


def gradebook(folder, files, *options):
    """Its rows, or None if the command refused."""
    (folder / "class.zip").write_bytes(zipped(files))
    book = folder / "book.csv"
    book.unlink(missing_ok=True)
    status = main(["check", str(folder / "class.zip"), f"--gradebook={book}", *map(str, options)])
    assert book.exists() or status == 1
    return table(book) if book.exists() else None


def totals(folder, points, *options):
    """Each learner's total, for files with these names and these points."""
    rows = gradebook(folder, {name: scoring(name, n) for name, n in points.items()}, *options)
    return rows and {row["learner"]: int(row["total"]) for row in rows}
