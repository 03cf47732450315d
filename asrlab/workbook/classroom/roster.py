"""The class list: as Canvas, Blackboard, Moodle or Brightspace export it, or a student a line."""

import csv
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from asrlab._support.files import read_lines
from asrlab.errors import AsrlabError
from asrlab.workbook.classroom.entries import around_title, has_digit, words

FIRST_NAMES = ("first name", "given name", "forename")
LAST_NAMES = ("last name", "surname", "family name")
FULL_NAMES = ("student", "name", "full name", "student name", "learner")
IDS = (
    *("id", "sis user id", "sis login id", "integration id"),  # Canvas
    *("username", "student id"),  # Blackboard
    *("identifier", "id number", "email address"),  # Moodle
    *("orgdefinedid", "email"),  # Brightspace
    *("user id", "login", "login id", "student number"),
)
IN_FILE_NAMES = ("id", "identifier")  # Canvas and Moodle put this number after the name.
GROUPS = ("group", "group name")
LAST_COLUMN = "end-of-line indicator"  # Brightspace wants it there.
KEPT = (*FIRST_NAMES, *LAST_NAMES, *FULL_NAMES, *IDS, *GROUPS, "section", "root account")
# Canvas exports the first three as if they were students.
NO_STUDENTS = ("points possible", "student, test", "test student", "total")
MOST_LINES_ABOVE_TITLES = 5


def key(text: str) -> str:
    """
    >>> key("Lee, Anna") == key("leeanna"), key("s1_10") == key("s110")
    (True, False)
    """
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(words(text)))


def orders(name: str) -> set[str]:
    """The keys of a name, whichever of its words comes first."""
    parts = words(name)
    return {key(" ".join(parts[n:] + parts[:n])) for n in range(len(parts))}


class Student(NamedTuple):
    """`cells` are those of the columns that say who it is, by their titles."""

    label: str
    cells: dict[str, str]
    keys: frozenset[str]
    group: str = ""

    @property
    def identity(self) -> tuple[str, frozenset[str]]:
        return self.label, self.keys


class Roster:
    def __init__(self, students: Sequence[Student] = ()) -> None:
        self.students = list(students)
        self._by_key: dict[str, list[Student]] = {}
        self._by_group: dict[str, list[Student]] = {}
        for student in students:
            for one in student.keys:
                self._by_key.setdefault(one, []).append(student)
            self._by_group.setdefault(student.group, []).append(student)

    def called(self, name: str) -> list[Student]:
        """If several have these words for a name, their order decides."""
        students = self._by_key.get(key(name), [])
        if len(students) < 2:
            return students
        return [one for one in students if key(one.label) == key(name)] or students

    def in_group(self, name: str) -> list[Student]:
        return self._by_group.get(key(name), []) if key(name) else []

    def knows(self, name: str) -> bool:
        return bool(self.called(name))

    def id_in(self, stem: str) -> str:
        """The part of a name that is on the list, if there is one.

        A mere start counts only at a number, since "anna_maria" need not be Anna.
        """
        if not self.students:
            return ""
        parts = around_title(stem) or (stem,)
        cuts = [
            (parts[0][: m.start()], parts[0][m.end() :]) for m in re.finditer("[ _]+", parts[0])
        ]
        starts = [start for start, rest in reversed(cuts) if has_digit(start + rest[:1])]
        return next(filter(self.knows, [*parts, *starts]), "")


def read_roster(path: Path) -> Roster:
    lines = [line for _, line in read_lines(path)]
    students = _from_table(path, lines)
    if students is None:
        students = [_from_line(path, line) for line in lines if key(line)]
    if not students:
        raise AsrlabError(f"{path} lists no students. Export the class list again.")
    # A row that is there twice is one student, as when they are in two sections.
    return Roster(list({student.identity: student for student in students}.values()))


def _from_table(path: Path, lines: Sequence[str]) -> list[Student] | None:
    """Nothing is given if no line near the top has the title of a name or an ID."""
    for start in range(min(len(lines), MOST_LINES_ABOVE_TITLES + 1)):
        delimiter = max(",;\t", key=lines[start].count)
        try:
            titles, *rows = csv.reader(lines[start:], delimiter=delimiter)
        except csv.Error as error:
            raise AsrlabError(f"{path} is not a table: {error}. Export it again.") from None
        if len(titles) == 1:  # A comma in this one column is a part of a name.
            rows = [[", ".join(cell.strip() for cell in row)] for row in rows]
        if _columns(titles, (*FIRST_NAMES, *LAST_NAMES, *FULL_NAMES, *IDS)):
            return [one for row in rows if (one := _from_row(titles, row))]
    return None


def _columns(titles: Sequence[str], wanted: Sequence[str]) -> list[int]:
    keys = set(map(key, wanted))
    return [index for index, title in enumerate(titles) if key(title) in keys]


def _from_row(titles: Sequence[str], row: Sequence[str]) -> Student | None:
    cells = [cell.strip() for cell in row] + [""] * len(titles)

    def under(wanted: Sequence[str]) -> list[str]:
        return [cells[index] for index in _columns(titles, wanted) if cells[index]]

    first_names = under(FIRST_NAMES) or under(FULL_NAMES)[:1]  # "Name" may stand beside "Surname".
    names = [" ".join([*first_names, *under(LAST_NAMES)])]
    ids = under(IDS)
    label = next(filter(None, [*names, *ids]), "")
    if not key(label) or label.lower() in NO_STUDENTS:
        return None
    kept = {titles[index].strip(): cells[index] for index in _columns(titles, (*KEPT, LAST_COLUMN))}
    return Student(
        label,
        kept,
        frozenset(_keys(names, ids, under(IN_FILE_NAMES))),
        key(" ".join(under(GROUPS))),
    )


def _from_line(path: Path, line: str) -> Student:
    """A name, an ID, or one of each. "Lee, Anna" is a name."""
    cells = next(csv.reader([line.strip()], delimiter=max(",;\t", key=line.count)))
    cells = [cell.strip() for cell in cells if cell.strip()]
    if len(cells) > 3:
        raise AsrlabError(
            f"{path} has no column whose title is known. Call one of them Name, ID, Username or "
            "Email, or give a list with one student on each line."
        )
    ids = [cell for cell in cells if re.search(r"[\d@]", cell)]
    names = [cell for cell in cells if cell not in ids]
    # Of "alee, Anna Lee", each half is a key. Of "Lee, Anna", neither is.
    has_login = any(" " in name for name in names)
    keys = _keys([" ".join(names), *(names if has_login else [])], ids, ids)
    return Student(", ".join(cells), {}, frozenset(keys))


def _keys(names: Sequence[str], ids: Sequence[str], joined: Sequence[str]) -> Iterator[str]:
    """A name in either order, an ID, and a name that is `joined` to a number."""
    spellings = [order for name in names for order in orders(name)]
    logins = [key(one.partition("@")[0]) for one in ids]
    numbers = [found[0] for one in joined if (found := re.search(r"\d+$", one))]
    yield from spellings
    yield from filter(None, [*map(key, ids), *logins])
    yield from (key(f"{order} {number}") for order in spellings for number in numbers)
