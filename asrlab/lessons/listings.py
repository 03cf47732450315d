"""Show the code that really runs."""

import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from pkgutil import resolve_name
from textwrap import dedent
from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from asrlab.errors import AsrlabError
from asrlab.lessons.catalogue import LISTINGS


def coloured(code: str) -> str:
    return str(highlight(code, PythonLexer(), HtmlFormatter()))


@dataclass(frozen=True, repr=False)
class Listing:
    name: str
    code: str

    def __repr__(self) -> str:
        return f"The code inside {self.name}"

    def _repr_html_(self) -> str:
        # A dashboard shows no code until it is asked to.
        state = "" if "VOILA_REQUEST_URL" in os.environ else " open"
        summary = f"<summary>{escape(repr(self))}</summary>"
        return f'<details class="asr-listing"{state}>{summary}{coloured(self.code)}</details>'


def source(function: Callable[..., Any]) -> Listing:
    """The source of a function. For an algorithm of the chapters, whose function only checks the
    input and packs the result, it is the source of the steps that do the work.
    """
    try:
        is_ours = function.__module__.startswith("asrlab.")
        steps = LISTINGS.get(function.__qualname__, []) if is_ours else []
        shown = [resolve_name(f"asrlab.{step}") for step in steps] or [function]
        parts = [dedent(inspect.getsource(getattr(one, "plain", one))) for one in shown]
    except (TypeError, OSError, AttributeError):
        raise AsrlabError(
            f"{function!r} has no Python source. Give a function of asrlab."
        ) from None
    return Listing(function.__qualname__, "\n\n".join(parts))
