"""How soon a chapter can be used in Chromium, against a bare Voila page with one slider.

python -m benchmarks.pages [CHAPTER_NUMBER...]

Each visit has a new kernel and an empty browser cache, and starts when the servers are at rest.
A first-ever visit is the first to a new server that has no compiled loops and no font cache.
A shared machine changes speed, so each chapter takes turns with the bare page, and its times are
counted in units of that page's.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import nbformat
import psutil
from playwright.sync_api import Browser, Locator, Page, sync_playwright

from asrlab.workbook.lessons.chapters import Chapter, chapters
from asrlab.workbook.site.patches.spare_kernels import REST_SECONDS
from benchmarks.visitors import missing_from
from tools.browser import Server, free_port, launch, running, serving, wait_until

VISITS = 3
BARE = """import ipywidgets
slider, echo = ipywidgets.IntSlider(5), ipywidgets.Label()
slider.observe(lambda change: setattr(echo, "value", f"Python got {change.new}"), "value")
ipywidgets.HBox([slider, echo])"""


def bare_voila(scratch: Path) -> AbstractContextManager[Server]:
    kernel = {"name": "python3", "display_name": "Python", "language": "python"}
    cells, port = [nbformat.v4.new_code_cell(BARE)], free_port()
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, scratch / "bare.ipynb")
    command = [sys.executable, "-m", "voila", "bare.ipynb", f"--port={port}", "--no-browser"]
    return serving(command, port, scratch)


@contextmanager
def new_page(browser: Browser) -> Iterator[Page]:
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.set_default_timeout(120_000)
    wait_until(lambda: psutil.cpu_percent(0.3) < 10, 30)
    yield page
    page.goto("about:blank")
    page.close()


def appears(page: Page, selector: str) -> Locator:
    """Look at every frame. A locator would come to look only twice a second."""
    page.wait_for_function("one => document.querySelector(one)?.checkVisibility()", arg=selector)
    return page.locator(selector).first


def visit_bare(browser: Browser, server: Server) -> float:
    time.sleep(REST_SECONDS)  # The workbook's next spare kernel must not slow this page.
    with new_page(browser) as page:
        # Voila asks the internet for icons. Its page must not wait for them.
        page.context.new_cdp_session(page).send("Network.setBlockedURLs", {"urls": ["https://*"]})
        start = time.perf_counter()
        page.goto(server.address, wait_until="commit")
        appears(page, ".noUi-handle").press("ArrowLeft")
        page.wait_for_function("document.body.innerText.includes('Python got 4')")
        return time.perf_counter() - start


def use(widget: Locator) -> None:
    """Move a slider or type, and wait for Python's answer. Or else click a control."""
    sliders = widget.locator('.asr-controls input[type="range"]:visible')
    if sliders.count():
        sliders.first.press("ArrowLeft")
    elif (clickable := widget.locator(":is(button, textarea):visible")).count():
        clickable.first.click()
        return
    else:
        widget.get_by_role("textbox").first.fill("one")
    widget.page.wait_for_function("document.querySelector('.asr').ariaBusy === 'false'")


def visit(browser: Browser, server: Server, chapter: Chapter) -> tuple[float, float]:
    """Seconds until the first widget has answered a learner, and until all are there."""
    with new_page(browser) as page:
        start = time.perf_counter()
        page.goto(f"{server.address}/voila/render/{chapter.path.name}", wait_until="commit")
        use(appears(page, ".asr"))
        first = time.perf_counter() - start
        if faults := missing_from(page, chapter):
            raise SystemExit(f"Chapter {chapter.number}: {faults}")
        return first, time.perf_counter() - start


def measure(browser: Browser, bare: Server, chapter: Chapter) -> tuple[float, ...]:
    """The bare page, the first widget, all widgets, and all on the first-ever visit."""
    with TemporaryDirectory() as folder:
        caches = dict.fromkeys(("NUMBA_CACHE_DIR", "MPLCONFIGDIR"), folder)
        with running([], Path(folder), caches) as server:
            _, first_ever = visit(browser, server, chapter)
            times = [
                (visit_bare(browser, bare), *visit(browser, server, chapter)) for _ in range(VISITS)
            ]
    return *map(median, zip(*times, strict=True)), first_ever


def main() -> None:
    chosen = [one for one in chapters() if one.number in ["06", *sys.argv] or not sys.argv[1:]]
    with (
        TemporaryDirectory() as scratch,
        bare_voila(Path(scratch)) as bare,
        sync_playwright() as playwright,
    ):
        browser = launch(playwright)
        visit_bare(browser, bare)
        times = {one.number: measure(browser, bare, one) for one in chosen}
    simplest = times["06"][2] / times["06"][0]
    print("chapter  bare page  first widget / bare page  all / all of 06  first-ever / all of 06")
    for number, (unit, first, everything, first_ever) in times.items():
        print(
            f"{number:7} {unit:6.2f} s {first:12.2f} s {first / unit:5.2f} {everything:12.2f} s "
            f"{everything / unit / simplest:5.2f} {first_ever:9.2f} s "
            f"{first_ever / unit / simplest:5.2f}"
        )


if __name__ == "__main__":
    main()
