"""The class list, and what was set."""

import pytest

from asrlab.cli import main
from tests.workbook.classroom.classes import (
    TYPED,
    answers,
    gradebook,
    notebook,
    scoring,
    table,
    totals,
)

WHEN = "attempt_2026-10-01-12-00-00"
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,HW 1 (55),Current Score
    Points Possible,,,,,3.00,(read only)
"Lee, Anna",101,102,alee,A,2.00,70
"Lee, Anna",102,S8,alee2,A,,
"Roy, Zoé",103,S9,zroy,B,,
"Student, Test",999,,x,A,,
"""
BLACKBOARD = """"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Last Access"\t"HW |7"
"Lee"\t"Anna"\t"anna_lee"\t"1"\t"2026-10-01"\t""
"Lee"\t"Ben"\t"ben_lee"\t"2"\t""\t""
"Lee"\t"Cy"\t"lee"\t"3"\t""\t""
"""
WORKSHEET = """Identifier,"Full name","Email address",Status,Grade
"Participant 71","Anna Lee",a@example.org,Submitted,
"Participant 72","Anna Lee",b@example.org,Submitted,
"Participant 73","Zoé Roy",z@example.org,"No submission",
"""
MOODLE = """First name;Last name;ID number;Email address;Course total (Real)
Anna;Lee;s1;a@example.org;-
Zoé;Roy;s2;z@example.org;-
Cy;Lee;s3;c@example.org;-
"""
BRIGHTSPACE = """OrgDefinedId,Username,Last Name,First Name,HW Points Grade,End-of-Line Indicator
#001,#alee,Lee,Anna,,#
#002,#zroy,Roy,Zoé,,#
#003,#clee,Lee,Cy,,#
"""
# The list, the files of its first two students, and the columns that the gradebook starts with.
CLASSES = {
    "Canvas": (
        CANVAS,
        ["leeanna_101_91_a.json", "leeanna_LATE_102_92_a.json"],
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"],
    ),
    "Blackboard": (
        BLACKBOARD,
        [f"HW_1_anna_lee_{WHEN}_a.json", f"HW_1_ben_lee_{WHEN}_a.json"],
        ["Last Name", "First Name", "Username", "Student ID"],
    ),
    "Moodle's worksheet": (
        WORKSHEET,
        ["Anna Lee_71_assignsubmission_file/a.json", "Participant_72_assignsubmission_file/a.json"],
        ["Identifier", "Full name", "Email address"],
    ),
    "Moodle's grades": (
        MOODLE,
        ["Anna Lee_71_assignsubmission_file/a.json", "Zoé Roy_72_assignsubmission_file/a.json"],
        ["First name", "Last name", "ID number", "Email address"],
    ),
    "Brightspace": (
        BRIGHTSPACE,
        ["11-900 - Anna Lee - Oct 1, 2026 100 PM/a.json", "12-900 - Roy, Zoe - Oct 1/a.json"],
        ["OrgDefinedId", "Username", "Last Name", "First Name"],
    ),
    "IDs": ("s1\ns110\ns3\n", ["s1_10_hmm_beer_jugs.json", "06_edit_distance_s110.json"], []),
    "names": ("Lee, Anna\nKim, Anna\nLee, Cy", ["anna_lee_hw.json", "Anna Kim/a.json"], []),
    "IDs with names": ("s1, Anna Lee\ns2, Ben\ns3, Cy", ["anna lee/a.json", "s2/a.json"], []),
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("system", CLASSES)
def test_every_student_on_the_list_gets_a_row_with_its_columns(system, encoding, tmp_path):
    listed, names, columns = CLASSES[system]
    (roster := tmp_path / "roster.csv").write_text(listed, encoding, newline="\r\n")
    files = {name: scoring(name, points) for points, name in enumerate(names, 1)}
    rows = gradebook(tmp_path, files, "--roster", roster)
    assert [(row["total"], row["notes"]) for row in rows] == [
        ("1", ""),
        ("2", ""),
        ("0", "Nothing was handed in."),
    ]
    last = ["End-of-Line Indicator"] if system == "Brightspace" else []
    assert list(rows[0]) == [*columns, "learner", "total", "out_of", "notes", *TYPED, *last]
    assert all(row[column] in listed for row in rows for column in columns + last)


def test_work_that_the_list_cannot_place_keeps_a_row_of_its_own(tmp_path, capsys):
    (roster := tmp_path / "roster.txt").write_text("Name,ID\nAnna Lee,1\nAnna Lee,2\nBen Kim,3\n")
    senders = ["11-9 - Anna Lee", "12-9 - Ben Kim", "13-9 - Ben Kim", "14-9 - Cy Roy"]
    files = {f"{sender} - Oct 1/a.json": answers() for sender in senders}
    rows = gradebook(tmp_path, files, "--roster", roster)
    assert [row["total"] for row in rows] == ["0"] * 3 + ["3"] * 4
    reasons = [
        "2 students on the class list",
        "Another sender",
        "Another sender",
        "not on the class",
    ]
    assert all(reason in row["notes"] for reason, row in zip(reasons, rows[3:], strict=True))
    assert "Cy Roy_14-9: This sender is not on the class list." in capsys.readouterr().err


@pytest.mark.parametrize(
    ("listed", "points", "expected"),
    [
        (
            "lee\nbroy",
            {f"HW 1_anna_lee_{WHEN}_a.json": 3, f"HW 1_broy_{WHEN}_a.json": 1},
            {"lee": 0, "broy": 1, "anna_lee": 3},
        ),
        ("anna", {"anna.json": 1, "anna_maria.json": 3}, {"anna": 1, "anna_maria": 3}),
        ("Number,Username\n1,s1", {"s1_hw.json": 1, "1_solution.json": 3}, {"s1": 1, "1": 3}),
        ("Wei Li\nLi Wei", {"Wei Li/a.json": 1, "Li Wei/a.json": 2}, {"Wei Li": 1, "Li Wei": 2}),
        ("s1\ns2", {"s1_hw.json": 1, "s1_final_hw.json": 3}, {"s1": 3, "s2": 0}),
        ("1001\n1002", {"hw_1001.json": 3, "hw_1002.json": 1}, {"1001": 3, "1002": 1}),
        ("ID\n1001\nben", {"1001 Anna Lee/a.json": 1, "ben_hw/a.json": 2}, {"1001": 1, "ben": 2}),
        (
            "Name,Surname\nAnna,Lee\nAnna,Roy",
            {"anna_lee.json": 1, "roy_anna.json": 2},
            {"Anna Lee": 1, "Anna Roy": 2},
        ),
        (
            "ID,Group\n1,2\n2,1",
            {"1/a.json": 1, "2/a.json": 2},
            None,
        ),
    ],
)
def test_no_mark_lands_on_another_student(listed, points, expected, tmp_path):
    (roster := tmp_path / "roster.csv").write_text(listed)
    if expected:
        assert totals(tmp_path, points, "--roster", roster) == expected
    else:  # The folders could be students or groups.
        rows = gradebook(
            tmp_path, {n: scoring(n, p) for n, p in points.items()}, "--roster", roster
        )
        assert [row["total"] for row in rows] == ["0", "0", "1", "2"]
        assert "A student and a group" in rows[-1]["notes"]


def test_a_folder_for_each_week_gives_one_row_for_each_listed_student(tmp_path):
    (roster := tmp_path / "roster.csv").write_text("s1\ns2")
    points = {"06/s1.json": 1, "06/s2.json": 2, "07/s1.json": 3, "07/s2.json": 0}
    assert totals(tmp_path, points, "--roster", roster, "--layout=groups") == {"s1": 3, "s2": 2}


def test_a_groups_work_counts_for_its_members_and_its_number_is_no_participants(tmp_path):
    listed = "Identifier,Full name,Group\nParticipant 7,Al B,Red\nParticipant 8,Cy D,Blue\n"
    (roster := tmp_path / "roster.csv").write_text(f"{listed}Participant 9,Ed F,Blue\n")
    rows = gradebook(
        tmp_path, {"Blue_7_assignsubmission_file/a.json": answers()}, "--roster", roster
    )
    assert [row["total"] for row in rows] == ["0", "3", "3"]


@pytest.mark.parametrize(
    ("listed", "says"), [("\n", "lists no students"), ("Vorname,Nachname,Matrikel,Mail", "title")]
)
def test_a_list_that_cannot_be_understood_is_refused(listed, says, tmp_path, capsys):
    (roster := tmp_path / "roster.csv").write_text(listed)
    assert gradebook(tmp_path, {"s1.json": answers()}, "--roster", roster) is None
    assert says in capsys.readouterr().err


def test_only_what_was_set_counts(tmp_path, capsys):
    extra = notebook('exercises.check("dtw-predict", 5)', "while True: pass")
    files = {f"{who}/a.json": answers() for who in "abc"} | {"c/extra.ipynb": extra}

    def scores(*options):
        return [f"{r['total']} of {r['out_of']}" for r in gradebook(tmp_path, files, *options)]

    assert scores() == ["3 of 4", "3 of 4", "4 of 4"]
    assert "07 counts for everyone, but only 1 student sent it" in capsys.readouterr().err
    assert scores("--only", "06") == ["3 of 4"] * 3  # The fourth is the coding exercise.
    assert scores("--only", "edit-predict", "dtw-predict") == ["1 of 2", "1 of 2", "2 of 2"]
    assert scores("--only", "P1") == ["0 of 7"] * 3
    assert gradebook(tmp_path, files, "--only", "60") is None
    assert "does not know “60”" in capsys.readouterr().err


def test_an_earlier_gradebook_and_the_list_itself_are_nobodys_hand_in(tmp_path):
    (tmp_path / "anna.json").write_text(answers())
    (roster := tmp_path / "roster.csv").write_text("Name,ID\nAnna,1\n")
    for book in ("first.csv", "second.csv"):
        assert (
            main(["check", str(tmp_path), f"--roster={roster}", f"--gradebook={tmp_path / book}"])
            == 0
        )
    assert len(table(tmp_path / "second.csv")) == 1
