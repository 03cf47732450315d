"""Read the answers that were kept in a file or in a notebook. docs/formats.md has their format."""

import json
from typing import Any, NamedTuple

from asrlab.workbook.classroom.hand_in import Trouble
from asrlab.workbook.ui.panel.controls import LONGEST_TEXT

FORMAT, VERSION = "asrlab answers", 1
IN_NOTEBOOK = "asrlab_answers"


class Saved(NamedTuple):
    """Each answer by its exercise, and the name or ID that the learner gave, if any."""

    answers: dict[str, object]
    learner: str = ""


def read_saved(kept: Any, source: str) -> Saved:
    """From JSON or its text. A stored verdict is never read."""
    try:
        kept = json.loads(kept, object_pairs_hook=_once) if isinstance(kept, str) else kept
        if kept["format"] == FORMAT and kept["version"] > VERSION:
            raise Trouble(f"{source} are from a newer asrlab.", "Update asrlab, and try again.")
        answers = {name: as_typed(entry["answer"]) for name, entry in kept["answers"].items()}
        if (kept["format"], kept["version"]) == (FORMAT, VERSION):
            return Saved(answers, kept.get("learner", "")[:LONGEST_TEXT].strip())
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        pass
    raise Trouble(f"{source} are damaged, or were not saved by asrlab.", "Ask for them again.")


def _once(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(dict(pairs)) < len(pairs):
        raise ValueError
    return dict(pairs)


def as_typed(answer: object) -> object:
    """No more than a box could hold, since these are judged without a time limit."""
    if isinstance(answer, list):
        return [as_typed(part) for part in answer]
    if len(str(answer)) > LONGEST_TEXT:
        raise ValueError
    return answer
