"""A dashboard runs only the cells that its widgets need. The rest show their stored outputs."""

import ast
import json
from pathlib import Path

from nbformat import NotebookNode

from asrlab.lessons.chapters import lesson_folder, notebook_paths

STORED = "stored_outputs"


def is_widget(cell: NotebookNode) -> bool:
    """A stored picture is of a widget, unless the cell describes it as a figure."""
    has_picture = any("image/png" in output.get("data", {}) for output in cell.outputs)
    return has_picture and "alt" not in cell.metadata


def _names(code: str) -> tuple[set[str], set[str]]:
    """The names that a cell sets, and those that it takes from earlier cells."""
    given: set[str] = set()
    taken: set[str] = set()
    lines = (line for line in code.splitlines() if not line.startswith("%"))
    table = symtable.symtable("\n".join(lines), "cell", "exec")
    for symbol in table.get_symbols():
        if symbol.is_assigned() or symbol.is_imported():
            given.add(symbol.get_name())
    for node in ast.walk(ast.parse("\n".join(line for line in code.splitlines() if line[:1] != "%"))):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
            taken.add(node.id)
    return given, taken - given
