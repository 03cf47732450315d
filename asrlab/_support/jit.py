"""Run a loop as plain Python while its jobs are small, and compiled once they are not.

Importing numba takes longer than a chapter's small examples take to run.
"""

from collections.abc import Callable
from functools import cache, cached_property
from hashlib import sha256
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar

from asrlab._support.browser import IN_BROWSER
from asrlab._support.files import PACKAGE

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Function = TypeVar("Function", bound=Callable[..., Any])

# Passes through an innermost loop. Plain Python takes longer over these than numba takes to load
# a loop, and less than it takes to compile one.
PLAIN_BUDGET = 2_000_000
COMPILED_PARTS = ("matching", "models", "decoding")

_plain_work = 0
_waiting_helpers: list[Callable[..., Any]] = []


def helper(function: Function) -> Function:
    """Mark a function that a `Loop` calls."""
    _waiting_helpers.append(function)
    return function


@cache
def _digest() -> str:
    """numba notices a change to a loop's own file, but not to the files of its helpers."""
    files = sorted(path for part in COMPILED_PARTS for path in (PACKAGE / part).glob("*.py"))
    return sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:12]


def stays_plain(work: int) -> bool:
    """Count about `work` passes. Many small jobs add up to a large one."""
    global _plain_work
    _plain_work += work
    return IN_BROWSER or _plain_work <= PLAIN_BUDGET


class Loop(Generic[Arguments, Result]):
    """Decorates a loop. Call it as `loop.sized(work)(arguments)`."""

    def __init__(self, function: Callable[Arguments, Result]) -> None:
        self.plain = function

    def sized(self, work: int) -> Callable[Arguments, Result]:
        return self.plain if stays_plain(work) else self.compiled

    @cached_property
    def compiled(self) -> Callable[Arguments, Result]:
        import numba
        from numba.extending import register_jitable
        from platformdirs import user_cache_path

        while _waiting_helpers:
            register_jitable(error_model="numpy")(_waiting_helpers.pop())
        loop: Any = self.plain
        settings: Any = numba.config
        theirs = settings.CACHE_DIR
        settings.CACHE_DIR = str(Path(theirs or user_cache_path("asrlab") / "numba", _digest()))
        try:
            loop = numba.njit(loop, cache=True, error_model="numpy")
        except RuntimeError:  # No folder can hold the cache.
            loop = numba.njit(loop, error_model="numpy")
        finally:
            settings.CACHE_DIR = theirs
        compiled: Callable[Arguments, Result] = loop
        return compiled
