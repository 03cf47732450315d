"""Save pictures of the landing page, and of every chapter and widget, in both themes.

    python -m tools.screenshots [CHAPTER_NUMBER...]

They go into screenshots/, for a person to look at.
"""

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from asrlab.workbook.lessons.chapters import chapters
from tools.browser import launch, running

FOLDER = Path("screenshots")
NO_BAR = ".reading-bar { visibility: hidden }"


def photograph(page: Page, name: str) -> None:
    expect(page.locator(".voila-skeleton-container")).to_have_count(0, timeout=120_000)
    expect(page.get_by_role("region", name="Your answer")).to_have_count(3, timeout=120_000)
    page.screenshot(path=FOLDER / f"{name}.png", full_page=True)
    for index, widget in enumerate(page.locator(".asr").all()):
        widget.screenshot(path=FOLDER / f"{name}-{index:02}.png", style=NO_BAR)


def main() -> None:
    wanted = [one for one in chapters() if one.number in sys.argv[1:] or not sys.argv[1:]]
    with (
        tempfile.TemporaryDirectory() as scratch,
        running([], Path(scratch)) as server,
        sync_playwright() as playwright,
    ):
        page = launch(playwright).new_page(viewport={"width": 1280, "height": 720})
        page.on("pageerror", lambda error: print(error))
        page.on("console", lambda message: print(message) if message.type == "error" else None)
        for theme in ("light", "dark"):
            page.goto(f"{server.address}/?theme={theme}")
            page.screenshot(path=FOLDER / f"{theme}.png")
            for chapter in wanted:
                page.goto(f"{server.address}/voila/render/{chapter.path.name}?theme={theme}")
                photograph(page, f"{theme}-{chapter.number}")


if __name__ == "__main__":
    main()
