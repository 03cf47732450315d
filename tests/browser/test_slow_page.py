from playwright.sync_api import expect

from tests.browser.actions import widget

# Freezes the page for three seconds while its first widget loads, as a slow computer may.
STALL = """
  const address = URL.createObjectURL;
  URL.createObjectURL = (blob) => {
    if (blob.type === "text/javascript" && !window.stalled) {
      window.stalled = performance.now();
      while (performance.now() < window.stalled + 3000);
    }
    return address(blob);
  };
"""


def test_a_widget_that_was_slow_to_load_still_hears_from_python(chapter):
    page = chapter("06_edit_distance", script=STALL)
    assert page.evaluate("window.stalled")
    panel = widget(page, "The edit grid")
    panel.get_by_role("textbox").first.fill("QUIZ")
    panel.get_by_role("textbox").first.press("Enter")
    expect(panel.locator(".asr-view")).to_contain_text("Q")
