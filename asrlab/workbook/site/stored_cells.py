"""A dashboard runs only the cells that its widgets need. The others show their stored outputs."""

import json
from hashlib import sha256
from pathlib import Path
from symtable import symtable

from nbformat import NotebookNode

from asrlab.workbook.lessons.chapters import reading_cells

LESSONS = Path(__file__).parents[1] / "lessons"


def digest(notebook: NotebookNode) -> str:
    """The notebook's metadata holds this, so a change to any code or output shows."""
    code = [(cell.source, cell.outputs) for cell in notebook.cells if cell.cell_type == "code"]
    return sha256(json.dumps(code, sort_keys=True).encode()).hexdigest()[:16]


def is_as_shipped(notebook: NotebookNode) -> bool:
    return bool(notebook.metadata.get("asrlab", {}).get("digest") == digest(notebook))


def stored_recognizer(cell: NotebookNode) -> tuple[str, Path] | None:
    """The name of the recognizer that the cell trains, and the file that stands in for it."""
    file = cell.metadata.get("stored_recognizer")
    return (Path(file).stem, LESSONS / file) if file else None


def stored_view(cell: NotebookNode) -> Path | None:
    """The file with the opening view of the cell's widget, if that is slow to compute."""
    file = cell.metadata.get("stored_view")
    return LESSONS / file if file else None


def dashboard_cells(notebook: NotebookNode, is_current: bool = True) -> list[NotebookNode]:
    """A cell that need not run loses its source, and has its outputs under `metadata.stored`.

    If those outputs are not current, every cell must run.
    """
    cells, wanted = reading_cells(notebook), set[str]()
    for cell in reversed([cell for cell in cells if cell.cell_type == "code"]):
        if is_current:
            _use_stand_in(cell)
            given, taken = _names(cell.source)
            if _is_live(cell) or given & wanted:
                wanted = wanted - given | taken
            else:
                cell.source, cell.metadata["stored"] = "", cell.outputs
        cell.outputs = []
    return cells


def _use_stand_in(cell: NotebookNode) -> None:
    if (stored := stored_recognizer(cell)) and stored[1].is_file():
        cell.source = f"{stored[0]} = Recognizer.load({str(stored[1])!r})"
    if (view := stored_view(cell)) and view.is_file():
        opening = f"from asrlab.workbook.ui.panel.widget import open_with\nopen_with({str(view)!r})"
        cell.source = f"{opening}\n{cell.source}"


def _is_live(cell: NotebookNode) -> bool:
    """A listing, or a widget, whose stored picture is one that the cell does not describe."""
    kinds = {kind for output in cell.outputs for kind in output.get("data", {})}
    return "text/html" in kinds or ("image/png" in kinds and "alt" not in cell.metadata)


def _names(code: str) -> tuple[set[str], set[str]]:
    """The names that a cell sets, and those that it takes from earlier cells."""
    python = "\n".join(line for line in code.splitlines() if not line.startswith("%"))
    scopes = [symtable(python, "cell", "exec")]
    given = {one.get_name() for one in scopes[0].get_symbols() if one.is_local()}
    for scope in scopes:
        scopes += scope.get_children()
    used = {one.get_name() for scope in scopes for one in scope.get_symbols() if one.is_global()}
    return given, used - given
