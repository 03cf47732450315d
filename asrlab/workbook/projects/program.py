"""Run a learner's file so that a failure names its line, and an endless loop is stopped."""

import ast
import io
import math
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from types import ModuleType

import numpy as np

from asrlab.errors import AsrlabError

# The limits of one call in a check. They count work, so a busy computer fails no one.
PROCESSOR_SECONDS, TURNS = 5, 1_000_000
TURNS_BETWEEN_LOOKS = 500
ALLOWED = {"numpy", *sys.stdlib_module_names}
ENDLESS = (
    "That looks like an endless loop, or a recursion that repeats its work. Does each turn bring "
    "it nearer to its end?"
)
# By a part of the error's name or message. The first that fits is given.
CAUSES = {
    "not tuple": "A list of lists has no [t, r]. Start from np.zeros((rows, columns)).",
    "list assignment": "A list does not grow by itself. Append to it, or start from np.zeros(n).",
    "bitwise_xor": "In Python, a power is written **, not ^.",
    "integer": "An index or a count must be a whole number, so divide with //. And the second "
    "argument of np.max is an axis: for the greater of two numbers, use max.",
    "IndexError": "An index is off by one, or two are swapped. The last of n items is n - 1.",
    "inhomogeneous": "The rows are not all of one length.",
    "broadcast": "Two shapes do not fit. Print them: one may be transposed, or one too long.",
    "matmul": "Two shapes do not fit. In A @ B, A has as many columns as B has rows.",
    "math domain": "That is the log of 0: a probability was 0, or underflowed. Stay in logs.",
    "truth value": "min, max and if take single numbers. For arrays, use np.minimum or np.where.",
    "RecursionError": "Python allows only 1,000 calls within each other. Use a loop.",
}


class Endless(BaseException):
    """It is no `Exception`, so that a learner's `except` lets it through."""


class Program:
    """`module` has the file's names. Each turn of a loop in it, and each call, is counted."""

    def __init__(self, source: str, path: Path) -> None:
        self._path, self._lines = path, source.split("\n")
        self._turns, self._most_turns, self._deadline = 0, math.inf, math.inf
        self.printed = io.StringIO()
        self.module = ModuleType("my_recognizer")
        vars(self.module).update(__file__=str(path), __turn__=self._count_turn)
        code = compile(_counting_turns(self._parse(source)), path, "exec")
        with self.watched(path.name):
            exec(code, vars(self.module))

    @contextmanager
    def watched(self, subject: str, patience: float = 1) -> Iterator[None]:
        """Any failure within becomes a sentence about `subject`. `patience` scales the limits."""
        self._turns, self._most_turns = 0, patience**2 * TURNS
        self._deadline = time.process_time() + patience * PROCESSOR_SECONDS
        self.printed = io.StringIO()
        try:
            with redirect_stdout(self.printed), np.errstate(all="ignore"):
                yield
        except Endless as error:
            place = self._place(error).removesuffix(",")
            raise AsrlabError(f"{subject} was stopped{place}. {ENDLESS}") from None
        except (Exception, SystemExit) as error:
            what = f"{type(error).__name__}: {error}".rstrip(".: ")
            cause = next((text for part, text in CAUSES.items() if part in what), "")
            text = f"{subject} stopped{self._place(error)} with {what}. {cause}"
            raise AsrlabError(text.strip()) from error
        finally:
            self._most_turns = self._deadline = math.inf

    def _count_turn(self) -> bool:
        self._turns += 1
        if self._turns % TURNS_BETWEEN_LOOKS == 0 and (
            self._turns > self._most_turns or time.process_time() > self._deadline
        ):
            raise Endless
        return True

    def _place(self, error: BaseException) -> str:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [one.lineno for one in frames if one.filename == str(self._path) and one.lineno]
        return f" at line {lines[-1]}, “{self._lines[lines[-1] - 1].strip()}”," if lines else ""

    def _parse(self, source: str) -> ast.Module:
        name = self._path.name
        try:
            compile(source, name, "exec")  # Parsing alone lets a stray `return` through.
        except SyntaxError as error:
            place = f"line {error.lineno} of " if error.lineno else ""
            raise AsrlabError(f"Python cannot read {place}{name}: {error.msg}.") from None
        tree = ast.parse(source)
        for node in ast.walk(tree):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported = [getattr(node, "module", None) or one.name for one in node.names]
                if others := {one.split(".")[0] for one in imported} - ALLOWED:
                    raise AsrlabError(
                        f"Line {node.lineno} of {name} imports {min(others)}. The file must work "
                        "with NumPy and Python's own modules alone, so take that line out."
                    )
        return tree


def _counting_turns(tree: ast.Module) -> ast.Module:
    for node in list(ast.walk(tree)):
        count = ast.Call(ast.Name("__turn__", ast.Load()), [], [])
        if isinstance(node, ast.comprehension):
            node.ifs.insert(0, count)
        elif isinstance(node, ast.While | ast.For | ast.FunctionDef):
            has_docstring = isinstance(node, ast.FunctionDef) and ast.get_docstring(node)
            node.body.insert(1 if has_docstring else 0, ast.copy_location(ast.Expr(count), node))
    return ast.fix_missing_locations(tree)
