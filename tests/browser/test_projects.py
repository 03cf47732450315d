import shutil

import pytest
from playwright.sync_api import expect

from asrlab import audio
from asrlab.workbook.lessons.chapters import projects
from asrlab.workbook.projects.attempts import read_attempts
from tests.browser.actions import (
    accessibility_faults,
    draw_every_cell,
    group,
    press,
    run_every_cell,
    speak,
    widget,
    write_notebook,
)
from tests.workbook.projects.files import REFERENCE, looped, written
from tools.browser import running
from tools.sizes import size_faults


def test_from_the_stubs_to_a_spoken_number(fsdd, an4, visit, microphone_file, tmp_path):
    folder = tmp_path / "own"
    draw_every_cell(tmp_path / "config")
    variables = {"JUPYTER_TOKEN": "test", "JUPYTER_DATA_DIR": str(tmp_path / "data")}
    with running(["lab", str(folder)], tmp_path, variables) as server:
        page = visit(f"{server.address}/lab/tree/{projects()[3].path.name}?token=test")
        run_every_cell(page)
        diagram, task = widget(page, "Your recognizer"), widget(page, "Task: prune")
        expect(widget(page, "The challenge")).to_contain_text("no attempts yet")
        expect(diagram).to_contain_text("0 of 27 parts are yours")
        expect(task).to_contain_text("Not written yet")
        expect(task.get_by_text("Hint 2")).to_be_hidden()
        task.get_by_text("Hint 1").click()
        expect(task.get_by_text("Hint 2")).to_be_visible()
        assert "solution" not in task.text_content()

        written(folder, looped("prune").replace("= -np.inf", "= 0"))
        press(task, "Check again")
        expect(task.locator(".asr-wrong")).to_contain_text("A dead token has -inf")
        expect(diagram.locator('.asr-lane [data-state="wrong"]')).to_have_text("✗ prune")
        written(folder, "def prune(score beam):")
        press(task, "Check again")
        expect(task.locator(".asr-problem:visible")).to_contain_text("Python cannot read line")
        shutil.copy(REFERENCE, folder / "my_recognizer.py")
        press(task, "Check again")
        expect(task.locator(".asr-right")).to_contain_text("This part is now yours")
        expect(diagram).to_contain_text("27 of 27 parts are yours")
        assert accessibility_faults(page, ".asr") == []

        voice = widget(page, "On your voice")
        press(voice, "Run")
        expect(voice.locator("progress")).to_be_visible()
        expect(voice).to_contain_text("All 5 parts of this project are yours")
        number = [fsdd[f"{digit}_jackson_0"].read() for digit in (4, 0, 9, 2)]
        speak(group(voice, "Test"), audio.join(number, pause=0.1), microphone_file)
        expect(voice.locator(".asr-headline strong")).to_have_text("four zero nine two")
        expect(voice).to_contain_text("The library hears: four zero nine two.")

        challenge = widget(page, "The challenge")
        challenge.get_by_label("What changed").fill("<b>a start</b>")
        press(challenge, "Score the development speakers")
        expect(challenge.get_by_role("row").nth(1)).to_contain_text("<b>a start</b>")
        (kept,) = read_attempts(folder / "my_attempts.json")
        expect(challenge).to_contain_text(f"{kept.errors / kept.words:.1%} word errors")
        page.goto("about:blank")


def test_an_ending_does_not_credit_the_learner_with_a_stand_ins_work(visit, tmp_path):
    wrong = "\ndef log_bands(power, filters, floor):\n    return power @ filters.T\n"
    (tmp_path / "my_recognizer.py").write_text(REFERENCE.read_text("utf-8") + wrong, "utf-8")
    cells = ["from asrlab import projects\nprojects.on_voice(1)", "projects.on_voice(2)"]
    write_notebook(tmp_path / "endings.ipynb", *cells)
    with running(["lab", str(tmp_path)], tmp_path, {"JUPYTER_TOKEN": "test"}) as server:
        page = visit(f"{server.address}/voila/render/endings.ipynb?token=test")
        first, second = (widget(page, "On your voice", n) for n in range(2))
        expect(first.locator(".asr-result")).to_contain_text("they are not yet your own")
        expect(first).not_to_contain_text("Your MFCCs")
        expect(second.locator(".asr-headline")).to_have_text("Yours, with stand-ins, hears seven")
        for panel in (first, second):
            expect(panel.locator(".asr-wrong")).to_contain_text("did not run: log_bands")
        page.goto("about:blank")


@pytest.mark.parametrize("one", projects(), ids=lambda one: one.number)
def test_a_project_can_be_read_as_a_dashboard_on_every_screen(one, visit, voila):
    page = visit(f"{voila}/voila/render/{one.path.name}")
    expect(page.locator("section.asr")).to_have_count(
        one.path.read_text("utf-8").count('"image/png": "')
        - one.path.read_text("utf-8").count("plt.show()")
    )
    expect(page.locator("mjx-container").first).to_be_visible()
    expect(page.locator("#rendered_cells")).not_to_contain_text("$", use_inner_text=True)
    expect(page.locator("mjx-merror, .asr-problem:visible")).to_have_count(0)
    too_wide = "all => all.filter(one => one.scrollWidth > one.clientWidth + 1).length"
    assert page.locator("mjx-container[display]").evaluate_all(too_wide) == 0
    assert size_faults(page) == []
