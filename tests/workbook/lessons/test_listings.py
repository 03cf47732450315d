import ast
import re

import nbformat
import pytest

from asrlab import widgets
from asrlab.workbook.lessons.chapters import chapters

SCREEN_LINES = 40


@pytest.mark.parametrize("chapter", chapters(), ids=lambda chapter: chapter.number)
def test_a_listing_fits_a_screen_and_holds_no_input_checks(chapter):
    cells = [cell.source for cell in nbformat.read(chapter.path, 4).cells if "outputs" in cell]
    names = {}
    exec(next(cell for cell in cells if "import" in cell).split("\nrecognizer =")[0], names)
    for shown in re.findall(r"widgets\.source\((.*)\)", "\n".join(cells)):
        code = widgets.source(eval(shown, names)).code
        assert len(code.splitlines()) <= SCREEN_LINES, shown
        assert not any(isinstance(node, ast.Raise) for node in ast.walk(ast.parse(code))), shown
        assert not re.search(r"\b(require_\w+|as_floats|as_frames|choose)\(", code), shown
