"""How Moodle, Blackboard, Brightspace and Canvas put a sender into the names of a download.

Each system's function takes the entries of one folder, and gives the sender of those that fit it.
docs/formats.md has an example of each form, and says where the forms are from.
"""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from asrlab._support.files import read_lines
from asrlab.errors import AsrlabError
from asrlab.workbook.classroom.doubts import FILES, ONE, Doubt, is_named
from asrlab.workbook.classroom.entries import Entry, repeat_an_exercise, starts_with_title

MOODLE = re.compile(r"(?P<label>(?P<name>.+?)(_(?P<number>\d+))?)_assignsubmission_")
# The word before the date is "attempt" in English.
BLACKBOARD = re.compile(r"(?P<head>.+?_.+?)_[^\W\d_]+_\d{4}(-\d\d){5}(?P<rest>_.*|\.txt|)$")
BRIGHTSPACE = re.compile(r"(?P<number>\d+-\d+) - (?P<name>.+?) - ")
CANVAS_QUIZ = re.compile(r"(?P<name>.*?)(?P<number>\d+)_question_\d+_\d+_")
CANVAS_ANONYMOUS = re.compile(r"(LATE_)?(?P<label>anon_[A-Za-z0-9]{5})_(\d+_|(text|link)\.html)")
CANVAS = re.compile(
    r"(?P<name>.*?)_(LATE_)?(?P<number>[1-9]\d*)_(?=[1-9]\d*_|(text|link)\.html)", re.IGNORECASE
)
LARGEST_RECEIPT = 1_000_000  # bytes


class Sender(NamedTuple):
    """`label` is the learner's name in the gradebook, and tells them from every other.

    `keys` are what a class list may know them by, with the most certain first. `number` is the
    system's own, where the label has one.
    """

    label: str
    keys: tuple[str, ...]
    number: str = ""
    is_anonymous: bool = False


class Reading(NamedTuple):
    """What kind of download it is, and the entries that are somebody's."""

    layout: str
    owned: list[tuple[Sender, Entry]]


def _moodle(entries: Sequence[Entry]) -> dict[str, Sender]:
    """The number is that of a participant in this assignment, or of a group."""
    senders = {}
    for entry in entries:
        if found := MOODLE.match(entry.name):
            label, name = found["label"], found["name"]
            senders[entry.name] = Sender(
                label, (label, name), found["number"] or "", name == "Participant"
            )
    return senders


def _blackboard(entries: Sequence[Entry]) -> dict[str, Sender]:
    """A name starts with the assignment's title and the user name, and both may hold a "_"."""
    fitting = [(entry, found) for entry in entries if (found := BLACKBOARD.match(entry.name))]
    heads = {found["head"] for _, found in fitting}
    titles = {
        title
        for entry, found in fitting
        if found["rest"] == ".txt" and (title := _title_on_receipt(entry, found["head"]))
    }
    shared = os.path.commonprefix(list(heads))  # noqa: RUF071 (These are not paths.)
    has_receipts = bool(titles)
    titles = titles or {shared[: shared.rfind("_") + 1]}
    senders = {}
    for entry, found in fitting:
        head = found["head"]
        title = max((one for one in titles if head.startswith(one)), key=len, default="")
        # Without a receipt, the title may have taken the start that all user names share.
        longer = [] if has_receipts else [head[mark.end() :] for mark in re.finditer("_", title)]
        user = head.removeprefix(title)
        senders[entry.name] = Sender(user, tuple(longer) or (user,))
    return senders


def _title_on_receipt(receipt: Entry, head: str) -> str:
    """Each attempt comes with a text file, whose first line ends in "(user name)"."""
    with suppress(AsrlabError, IndexError, OSError):
        (file,) = receipt.files[:1]
        if not file.trouble and file.path.stat().st_size < LARGEST_RECEIPT:
            _, first_line = read_lines(file.path)[0]
            user = first_line.strip().rpartition("(")[2].removesuffix(")")
            return head.removesuffix(user) if head.endswith(f"_{user}") else ""
    return ""


def _brightspace(entries: Sequence[Entry]) -> dict[str, Sender]:
    """A group's name stands where a student's would, and the member who sent it comes after."""
    return {
        entry.name: Sender(f"{found['name']}_{found['number']}", (found["name"],), found["number"])
        for entry in entries
        if (found := BRIGHTSPACE.match(entry.name))
    }


def _canvas(entries: Sequence[Entry]) -> dict[str, Sender]:
    senders = {}
    for entry in entries:
        found = CANVAS_QUIZ.match(entry.name) or CANVAS.match(entry.name)
        if hidden := CANVAS_ANONYMOUS.match(entry.name):
            senders[entry.name] = Sender(hidden["label"], (), is_anonymous=True)
        # In "anna_7_10_hmm_beer_jugs.ipynb", the 10 is a chapter's number, and not a file's.
        elif found and not starts_with_title(entry.name[found.end("number") + 1 :]):
            label = f"{found['name']}_{found['number']}"
            senders[entry.name] = Sender(
                label, (label, *found.group("name", "number")), found["number"]
            )
    return senders


# Where a name fits two, the earlier is the more particular.
SYSTEMS: dict[str, Callable[[Sequence[Entry]], dict[str, Sender]]] = {
    "Moodle": _moodle,
    "Blackboard": _blackboard,
    "Brightspace": _brightspace,
    "Canvas": _canvas,
}


def read_by_system(entries: Sequence[Entry], *, may_doubt: bool = True) -> Reading | None:
    """By the system that fits the most names, if any does. It must fit most of the work."""
    fits = {system: senders_of(entries) for system, senders_of in SYSTEMS.items()}
    system = max(fits, key=lambda name: len(fits[name]))
    owned = [(fits[system][entry.name], entry) for entry in entries if entry.name in fits[system]]
    if not any(entry.has_work for _, entry in owned):
        return None
    unfitting = [entry for entry in entries if entry.has_work and entry.name not in fits[system]]
    named = list(filter(is_named, unfitting))
    foreign = [entry for entry in unfitting if any(entry.name in one for one in fits.values())]
    example = owned[0][1].name
    if may_doubt and (foreign or len(named) >= len(owned)):
        raise Doubt(
            f"{example} is named as in a download from {system}, but "
            f"{(foreign or named)[0].name} is not.",
            "a command for each download",
            "--layout folders or --layout files, if no system named them",
        )
    if may_doubt and system == "Canvas" and _only_looks_like_canvas(owned):
        raise Doubt(f"{example} and the rest may be from Canvas, or only look so.", ONE, FILES)
    return Reading(f"a download from {system}", owned)


def _only_looks_like_canvas(owned: Sequence[tuple[Sender, Entry]]) -> bool:
    """Names such as "cs_101_1001_hw" fit Canvas too. They give one name, which repeats its work."""
    if len({sender.label.removesuffix(sender.number) for sender, _ in owned}) > 1:
        return False
    copies: dict[str, list[tuple[str, Entry]]] = {}
    for sender, entry in owned:
        copies.setdefault(sender.label, []).append((entry.stem, entry))
    return any(map(repeat_an_exercise, copies.values()))
