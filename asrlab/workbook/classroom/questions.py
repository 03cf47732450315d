"""The exercises and tasks of the shipped notebooks, as a student met them, and which were set."""

import json
import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from asrlab.errors import AsrlabError
from asrlab.workbook.lessons.catalogue import EXERCISES
from asrlab.workbook.lessons.chapters import Chapter, chapters, projects

CHECK = re.compile(r"""^[^#\n]*\bcheck\(\s*(?:name\s*=\s*)?["']([\w-]+)["']""", re.MULTILINE)
HEADING = re.compile(r"^#{2,3} +(.*)$", re.MULTILINE)


class Question(NamedTuple):
    """`text` is the Markdown below its heading, and `code` the cell that checks it."""

    chapter: Chapter
    title: str
    text: str
    code: str


def _asked_in(chapter: Chapter) -> Iterator[tuple[str, Question]]:
    title = text = ""
    for cell in json.loads(chapter.path.read_bytes())["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "code":
            for name in CHECK.findall(source):
                yield name, Question(chapter, title, text.strip(), source)
        elif HEADING.search(source):
            *_, title, text = HEADING.split(source)
        else:
            text += f"\n\n{source}"


@cache
def questions() -> dict[str, Question]:
    """In the order of the chapters, and then of the projects."""
    return dict(pair for one in (*chapters(), *projects()) for pair in _asked_in(one))


@cache
def asked_by(chapter: Chapter) -> list[str]:
    return [name for name, question in questions().items() if question.chapter == chapter]


@cache
def markable() -> list[str]:
    """A lecturer's own exercise may be in no shipped notebook."""
    return list(dict.fromkeys([*EXERCISES, *questions()]))


def chosen(names: Sequence[str]) -> list[str]:
    """The exercises and tasks that `--only` names.

    >>> chosen(["6", "P1"])[3:5], chosen(["dct,edit-predict"])
    (['edit-code', 'pre_emphasis'], ['edit-predict', 'dct'])
    """
    meanings = {name: [name] for name in markable()}
    for one in (*chapters(), *projects()):
        for name in (one.number, one.number.removeprefix("0"), one.path.stem, one.path.name):
            meanings[name.lower()] = asked_by(one)
    wanted = set()
    for name in (part for given in names for part in given.replace(",", " ").split()):
        if name.lower() not in meanings:
            raise AsrlabError(
                f"--only does not know “{name}”. Give a chapter such as 06, a project such as P1, "
                "or an exercise such as edit-predict. Name the hand-ins before --only."
            )
        wanted.update(meanings[name.lower()])
    if not wanted:
        raise AsrlabError("--only needs a chapter, a project or an exercise.")
    return [name for name in markable() if name in wanted]
