"""Time several ways of doing one job, side by side."""

import time
from collections.abc import Callable, Mapping, Sequence
from statistics import median
from typing import Any

from threadpoolctl import threadpool_limits


def race(
    contenders: Mapping[str, Callable[..., Any]], jobs: Sequence[tuple[Any, ...]], rounds: int
) -> None:
    """Print each one's median time for a job on one thread, and its speed against the best peer."""
    seconds: dict[str, list[float]] = {name: [] for name in contenders}
    with threadpool_limits(1):
        for _ in range(rounds):  # Taking turns spreads the machine's moods over all of them.
            for name, call in contenders.items():
                start = time.perf_counter()
                for job in jobs:
                    call(*job)
                seconds[name].append((time.perf_counter() - start) / len(jobs))
    medians = {name: median(times) for name, times in seconds.items()}
    fastest_peer = min(each for name, each in medians.items() if "asrlab" not in name)
    for name, each in medians.items():
        print(f"{name:24} {1e6 * each:7.1f} µs, {fastest_peer / each:.2f} × the fastest peer")
