import json
from base64 import b64decode

import nbformat
import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell

from asrlab.workbook.lessons.chapters import chapters
from asrlab.workbook.site.stored_cells import dashboard_cells, is_as_shipped, stored_view
from tests.widget_calls import shown


def notebook(number):
    return nbformat.read(chapters()[number].path, 4)


def run(cells, shell):
    """The text of each cell's result."""
    results = {cell.id: shell.run_cell(cell.source) for cell in cells if "outputs" in cell}
    for result in results.values():
        result.raise_error()
    return {name: repr(one.result) for name, one in results.items() if one.result is not None}


@pytest.fixture
def shell():
    yield InteractiveShell.instance()
    InteractiveShell.clear_instance()


@pytest.mark.parametrize("number", range(len(chapters())))
def test_the_widgets_open_the_same_without_the_stored_cells(number, shell):
    whole = notebook(number)
    assert is_as_shipped(whole), "Run tools.run_notebooks on this chapter."
    cells = dashboard_cells(notebook(number))
    assert not any("plt.show" in cell.source for cell in cells if "outputs" in cell)
    live = {cell.id for cell in cells if "stored" not in cell.metadata}
    stored = {
        cell.id: output.data["text/plain"]
        for cell in whole.cells
        for output in cell.get("outputs", [])
        if cell.id in live and output.output_type == "execute_result"
    }
    assert run(cells, shell) == stored


def test_the_stored_recognizer_scores_as_the_one_that_the_chapter_trains(shell, capsys):
    run(dashboard_cells(notebook(14)), shell)
    examples, scoring = (cell for cell in notebook(14).cells if "new_voice" in cell.source)
    capsys.readouterr()
    run([examples, scoring], shell)
    assert capsys.readouterr().out == scoring.outputs[0].text


@pytest.mark.parametrize("number", [0, 14, 15, 17])
def test_a_stored_view_is_the_one_that_its_widget_draws(number, shell):
    run(dashboard_cells(notebook(number)), shell)
    cells = [cell for cell in notebook(number).cells if stored_view(cell)]
    assert cells
    for cell in cells:
        fresh = shown(shell.run_cell(cell.source).result)
        stored = json.loads(stored_view(cell).read_bytes())
        assert list(leaves(stored)) == pytest.approx(list(leaves(fresh)), abs=0.01)
        assert not any(block["kind"] == "sounds" for block in stored["blocks"])


def leaves(tree):
    if isinstance(tree, dict) and "bytes" in tree:  # A pixel may round the other way elsewhere.
        yield from np.frombuffer(b64decode(tree["bytes"]), np.uint8) / 255
    elif isinstance(tree, dict | list):
        for branch in tree.items() if isinstance(tree, dict) else tree:
            yield from leaves(list(branch) if isinstance(branch, tuple) else branch)
    else:
        yield tree


@pytest.mark.parametrize("changed", ["source", "outputs"])
def test_a_changed_notebook_runs_every_cell(changed):
    assert any("stored" in cell.metadata for cell in dashboard_cells(notebook(14)))
    own = notebook(14)
    cell = next(cell for cell in own.cells if "alt" in cell.metadata)
    cell[changed] = cell[changed][:-1]
    sources = {cell.id: cell.source for cell in own.cells}
    for cell in dashboard_cells(own, is_as_shipped(own)):
        assert cell.source == sources[cell.id] and "stored" not in cell.metadata
