"""Time `asrlab check` on classes of two sizes, with every output on.

python -m benchmarks.marking
"""

import io
import json
import random
import time
import zipfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

from asrlab.cli import main
from asrlab.workbook.lessons.catalogue import EXERCISES

SIZES = (200, 2000)
EXERCISES_ANSWERED = ("edit-by-hand", "edit-predict", "word-error-rate")


def write_class(folder: Path, students: int) -> None:
    """A download from Canvas and its class list. A third of the typed answers are wrong."""
    dice = random.Random(0)
    roster = ["Student,ID,SIS Login ID"]
    with zipfile.ZipFile(folder / "class.zip", "w") as packed:
        for number in range(1, students + 1):
            answers = {name: EXERCISES[name].model_answer for name in EXERCISES_ANSWERED}
            answers["edit-predict"] = dice.choice(["4", "4", "10"])
            entries = {name: {"answer": answer} for name, answer in answers.items()}
            saved = {"format": "asrlab answers", "version": 1, "answers": entries}
            name = f"student_{number}_{number}_asrlab-answers.json"
            packed.writestr(name, json.dumps(saved | {"learner": f"s{number}"}))
            roster.append(f"Student,{number},s{number}")
    (folder / "roster.csv").write_text("\n".join(roster))


def seconds_to_mark(students: int) -> float:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_class(folder, students)
        files = {"roster": "roster.csv", "output": "m.csv", "gradebook": "g.csv", "feedback": "f"}
        options = [f"--{option}={folder / name}" for option, name in files.items()]
        start = time.perf_counter()
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as said:
            status = main(["check", str(folder / "class.zip"), "--csv", *options])
        seconds = time.perf_counter() - start
        if status != 0 or len(list((folder / "f").iterdir())) != students:
            raise SystemExit(f"The class was not marked whole:\n{said.getvalue()}")
        return seconds


if __name__ == "__main__":
    seconds_to_mark(5)  # The imports are not timed.
    small, large = map(seconds_to_mark, SIZES)
    print(f"{SIZES[0]} files: {small:.2f} s. {SIZES[1]} files: {large:.2f} s.")
    print(f"{SIZES[1] / SIZES[0]:g} times the files take {large / small:.1f} times as long.")
