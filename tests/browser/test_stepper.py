import math
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from asrlab.workbook.ui import assets
from tests.browser.actions import cell_position, press, widget
from tests.browser.stepping import overlaps
from tests.typed_numbers import NOT_NUMBERS, NUMBERS
from tools.sizes import PHONE, resize

# Lets a test cut the page off from its kernel.
MUTABLE_SOCKETS = """
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (data) { if (!window.muted) send.call(this, data); };
"""


def test_every_way_of_stepping_works_without_the_kernel(chapter):
    page = chapter("06_edit_distance", script=MUTABLE_SOCKETS)
    page.evaluate("window.muted = true")
    panel = widget(page, "The edit grid")
    title, filled = panel.locator(".asr-title"), panel.locator(".asr-cell:visible")
    expect(title).to_have_text("D(2, 3) = 1")
    expect(panel.locator(".asr-sum")).to_have_text(["1 + 0 = 1", "2 + 1 = 3", "1 + 1 = 2"])
    expect(panel.locator("li.asr-won")).to_contain_text("keep A")
    for button, count in [("Next", 19), ("Back", 18), ("Last", 49), ("First", 0)]:
        press(panel, button)
        expect(filled).to_have_count(count)
    for key, count in [("ArrowRight", 1), ("Shift+ArrowRight", 7), ("ArrowLeft", 6), ("End", 49)]:
        page.keyboard.press(key)
        expect(filled).to_have_count(count)
    expect(panel).to_contain_text("The edit distance is 3.")
    page.keyboard.press("ArrowLeft")
    expect(title).to_have_text("Backtrace, step 7 of 8")
    panel.get_by_role("slider", name="Step").fill("50")
    expect(panel).to_contain_text("The pointer in D(6, 6) says: substitute S for Y.")
    page.mouse.click(*cell_position(panel, 4, 1, 7, 7))
    expect(title).to_have_text("D(4, 1) = 3")
    panel.get_by_label("Step size").select_option("column")
    press(panel, "Next")
    expect(title).to_have_text("D(4, 6) = 2")
    press(panel, "Play")
    expect(title).to_have_text("Backtrace, step 8 of 8")
    expect(panel.get_by_role("button", name="Play")).to_be_visible()
    page.evaluate("window.muted = false")


def test_predict_mode_hides_the_cell_until_it_is_given(chapter):
    panel = widget(chapter("07_dtw_applet"), "The DTW grid")
    panel.get_by_label("Predict", exact=True).check()
    expect(panel.locator(".asr-title")).to_have_text("D(2, 3) = ?")
    expect(panel.locator(".asr-won")).to_have_count(0)
    expect(panel.locator(".asr-cell:visible")).to_have_count(6)
    answers = [
        ("x", "Type a number"),
        ("10", "“diagonal”, but"),
        (" 12/2,0 ", "Right: D(2, 3) = 6"),
    ]
    for typed, reply in answers:
        panel.get_by_label("Your prediction").fill(typed)
        panel.page.keyboard.press("Enter")
        expect(panel.locator(".asr-predict")).to_contain_text(reply)
    expect(panel.locator(".asr-title")).to_have_text("D(2, 4) = ?")

    band = panel.page.locator(".asr-stepper:has(.asr-outside)").first
    expect(band.locator(".asr-legend")).to_contain_text("Hatched cells lie outside the window.")
    hatching = band.locator("pattern").get_attribute("id")
    expect(band.locator(".asr-outside")).to_have_attribute("fill", f"url(#{hatching})")


def test_typed_words_stay_text_and_answers_are_checked(chapter):
    page = chapter("06_edit_distance")
    panel = widget(page, "Word errors")
    panel.get_by_label("What was said").fill('<b>bold</b> $x$ a"b =SUM(1)+1')
    expect(panel.locator(".asr-edit .asr-test")).to_have_text(
        ["<b>bold</b>", "$x$", 'a"b', "=sum(1)+1"]
    )
    expect(panel.locator("b, mjx-container")).to_have_count(0)
    panel.get_by_label("What was said").fill(" ".join("a" * 100))
    panel.get_by_label("What the recognizer heard").fill("")
    expect(panel).to_contain_text("100 deleted")

    by_hand, predict = widget(page, "Your answer", 0), widget(page, "Your answer", 1)
    by_hand.get_by_label("column 1, row 1").fill("1")
    press(by_hand, "Check")
    expect(by_hand).to_contain_text("free where the two symbols agree")
    expect(by_hand.locator(".asr-title")).to_have_text("D(1, 1) = 0")
    predict.get_by_label("Distance").fill(" 4,0 ")
    page.keyboard.press("Enter")
    expect(predict).to_contain_text("That is right.")
    predict.get_by_text("Worked solution", exact=True).click()
    expect(predict.get_by_text("Deleting H")).to_be_visible()


