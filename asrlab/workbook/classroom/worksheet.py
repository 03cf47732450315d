"""`asrlab worksheet`: practice problems to print, and their answer key."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from asrlab.workbook.classroom import TEMPLATES
from asrlab.workbook.lessons.catalogue import TOPICS
from asrlab.workbook.site.pages import render, require_ours, save
from asrlab.workbook.ui.answers.practice import Problem

PROBLEMS_A_SEED = 100


def _different_problems(topic: str, seed: int) -> Iterator[tuple[int, Problem]]:
    seen = []
    for number in range(seed * PROBLEMS_A_SEED + 1, (seed + 1) * PROBLEMS_A_SEED):
        one = TOPICS[topic].problem(number)
        if (one.question, one.given) not in seen:
            seen.append((one.question, one.given))
            yield number, one


def write_worksheet(folder: Path, seed: int, topics: Sequence[str], count: int) -> None:
    problems = [
        (TOPICS[topic].title, number, one)
        for topic in dict.fromkeys(topics)
        for number, one in islice(_different_problems(topic, seed), count)
    ]
    sheet, key = (folder / f"{name}-{seed}.html" for name in ("worksheet", "answers"))
    require_ours([sheet, key])
    replaced = " They replace the earlier sheet of this seed." * sheet.exists()
    for page in (sheet, key):
        save(
            page,
            render("worksheet.html", TEMPLATES, seed=seed, problems=problems, solved=page == key),
        )
    print(f"Print {sheet} from a browser. Its answers are in {key}.{replaced}")
