"""When the names of loose files could be read in two ways."""

from asrlab.errors import AsrlabError
from asrlab.workbook.classroom.entries import (
    Entry,
    around_title,
    has_digit,
    id_in,
    most_copies,
    repeat_an_exercise,
    starts_with_title,
    words,
)

ONE = "--layout one, if it is all one student's"
FILES = "--layout files, if each name is another student's"
MOST_COPIES = 4  # More of one file are likelier to be a class's, saved into one folder.


class Doubt(AsrlabError):
    def __init__(self, readings: str, *remedies: str) -> None:
        super().__init__(f"{readings} To settle it, use {'; or '.join(remedies)}.")


def is_named(entry: Entry) -> bool:
    """Whether its name says more than which work it is, as a handout's does not."""
    return bool(id_in(entry.stem))


def is_one_students(work: list[Entry]) -> bool:
    """In a student's own folder, the files have the names that they came with, but for one."""
    named = [entry for entry in work if entry.holds and is_named(entry)]
    unnamed = [entry for entry in work if not is_named(entry)]
    if not unnamed or len(named) > 1 or any(around_title(entry.stem) for entry in named):
        return False
    if named:  # It may be a copy of one of the others, or another student's.
        rivals = [("", entry) for entry in unnamed] + [("named", named[0])]
    else:  # What follows the work's name may be "old" or "solved", but it may be "anna" or "ben".
        rivals = [(ending, entry) for entry in unnamed if (ending := _ending(entry.stem))]
    if repeat_an_exercise(rivals) or most_copies(unnamed) > MOST_COPIES:
        first, last = unnamed[0].name, (named or unnamed)[-1].name
        raise Doubt(f"{first} and {last} may be from one student, or from two.", ONE, FILES)
    return True


def _ending(stem: str) -> str:
    """In "hw_1" and "hw_2", even the number could be a student's."""
    _, ending = around_title(stem) or ("", "")
    return ending if starts_with_title(stem) else stem


def require_plain_ids(work: list[Entry]) -> None:
    """Where a name does not say where its ID ends, its first word may be all of it, or a part."""
    by_first_word: dict[tuple[str, ...], list[Entry]] = {}
    for entry in filter(is_named, work):
        by_first_word.setdefault(words(entry.stem)[:1], []).append(entry)
    for first_word, alike in by_first_word.items():
        stems = {entry.stem: entry for entry in alike if entry.holds}
        ids = {words(id_in(stem)) for stem in stems}
        if all(map(around_title, stems)):  # as in "s1_hw" beside "s1_final_hw"
            is_unclear = len(ids) > 1 and first_word in ids and has_digit(first_word[0])
        elif len(ids) == 1:  # One student seldom sends a chapter under two names,
            is_unclear = repeat_an_exercise(stems.items()) or len(by_first_word) == 1
        else:  # and two seldom send different chapters.
            is_unclear = not repeat_an_exercise(stems.items())
        if is_unclear and len(stems) > 1:
            first, second, *_ = (entry.name for entry in stems.values())
            raise Doubt(
                f"{first} and {second} may be from one student, or from two.",
                "--roster with the IDs of the class",
                "a folder for each student",
                FILES,
            )
