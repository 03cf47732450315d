"""Run a loop as plain Python while its jobs are small, and compiled once they are not.

Importing numba takes longer than a chapter's small examples take to run.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Generic, ParamSpec, TypeVar

__all__: list[str] = []

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Function = TypeVar("Function", bound=Callable[..., Any])

# Passes through an innermost loop that plain Python does in about the time that numba loads.
PLAIN_BUDGET = 600_000

_plain_work = 0
_waiting_helpers: list[Callable[..., Any]] = []


def helper(function: Function) -> Function:
    """Mark a function that a `Loop` calls."""
    _waiting_helpers.append(function)
    return function


class Loop(Generic[Arguments, Result]):
    """Decorates a loop. Call it as `loop.sized(work)(arguments)`."""

    def __init__(self, function: Callable[Arguments, Result]) -> None:
        self.plain = function

    def sized(self, work: int) -> Callable[Arguments, Result]:
        """The version to run for about `work` passes. Many small jobs add up to a large one."""
        global _plain_work
        _plain_work += work
        return self.plain if _plain_work <= PLAIN_BUDGET else self.compiled

    @cached_property
    def compiled(self) -> Callable[Arguments, Result]:
        import numba
        from numba.extending import register_jitable

        while _waiting_helpers:
            register_jitable(error_model="numpy")(_waiting_helpers.pop())
        loop: Any = self.plain
        try:
            loop = numba.njit(loop, cache=True, error_model="numpy")
        except RuntimeError:  # No folder can hold the cache.
            loop = numba.njit(loop, error_model="numpy")
        compiled: Callable[Arguments, Result] = loop
        return compiled
