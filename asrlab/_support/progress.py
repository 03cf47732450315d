"""Progress bars for long jobs."""

from collections.abc import Iterable
from typing import TypeVar

Item = TypeVar("Item")


def with_bar(items: Iterable[Item], title: str, shown: bool) -> Iterable[Item]:
    if not shown:
        return items
    from tqdm import tqdm

    bar: Iterable[Item] = tqdm(items, title, leave=False, unit="step", mininterval=0.5)
    return bar
