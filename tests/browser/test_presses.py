"""A press acts once, and nothing is downloaded without one. Every server here is on loopback."""

import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

from asrlab import corpora
from asrlab.audio.sound import wav_bytes
from asrlab.workbook.projects.attempts import read_attempts
from tests.archive_server import serving, zipped
from tests.browser.actions import (
    GRID,
    accessibility_faults,
    draw_every_cell,
    group,
    press,
    run_every_cell,
    widget,
    write_notebook,
)
from tests.workbook.projects.files import REFERENCE
from tools.browser import running
from tools.sizes import PHONE, PROJECTOR, resize

ATTEMPTS = Path(__file__).parents[1] / "stored" / "version_1_attempts.json"
PRACTICE = 'from asrlab import exercises\nexercises.practice("edit")'
MOCK_CORPORA = """
import os, sys
from dataclasses import replace
from pathlib import Path
from asrlab import widgets
from asrlab.corpora._archives import ARCHIVES

os.environ["ASRLAB_DATA"] = "downloads"
for name, archive in ARCHIVES.items():
    mock = replace(archive, url={url!r}, digest=archive.digest_of(Path("mock")))
    ARCHIVES[name] = sys.modules[f"asrlab.corpora.{{name}}"].ARCHIVE = mock
widgets.word_recognizer("john/six_0")
"""
# The scoring is a real one, on synthetic voices. It waits for as long as the file "hold" exists.
CHALLENGE = """
import os, time
from asrlab import projects
from asrlab.workbook.projects import open_challenge

os.environ["ASRLAB_DATA"] = "no corpora"
score = open_challenge.attempt

def held(path, speakers, change, report):
    report("held", 0)
    while os.path.exists("hold"):
        time.sleep(0.05)
    return score(path, speakers, change, report)

open_challenge.attempt = held
projects.challenge()
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("presses")


@pytest.fixture(scope="module")
def lab(browser, folder, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("server")
    draw_every_cell(scratch / "config")
    variables = {"JUPYTER_TOKEN": "test", "JUPYTER_DATA_DIR": str(scratch / "data")}
    with running(["lab", str(folder)], scratch, variables) as server:
        yield server.address


@pytest.fixture
def dashboard(lab, folder, visit):
    def open_notebook(name, *cells):
        write_notebook(folder / f"{name}.ipynb", *cells)
        return visit(f"{lab}/voila/render/{name}.ipynb?token=test")

    return open_notebook


def test_a_double_click_opens_one_hint_but_takes_two_steps(dashboard):
    asking = 'from asrlab import exercises\nexercises.check("word-error-rate")'
    page = dashboard("steps", GRID, asking)
    grid, answer = widget(page, "The edit grid"), widget(page, "Your answer")
    press(grid, "First")
    grid.get_by_role("button", name="Next").click(click_count=3)
    expect(grid.get_by_label("Step", exact=True)).to_have_value("3")
    grid.get_by_role("button", name="Back").dblclick()
    expect(grid.get_by_label("Step", exact=True)).to_have_value("1")
    grid.get_by_role("button", name="Play").dblclick()
    expect(grid.get_by_role("button", name="Pause")).to_be_visible()
    answer.get_by_text("Hint 1").dblclick()
    expect(answer.locator("details[open] summary")).to_have_text(["Hint 1"])
    page.keyboard.press("Enter")
    for _ in range(2):  # The second is the repeat of a key that is held down.
        page.keyboard.down("Enter")
    expect(answer.locator("details[open] summary")).to_have_text(["Hint 1"])


def test_a_double_click_goes_on_two_slides(chapter):
    page = chapter("06_edit_distance")
    press(page, "Lecture view")
    caption = page.get_by_role("navigation", name="Lecture view")
    expect(caption.get_by_role("status")).to_contain_text(re.compile(r" 1 of \d+$"))
    caption.get_by_role("button", name="Next slide").dblclick()
    expect(caption.get_by_role("status")).to_contain_text(re.compile(r" 3 of \d+$"))


def test_a_menu_asks_before_it_downloads_a_corpus(dashboard, folder):
    files = {
        f"recordings/{digit}_anna_0.wav": wav_bytes(corpora.synthetic_audio(f"john/{word}_1"))
        for digit, word in [(2, "two"), (6, "six")]
    }
    (folder / "mock" / "recordings").mkdir(parents=True)
    for name, content in files.items():
        (folder / "mock" / name).write_bytes(content)
    with serving(zipped(files)) as url:
        page = dashboard("corpora", MOCK_CORPORA.format(url=url))
        panel = widget(page, "A word recognizer")
        templates, test = group(panel, "Templates"), group(panel, "Test")
        for row, source, size in [(test, "an4", 64), (test, "fsdd", 16), (templates, "fsdd", 16)]:
            row.get_by_label("Source").select_option(source)
            expect(row).to_contain_text(f"from 127.0.0.1, and is about {size} MB")
        assert accessibility_faults(page, ".asr") == []
        press(test, "Cancel")
        expect(test.get_by_label("Source")).to_have_value("synthetic")
        assert not (folder / "downloads").exists()

        templates.get_by_role("button", name="Download FSDD").dblclick()
        expect(templates.get_by_label("Speaker")).to_have_value("anna")
    test.get_by_label("Source").select_option("fsdd")  # Now there is nothing to ask.
    expect(test.get_by_label("Speaker")).to_have_value("anna")
    expect(panel.get_by_role("button", name="Download")).to_have_count(0)


def test_only_a_press_scores_the_test_speakers_and_only_once(lab, folder, visit):
    shutil.copy(REFERENCE, folder / "my_recognizer.py")
    record = Path(shutil.copy(ATTEMPTS, folder / "my_attempts.json"))
    write_notebook(folder / "challenge.ipynb", CHALLENGE)
    page = visit(f"{lab}/lab/tree/challenge.ipynb?token=test")
    run_every_cell(page)
    panel = widget(page, "The challenge")
    score = panel.get_by_role("button", name="Score the test speakers")

    def attempts_after_typing(text):
        panel.get_by_label("What changed").fill(text)
        expect(panel).to_have_attribute("aria-busy", "false")
        return len(read_attempts(record))

    (folder / "hold").touch()
    score.dblclick()
    expect(panel.locator(".asr-activity")).to_have_text("held")
    score.click(force=True)  # An impatient learner presses again.
    (folder / "hold").unlink()
    assert attempts_after_typing("a") == 2

    (folder / "hold").touch()
    score.click()
    expect(panel.locator(".asr-activity")).to_have_text("held")
    page.get_by_role("menuitem", name="Kernel", exact=True).click()
    page.locator('.lm-Menu [data-command="kernelmenu:interrupt"]').click()
    expect(panel).to_contain_text("It was interrupted")
    (folder / "hold").unlink()
    page.keyboard.press("Control+s")
    expect(page.locator(".jp-mod-dirty")).to_have_count(0)
    page.reload()
    assert attempts_after_typing("a much higher floor for the variances, " * 4) == 2
    score.click()
    expect(panel.get_by_role("row")).to_have_count(4)

    page.keyboard.press("Control+b")  # The file browser would take most of a phone.
    for screen in (PROJECTOR, PHONE):
        resize(page, screen)
        table = panel.locator(".asr-numbers")
        assert table.evaluate("table => table.scrollWidth - table.clientWidth") == 0


def test_a_practice_widget_in_a_notebook_comes_back_to_its_problem(lab, folder, visit):
    write_notebook(folder / "practice.ipynb", PRACTICE)
    page = visit(f"{lab}/lab/workspaces/practice/tree/practice.ipynb?token=test")
    run_every_cell(page)
    panel = widget(page, "Practice: edit distance")
    panel.get_by_label("Problem").fill("7")
    old = panel.element_handle()
    run_every_cell(page)
    page.wait_for_function("old => !old.isConnected", arg=old)
    expect(panel.get_by_label("Problem")).to_have_value("7")
