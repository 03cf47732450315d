"""What each patch that is only for speed saves, and what each stored view saves.

python -m benchmarks.patches

A server with all the patches takes turns with servers that each lack one. A stored view is timed
in a new Python, as a dashboard's kernel is one.
"""

import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import nbformat
from playwright.sync_api import Browser, sync_playwright

from asrlab.workbook.lessons.chapters import chapters
from asrlab.workbook.site.stored_cells import dashboard_cells, stored_view
from benchmarks.pages import visit
from tools.browser import launch, running

ROUNDS, CHAPTER = 5, 13
SERVE = """import sys
from asrlab.cli import main
from asrlab.workbook.site import hosting, patches
from asrlab.workbook.site.patches import spare_kernels, voila_parts
spare_kernels.REST_SECONDS = 0
{}
main(sys.argv[1:])"""
# This gives JupyterLab's static handler an extension in which maths.js does nothing.
NO_MATHS = """import shutil, pathlib
hosting.JUPYTER_FILES = shutil.copytree(patches.JUPYTER_FILES, pathlib.Path("jupyter").absolute())
next(hosting.JUPYTER_FILES.rglob("maths.js")).write_text(
    "export default () => ({ id: 'none', activate() {} });")"""
WITHOUT = {
    "nothing": "",
    "spare_kernels.py": "sys.argv += ['--ready', '0']",
    "the head start": "hosting.give_head_start = lambda *_: None",
    "voila_parts.py": "voila_parts.small_parts = lambda: b''",
    "maths.js": NO_MATHS,
}
IMPORT = "from asrlab.workbook.site.patches.nbformat_import import import_nbformat\n{}"
TIMED = "import time\nfrom asrlab import exercises, widgets\n{}\nstart = time.time()\n{}\n" + (
    "print(time.time() - start)"
)


def page_waits(browser: Browser, scratch: Path) -> dict[str, float]:
    """Seconds until every widget of the chapter is there. The first visit is not counted."""
    with ExitStack() as stack:
        servers = {}
        for name, change in WITHOUT.items():
            (scratch / name).mkdir()
            command = (sys.executable, "-c", SERVE.format(change))
            servers[name] = stack.enter_context(running(["serve"], scratch / name, None, command))
        rounds = [
            {name: visit(browser, one, chapters()[CHAPTER])[1] for name, one in servers.items()}
            for _ in range(1 + ROUNDS)
        ]
    return {name: median(one[name] for one in rounds[1:]) for name in WITHOUT}


def process_seconds(code: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", code], check=True)
    return time.perf_counter() - start


def cell_seconds(number: int, cell_id: str, has_view: bool) -> float:
    """The time of one cell of a dashboard, after those before it."""
    notebook = nbformat.read(chapters()[number].path, 4)
    if not has_view:
        del next(cell for cell in notebook.cells if cell.id == cell_id).metadata["stored_view"]
    code = {cell.id: cell.source for cell in dashboard_cells(notebook) if "outputs" in cell}
    before = "\n".join(list(code.values())[: list(code).index(cell_id)])
    printed = subprocess.check_output([sys.executable, "-c", TIMED.format(before, code[cell_id])])
    return float(printed.split()[-1])


def main() -> None:
    with TemporaryDirectory() as scratch, sync_playwright() as playwright:
        waits = page_waits(launch(playwright), Path(scratch))
    whole = waits.pop("nothing")
    print(f"Chapter {CHAPTER} takes {whole:.2f} s. Seconds saved by:")
    for name, wait in waits.items():
        print(f"  {name:24}{wait - whole:6.2f}")
    plain, patched = map(IMPORT.format, ["import nbformat", "import_nbformat()"])
    print(f"  {'nbformat_import.py':24}{process_seconds(plain) - process_seconds(patched):6.2f}")
    for number, chapter in enumerate(chapters()):
        for cell in nbformat.read(chapter.path, 4).cells:
            if view := stored_view(cell):
                saved = cell_seconds(number, cell.id, False) - cell_seconds(number, cell.id, True)
                print(f"  {view.name:24}{saved:6.2f}")


if __name__ == "__main__":
    main()
