import itertools

import nbformat
import pytest
from playwright.sync_api import expect

from asrlab import corpora
from asrlab.cli.chapters import chapters
from tests.browser.actions import draw_every_cell, group, press, run_every_cell, speak, widget
from tools.browser import running

CURVES = "panel => [...panel.querySelectorAll('path, circle')].map(e => e.outerHTML).join()"
visits = itertools.count()
NO_DIAGONAL_WEIGHT = """
import numpy as np
from asrlab import exercises

def accumulate(local):
    D = np.full(np.add(local.shape, 1), np.inf)
    D[0, 0] = 0
    for t, r in np.ndindex(local.shape):
        D[t + 1, r + 1] = local[t, r] + min(D[t, r], D[t, r + 1], D[t + 1, r])
    return D[1:, 1:]

exercises.check("dtw-code", accumulate)
"""


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("lab")
    (scratch / "own").mkdir()
    attempt = nbformat.read(chapters()[0].path, 4)
    attempt.cells = [nbformat.v4.new_code_cell(NO_DIAGONAL_WEIGHT)]
    nbformat.write(attempt, scratch / "own" / "attempt.ipynb")
    draw_every_cell(scratch / "config")
    with running(["lab", str(scratch / "own")], scratch, {"JUPYTER_TOKEN": "test"}) as server:
        yield server.address


@pytest.fixture
def run_all(visit, lab):
    def run(name):
        page = visit(f"{lab}/lab/workspaces/w{next(visits)}/tree/{name}?token=test")
        run_every_cell(page)
        return page

    return run


# nbval runs every chapter's cells. These have the stages, a chart, a grid and the jugs.
@pytest.mark.parametrize("one", [chapters()[n] for n in (0, 3, 6, 10)], ids=lambda one: one.number)
def test_a_chapter_runs_with_its_code_exercise_and_keeps_its_keys(one, run_all):
    page = run_all(one.path.name)
    expect(page.get_by_text("Make the function return its result", exact=False).last).to_have_class(
        "asr-note asr-plain"
    )
    expect(page.locator(".asr-problem:visible, .Toastify__toast")).to_have_count(0)
    listings = one.path.read_text("utf-8").count("widgets.source(")
    expect(page.locator(".asr-listing[open]:visible")).to_have_count(listings)
    cells = page.locator(".jp-Cell").count()
    if page.locator(".asr-stepper").count():
        stepper = page.locator(".asr-stepper").first
        press(stepper, "First")
        page.keyboard.press("ArrowRight")
        expect(stepper.locator(".asr-cell:visible")).to_have_count(1)
    elif (panel := page.locator('.asr:has(.asr-charts):has([type="range"])').first).count():
        before = panel.evaluate(CURVES)
        panel.locator('input[type="range"]:visible').first.press("End")
        changed = f"([panel, before]) => ({CURVES})(panel) !== before"
        page.wait_for_function(changed, arg=[panel.element_handle(), before])
    else:
        page.locator(".asr").first.get_by_label("Speaker").select_option("cori")
        page.locator(".asr").first.get_by_role("button", name="Play").first.focus()
    page.keyboard.press("b")  # JupyterLab would add a cell.
    assert page.locator(".jp-Cell").count() == cells


def test_a_notebook_shows_pictures_until_it_is_run_and_then_says_how_to_hand_in(visit, lab):
    page = visit(f"{lab}/lab/workspaces/unrun/tree/06_edit_distance.ipynb?token=test")
    expect(page.locator(".jp-OutputArea img")).to_have_count(8)
    run_every_cell(page)
    expect(page.locator(".jp-OutputArea img")).to_have_count(0)
    exercise = widget(page, "Your answer", 1)
    exercise.get_by_label("Distance").fill("4")
    press(exercise, "Check")
    expect(exercise.get_by_text('exercises.check("edit-predict", "4")')).to_be_visible()


def test_the_microphone_works(run_all, microphone_file):
    page = run_all("08_template_recognizer.ipynb")
    expect(page.get_by_role("region", name="Your answer")).to_have_count(4)
    panel = widget(page, "A word recognizer")
    speak(group(panel, "Test"), corpora.synthetic_audio("john/four_0"), microphone_file)
    expect(panel.locator(".asr-headline")).to_have_text("Heard four")


def test_a_wrong_function_opens_the_stepper_at_its_first_wrong_cell(run_all):
    panel = widget(run_all("attempt.ipynb"), "Your answer")
    expect(panel).to_contain_text("The diagonal weight is missing.")
    expect(panel.locator(".asr-title")).to_have_text("D(1, 1) = 2")
