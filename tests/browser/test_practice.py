from playwright.sync_api import expect

from asrlab.cli import main
from asrlab.workbook.lessons.catalogue import TOPICS
from tests.browser.actions import accessibility_faults, press, widget
from tests.browser.test_kept_answers import saved
from tools.sizes import size_faults


def test_problems_follow_one_another_and_each_keeps_its_answer(chapter):
    page = chapter("10_hmm_beer_jugs")
    panel = widget(page, "Practice: the forward algorithm")
    boxes = panel.locator(".asr-boxes input")
    panel.get_by_label("column 1, row 1").fill("0,5")
    page.keyboard.press("Enter")
    expect(panel.locator(".asr-wrong")).to_contain_text("You left out the emission")
    expect(panel.locator(".asr-title")).to_have_text("α(1, 1) = 0.2")
    assert size_faults(page) == []
    assert accessibility_faults(page, '.asr[aria-label^="Practice"]') == []
    panel.get_by_text("Worked solution", exact=True).click()

    press(panel, "New problem")
    expect(panel).to_contain_text(TOPICS["forward"].problem(2).question)
    expect(panel.get_by_label("column 1, row 1")).to_have_value("")
    expect(panel.locator("details[open]")).to_have_count(0)
    expect(boxes).to_have_count(8)
    for t, column in enumerate(TOPICS["forward"].problem(2).exercise.model_answer):
        for j, text in enumerate(column):
            if text:
                panel.get_by_label(f"column {t}, row {j}").fill(text)
    press(panel, "Check")
    expect(panel.locator(".asr-right")).to_contain_text("Every cell is right.")
    assert accessibility_faults(page, '.asr[aria-label^="Practice"]') == []

    panel.get_by_label("Problem").fill("one")
    expect(panel.locator(".asr-problem:visible")).to_contain_text("whole number")
    panel.get_by_label("Problem").fill("1")
    expect(panel.get_by_label("column 1, row 1")).to_have_value("0,5")

    page.reload()
    expect(panel.get_by_label("column 1, row 1")).to_have_value("0,5")
    expect(panel.locator(".asr-wrong")).to_contain_text("You left out the emission")
    panel.get_by_role("button", name="New problem").dblclick()
    expect(panel.locator(".asr-right")).to_be_visible()

    page.reload()
    expect(panel.get_by_label("Problem")).to_have_value("2")
    expect(panel).to_contain_text(TOPICS["forward"].problem(2).question)
    expect(panel.locator(".asr-right")).to_be_visible()
    other = widget(page, "Practice: the Viterbi algorithm")
    expect(other.get_by_label("Problem")).to_have_value("1")
    page.get_by_role("link", name="All chapters").click()
    assert list(saved(page, page)["answers"]) == ["practice forward 1", "practice forward 2"]


def test_the_tables_to_type_in_fit_a_phone(chapter):
    page = chapter("10_hmm_beer_jugs", width=390)
    for summary in page.get_by_text("Transitions a", exact=True).all():
        summary.click()
    tables = page.locator(".asr-boxes:visible")
    assert tables.count() >= 6
    assert tables.evaluate_all("all => all.filter(t => t.scrollWidth > t.clientWidth)") == []


def test_a_worksheet_fits_the_width_of_its_paper(tmp_path, visit):
    assert main(["worksheet", str(tmp_path), "--count", "2"]) == 0
    for name in ("worksheet-1.html", "answers-1.html"):
        page = visit((tmp_path / name).as_uri(), width=673)  # 178 mm
        page.emulate_media(media="print")
        expect(page.locator("section")).to_have_count(10)
        assert page.evaluate("document.documentElement.scrollWidth") <= 673
        assert accessibility_faults(page, "html") == []
