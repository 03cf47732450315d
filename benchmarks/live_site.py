"""A live site on `python -m http.server`, against the same chapter from `asrlab serve`.

python -m benchmarks.live_site

A first visit has a new browser profile. The server has its loops compiled, and takes turns with
the site. An answer is chapter 00's recognition of another recording, chosen as soon as can be.
"""

import contextlib
import io
import os
import re
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from urllib.parse import unquote

import psutil
from playwright.sync_api import Page, Playwright, expect, sync_playwright

from asrlab.workbook.lessons.chapters import Chapter, chapters
from asrlab.workbook.site.export import export
from benchmarks.pages import appears
from tools.browser import FLAGS, Server, chromium_path, running, static_host, wait_until
from tools.live_widgets import EAVESDROP, Answers, change_every_widget, kernel_panels

VISITS = 5
OTHER = "john/string_1"
PAINTED = "performance.getEntriesByName('first-contentful-paint')[0]?.startTime"


@contextlib.contextmanager
def new_profile(playwright: Playwright) -> Iterator[Page]:
    """Unlike a private window, a profile has a cache that takes large files."""
    with TemporaryDirectory() as folder:
        launch = playwright.chromium.launch_persistent_context
        with launch(folder, executable_path=chromium_path(), args=FLAGS) as profile:
            wait_until(lambda: psutil.cpu_percent(0.5) < 10, 30)
            yield profile.pages[0]


def first_answer(page: Page, url: str) -> float:
    start = time.perf_counter()
    page.goto(url, wait_until="commit")
    before = appears(page, ".asr-headline strong").inner_text()
    page.get_by_label("Recording", exact=True).first.select_option(OTHER)
    heard = "document.querySelector('.asr-headline strong').innerText"
    page.wait_for_function(f"before => {heard} !== before", arg=before)
    return time.perf_counter() - start


def use_chapter(page: Page, host: Server, site: Path, chapter: Chapter) -> list[Answers]:
    """A widget's first answer includes making it. Its next is what a learner then feels."""
    with contextlib.redirect_stdout(io.StringIO()):
        panels = kernel_panels(chapter)
    known = len(host.log.read_text("utf-8"))
    page.goto(f"{host.address}/{chapter.path.stem}.html")
    readable = page.wait_for_function(PAINTED).json_value() / 1000
    firsts, nexts = (list(change_every_widget(page, panels, again)) for again in (False, True))
    sent = re.findall(r'"GET /([^? ]*)\S* HTTP/1.1" 200', host.log.read_text("utf-8")[known:])
    megabytes = sum((site / unquote(name)).stat().st_size for name in sent) / 1e6
    print(f"Chapter {chapter.number}: readable in {readable:.2f} s, {megabytes:.1f} MB")
    for first, then in zip(firsts, nexts, strict=True):
        seconds = first.browser_seconds, then.browser_seconds, then.kernel_seconds
        print(f"  {first.title:40}", *(f"{one:6.3f} s" for one in seconds))
    return nexts


def main() -> None:
    expect.set_options(timeout=60_000)
    with TemporaryDirectory() as name, sync_playwright() as playwright:
        scratch, start = Path(name), chapters()[0]
        export(site := scratch / "site", [one.number for one in chapters()], live=True)
        for path in site.rglob("*"):  # A browser asks again for a file that is only seconds old.
            os.utime(path, (time.time() - 86400,) * 2)
        with static_host(site, scratch) as host:
            with running([], scratch) as server:
                urls = (
                    f"{host.address}/{start.path.stem}.html",
                    f"{server.address}/voila/render/{start.path.name}",
                )
                waits: dict[str, list[float]] = {url: [] for url in urls}
                for url in urls * (1 + VISITS):
                    with new_profile(playwright) as page:
                        waits[url].append(first_answer(page, url))
                        page.goto("about:blank")
            live, voila = (median(times[1:]) for times in waits.values())
            print(f"First answer: {live:.2f} s, against {voila:.2f} s. Ratio {live / voila:.2f}.")
            with new_profile(playwright) as page:
                page.add_init_script(EAVESDROP)
                print("For each widget: its first answer, its next, and the kernel's next.")
                visits = [use_chapter(page, host, site, one) for one in (start, *chapters())]
    answers = [one for visit in visits[1:] for one in visit]
    browser = median(one.browser_seconds for one in answers)
    kernel = median(one.kernel_seconds for one in answers)
    print(f"Median of {len(answers)} widgets: {browser:.3f} s, and {kernel:.3f} s in the kernel.")


if __name__ == "__main__":
    main()
