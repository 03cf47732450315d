"""Find the files that a class handed in, inside folders and zip archives too."""

import os
import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path

from asrlab._support.files import expand_pattern
from asrlab.workbook.classroom.archives import Unpacker, without_twins
from asrlab.workbook.classroom.hand_in import LITTER, HandIn, Trouble

NOTEBOOK = re.compile(r"\.ipynb(\.\w+)?$", re.IGNORECASE)  # Browsers add .json or .txt.
NOTEBOOK_START = re.compile(rb'\s*{\s*"cells"\s*:')
ANSWERS = re.compile(r"asrlab.answers.*\.json", re.IGNORECASE)
ANSWERS_START = re.compile(rb'\W*"answers"\s*:|.*"format"\W+asrlab\W+answers', re.DOTALL)
RECOGNIZER = re.compile(r"my_recognizer.*\.py(\.txt)?$", re.IGNORECASE)
# Each kind of work is known by how it starts, or by its name.
KINDS = {
    "notebook": (NOTEBOOK_START, NOTEBOOK),
    "answers": (ANSWERS_START, ANSWERS),
    "recognizer": (re.compile(rb"\W*My speech recognizer"), RECOGNIZER),
}
# The reports of an earlier run are nobody's hand-in.
OUR_OWN = re.compile(
    rb'\A\W*notebook,exercise,|\blearner,(total,out_of|file),|"generator" content="asrlab"'
)


def find_hand_ins(names: Sequence[str], scratch: Path) -> tuple[list[HandIn], Path]:
    """Everything that the names lead to, and the folder that holds it all.

    Archives are unpacked into `scratch`, under names of our own, since theirs may be too long.
    """
    paths = [Path(one) for name in names for one in expand_pattern(os.path.expanduser(name))]
    tops = [HandIn(path, path, Path(os.path.abspath(path))) for path in paths]
    on_disk = {one.place: one for top in tops for one in _on_disk(top)}
    unpacker = Unpacker(scratch)
    listed = [inner for one in on_disk.values() for inner in unpacker.listed(one)]
    failures = unpacker.unpack_the_rest()
    found = [
        _with_kind(one._replace(trouble=failures.get(one.path, one.trouble))) for one in listed
    ]
    folders = [(top.place if os.path.isdir(top.path) else top.place.parent).parts for top in tops]
    shared = takewhile(lambda parts: len(set(parts)) == 1, zip(*folders, strict=False))
    return without_twins(list(filter(None, found))), Path(*(parts[0] for parts in shared))


def _on_disk(top: HandIn) -> Iterator[HandIn]:
    """A link is not followed: a student's could lead to any file of the marker's."""
    try:
        paths = sorted(top.path.iterdir()) if top.path.is_dir() else []
        paths = [path for path in paths if not LITTER.match(path.name)]
        if not paths:
            yield top
        for path in paths:
            inner = HandIn(path, path, top.place / path.name)
            if path.is_symlink() or not (path.is_dir() or path.is_file()):
                text = f"{path.name} is a link, and not a file or a folder."
                yield inner._replace(trouble=Trouble(text, "To mark it, name it in the command."))
            else:
                yield from _on_disk(inner)
    except OSError as error:
        yield top._replace(trouble=_cannot_read(top, error))


def _cannot_read(file: HandIn, error: OSError) -> Trouble:
    return Trouble(f"Cannot read {file.name.name}: {error.strerror}.", "Check the path.")


def _with_kind(file: HandIn) -> HandIn | None:
    """Nothing is given for a report of an earlier run."""
    if file.trouble or os.path.isdir(file.path):
        return file
    try:
        with file.path.open("rb") as content:
            head = content.read(500).replace(b"\0", b"")  # UTF-16 then reads as ASCII.
    except OSError as error:
        return file._replace(trouble=_cannot_read(file, error))
    if OUR_OWN.search(head):
        return None
    for kind, (start, name) in KINDS.items():
        if start.match(head) or name.search(file.name.name):
            return file._replace(kind=kind)
    return file