def test_connected_words_are_read_from_the_two_arrays(chapter):
    panel = widget(chapter("09_connected_templates"), "One-stage DTW")
    expect(panel.locator("li.asr-won")).to_contain_text("new word, after up")
    press(panel, "Last")
    press(panel, "Back")
    expect(panel).to_contain_text("W(6) is “down” and B(6) is 4.")
    expect(panel.locator(".asr-read")).to_have_text(["down", "4"])
    press(panel, "Last")
    panel.get_by_label("Word penalty").fill("20")
    expect(panel).to_contain_text("“up” costs")


def test_the_alignments_stand_beside_the_grid_and_wait_for_the_last_step(chapter):
    panel = widget(chapter("06_edit_distance"), "Costs and ties")
    ways = panel.locator(".asr-alignments > div:visible")
    expect(ways).to_have_count(2)
    grid, first = panel.locator(".asr-grid").bounding_box(), ways.first.bounding_box()
    assert first["x"] > grid["x"] + grid["width"] and first["y"] < grid["y"] + grid["height"]
    panel.get_by_label("Substitution").fill("2")
    expect(ways).to_have_count(5)
    press(panel, "Back")
    expect(ways).to_have_count(0)


def test_predict_answers_on_the_last_cell_and_the_keys_go_on_working(chapter):
    panel = widget(chapter("06_edit_distance"), "The edit grid")
    step = panel.get_by_role("slider", name="Step")
    panel.get_by_label("Predict", exact=True).check()
    step.fill(str(7 * 7 - 1))
    panel.get_by_label("Your prediction").fill("3")
    panel.page.keyboard.press("Enter")
    expect(panel.get_by_text("Right: D(6, 6) = 3. That was the last cell.")).to_be_visible()
    expect(panel.get_by_label("Your prediction")).to_be_hidden()
    panel.page.keyboard.press("ArrowRight")
    expect(panel.locator(".asr-title")).to_contain_text("Backtrace, step 1")
    expect(panel.locator(".asr-predict")).to_be_hidden()


def test_predict_reads_numbers_as_python_does(browser):
    page = browser.new_page()
    source = f"data:text/javascript,{quote(assets.MODULES['numbers.js'])}"
    reading = "async ([source, texts]) => texts.map((await import(source)).readNumber)"
    assert page.evaluate(reading, [source, list(NUMBERS)]) == pytest.approx([*NUMBERS.values()])
    assert not any(map(math.isfinite, page.evaluate(reading, [source, NOT_NUMBERS])))
    page.close()


def test_long_words_stay_apart_and_a_phone_follows_the_current_cell(chapter):
    page = chapter("06_edit_distance")
    panel = widget(page, "Word errors")
    said = "please call my younger sister at home tomorrow before seven"
    for box in panel.get_by_role("textbox").all()[:2]:
        box.fill(said)
    expect(panel.locator(".asr-cell")).to_have_count(11 * 11)
    expect(panel.locator(".asr-grid .asr-test .asr-tick")).to_have_text(["–", *said.split()])
    assert overlaps(panel.locator(".asr-grid :is(.asr-tick, .asr-position, .asr-axis)")) == []

    resize(page, PHONE)
    frame = panel.locator(".asr-stage > .asr-scroller")
    assert frame.evaluate("frame => frame.scrollWidth > frame.clientWidth + 50")
    for position in ("121", "1", "60"):
        panel.get_by_role("slider", name="Step").fill(position)
        resize(page, PHONE)
        cell, axis, room = (
            part.bounding_box()
            for part in (panel.locator(".asr-current"), panel.locator(".asr-backing"), frame)
        )
        assert axis["x"] == pytest.approx(room["x"], abs=1)
        assert (
            axis["x"] + axis["width"] - 2 <= cell["x"] <= room["x"] + room["width"] - cell["width"]
        )
