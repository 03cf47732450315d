"""How fast the chapters' steppers and sliders answer, in Chromium.

python -m benchmarks.controls [CHAPTER_NUMBER...]
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

from asrlab.workbook.lessons.chapters import chapters
from benchmarks.visitors import missing_from
from tools.browser import launch, megabytes, running

# Synthetic takes that have 40 frames each.
FORTY_FRAMES = {"Test": ("ljspeech", "ljspeech/two_0"), "Reference": ("cori", "cori/eight_0")}
# A task that is posted from an animation frame runs once that frame has been painted.
TIME_STEPS = """async (next) => {
  const times = [];
  for (let step = 0; step < 200; step++) {
    const start = performance.now();
    next.click();
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    times.push(performance.now() - start);
  }
  return times;
}"""


# From an input event until the frame after Python's answer has been painted.
TIME_SLIDER = """async (slider) => {
  const panel = slider.closest(".asr");
  const times = [];
  for (let move = 0; move < 11; move++) {
    const start = performance.now();
    const answered = new Promise((done) => {
      const watcher = new MutationObserver(() => {
        if (panel.getAttribute("aria-busy") === "false") done(watcher.disconnect());
      });
      watcher.observe(panel, { attributeFilter: ["aria-busy"] });
    });
    slider.value = Number(slider.min) + (0.2 + 0.03 * move) * (slider.max - slider.min);
    slider.dispatchEvent(new Event("input"));
    await answered;
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    times.push(performance.now() - start);
  }
  return times;
}"""


def slider_times(page: Page) -> dict[str, float]:
    """The median time in which each slider of each chart is answered."""
    medians = {}
    for panel in page.locator(".asr:has(.asr-charts)").all():
        panel.scroll_into_view_if_needed()
        for slider in panel.locator('.asr-controls input[type="range"]:visible').all():
            name = f"{panel.get_attribute('aria-label')}: {slider.get_attribute('aria-label')}"
            medians[name] = median(slider.evaluate(TIME_SLIDER))
    return medians


def step_times(page: Page) -> list[float]:
    applet = page.get_by_role("region", name="Two spoken words")
    for side, (speaker, take) in FORTY_FRAMES.items():
        picker = applet.get_by_role("group", name=side, exact=True)
        picker.get_by_label("Speaker").select_option(speaker)
        picker.get_by_label("Recording").select_option(take)
    applet.get_by_text("/ 80 =").wait_for()
    applet.get_by_label("Every cell").check()
    applet.get_by_text("Click any cell").wait_for()
    applet.get_by_role("slider", name="Step").fill("700")
    applet.locator(".asr-grid").scroll_into_view_if_needed()
    times: list[float] = applet.get_by_role("button", name="Next").evaluate(TIME_STEPS)
    applet.locator(".asr-title", has_text="D(23, 20)").wait_for()  # cell 900, if there are 40 rows
    return times


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as scratch,
        running([], Path(scratch)) as server,
        sync_playwright() as playwright,
    ):
        browser = launch(playwright)
        for chapter in (one for one in chapters() if one.number in sys.argv or not sys.argv[1:]):
            page = browser.new_page(viewport={"width": 1280, "height": 720})
            page.set_default_timeout(120_000)
            page.goto(f"{server.address}/voila/render/{chapter.path.name}")
            print(chapter.path.stem, *missing_from(page, chapter))
            if chapter.number == "07":
                print(f"  A step on a 40 × 40 grid: {median(step_times(page)):.1f} ms (median)")
            if sliders := slider_times(page):
                slowest = max(sliders, key=sliders.__getitem__)
                print(
                    f"  {len(sliders)} sliders: typically {median(sliders.values()):.0f} ms, "
                    f"and {sliders[slowest]:.0f} ms for the slowest ({slowest})"
                )
            print(f"  The kernel holds {max(map(megabytes, server.kernels())):.0f} MB.")
            page.goto("about:blank")
            page.close()


if __name__ == "__main__":
    main()
