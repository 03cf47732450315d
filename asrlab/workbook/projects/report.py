"""What a marking kernel says about a learner's file."""

from pathlib import Path
from typing import Any

from IPython.core.interactiveshell import InteractiveShell

from asrlab.errors import AsrlabError
from asrlab.workbook.projects.assembly import assemble
from asrlab.workbook.projects.open_challenge import attempt

MIME = "application/vnd.asrlab.recognizer+json"


def report(path: str, speakers: str) -> None:
    """Send out the verdicts, or the score on some speakers."""
    found: dict[str, Any]
    try:
        if speakers:
            made, _ = attempt(Path(path), speakers, "", lambda *_: None)
            found = {**made._asdict(), "wer": made.errors / made.words}
        else:
            verdicts = assemble(Path(path)).verdicts
            found = {name: (one.right, one.text) for name, one in verdicts.items()}
    except AsrlabError as error:
        found = {"trouble": str(error).replace(path, Path(path).name)}
    InteractiveShell.instance().display_pub.publish({MIME: found})
