import pytest

from asrlab._support.files import shipped_folder
from asrlab.workbook.site.reading import glossary

TABLE = """# Glossary

| f | A symbol | 01 |

## Terms

| Term | Means | Chapter |
|---|---|---|
| Fundamental frequency, F0 | The rate of the `pulses` | 01 |
| Plosive, stop | A burst | 01 |
| Window | A taper | 02 |
| Cost | A sum of edits | 06 |
| Cost (of a path) | A sum of distances | 07 |
"""


@pytest.fixture
def names(tmp_path, monkeypatch):
    (tmp_path / "glossary.md").write_text(TABLE)
    monkeypatch.setattr(glossary, "shipped_folder", lambda _: tmp_path)
    return lambda chapter: [one["names"] for one in glossary.terms_for(chapter)]


def test_a_name_is_marked_from_its_chapter_on_while_its_sense_is_clear(names):
    first = [["Fundamental frequency", "F0"], ["Plosive"]]
    assert names("") == names("00") == []
    assert names("01") == first
    assert names("02") == [*first, ["Window"]]
    assert names("06") == [*first, [], ["Cost"]]
    assert names("07") == [*first, [], [], ["Cost"]]
    assert names("08") == [*first, [], [], []]
    term = glossary.terms_for("02")[0]
    assert (term["means"], term["file"][:3]) == ("The rate of the pulses.", "01_")


def test_every_row_of_the_glossary_is_read():
    text = (shipped_folder("docs") / "glossary.md").read_text("utf-8")
    table = text.split("\n## Terms")[1].split("\n## ")[0]
    assert len(glossary.terms_for("99")) == table.count("\n| ") - 1 > 50
