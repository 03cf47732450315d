"""Mark the file that a learner completes in the projects, and score it in the challenge."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from asrlab.classroom.grading import RESULTS, Limits, Mark, Marked
from asrlab.classroom.hand_ins import HandIn
from asrlab.classroom.reports import plain, save_csv
from asrlab.errors import AsrlabError
from asrlab.projects.attempts import read_attempts
from asrlab.projects.open_challenge import SPEAKERS
from asrlab.projects.report import MIME, report
from asrlab.site.kernel import new_kernel

RECORD = re.compile(r"my_attempts.*\.json", re.IGNORECASE)
COLUMNS = "learner,file,test_wer,development_wer,corpus,own_parts,attempts,test_attempts,notes"


def _in_kernel(hand_in: HandIn, limits: Limits, speakers: str = "") -> dict[str, Any]:
    """The learner's code gets a process of its own, which it may crash."""
    call = f"from {report.__module__} import report; report({str(hand_in.path)!r}, {speakers!r})"
    try:
        with new_kernel(hand_in.path.parent, limits.stop) as kernel:
            kernel.set_limits(limits.notebook, limits.notebook + 1)
            sent = [one.data[MIME] for one in kernel.outputs(call) if MIME in one.get("data", {})]
    except TimeoutError:
        raise AsrlabError(f"It was stopped at the time limit of {limits.notebook:g} s.") from None
    except AsrlabError as error:
        raise AsrlabError(str(error).replace("A cell", "It", 1)) from None
    if "trouble" in sent[-1]:
        raise AsrlabError(sent[-1]["trouble"])
    return dict(sent[-1])


def mark_recognizer(hand_in: HandIn, limits: Limits) -> Marked:
    verdicts = _in_kernel(hand_in, limits).items()
    marks = [Mark(name, RESULTS[right], "" if right else text) for name, (right, text) in verdicts]
    return Marked(hand_in.name, marks, is_notebook=False)


def challenge_row(learner: str, files: Sequence[HandIn], file: HandIn, limits: Limits) -> list[str]:
    """The scores are measured afresh. Only the counts of attempts are the learner's word."""
    scores, counts, notes = ["", "", "", ""], ["", ""], []
    try:
        development, test = (_in_kernel(file, limits, speakers) for speakers in SPEAKERS)
        rates = (f"{one['wer']:.4f}" for one in (test, development))
        scores = [*rates, test["corpus"], str(test["parts"])]
    except AsrlabError as error:
        notes.append(str(error))
    try:
        for record in (one for one in files if RECORD.search(one.name.name)):
            made = [one.speakers for one in read_attempts(record.path)]
            counts = [str(len(made)), str(made.count("test"))]
    except AsrlabError as error:
        notes.append(str(error))
    return [plain(learner), plain(str(file.name)), *scores, *counts, plain(" ".join(notes))]


def write_challenge(path: Path, rows: Sequence[list[str]]) -> None:
    """The fewest errors come first."""
    save_csv(path, [COLUMNS.split(","), *sorted(rows, key=lambda row: float(row[2] or "inf"))])
