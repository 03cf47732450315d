"""`asrlab worksheet`: practice problems to print, and their answer key."""

from collections.abc import Sequence
from pathlib import Path

from asrlab.cli.pages import render, require_ours, save
from asrlab.exercises.problems import TOPICS, problem

PROBLEMS_A_SEED = 100


def write_worksheet(folder: Path, seed: int, topics: Sequence[str], count: int) -> None:
    numbers = [seed * PROBLEMS_A_SEED + index + 1 for index in range(count)]
    problems = [
        (TOPICS[topic][0], number, problem(topic, number))
        for topic in dict.fromkeys(topics)
        for number in numbers
    ]
    sheet, key = (folder / f"{name}-{seed}.html" for name in ("worksheet", "answers"))
    require_ours([sheet, key])
    for page in (sheet, key):
        save(page, render("worksheet.html", seed=seed, problems=problems, solved=page == key))
    print(f"Print {sheet} from a browser. Its answers are in {key}.")
