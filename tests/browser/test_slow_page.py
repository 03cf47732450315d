import sys

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.actions import STALL, accessibility_faults, press, widget
from tools.browser import running, wait_until

CHAPTER = "voila/render/06_edit_distance.ipynb?token=test"
TOKEN = {"JUPYTER_TOKEN": "test"}
# Jupyter gives a socket three pings to answer, which is 90 s. Here it is 3 s.
QUICK_PINGS = (
    "import sys, jupyter_server.base.websocket as socket; socket.WS_PING_INTERVAL = 1000;"
    "from asrlab.cli import main; main(sys.argv[1:])"
)
# Remembers the page's sockets, and tells when the chapter's first cell has come.
SOCKETS = """
  window.sockets = [];
  window.WebSocket = class extends WebSocket {
    constructor(...given) {
      super(...given);
      if (!this.url.includes("/execution/")) return;
      sockets.push(this);
      this.addEventListener("message", ({ data }) => (window.begun ||= data.includes("result")));
    }
  };
"""
CONNECTION_ERRORS = "net::ERR|WebSocket|404|[Kk]ernel"


def test_a_widget_that_was_slow_to_load_still_hears_from_python(chapter):
    page = chapter("06_edit_distance", script=STALL)
    assert page.evaluate("window.stalled")
    panel = widget(page, "The edit grid")
    panel.get_by_role("textbox").first.fill("QUIZ")
    panel.get_by_role("textbox").first.press("Enter")
    expect(panel.locator(".asr-view")).to_contain_text("Q")


def held_up(server, visit, **options):
    """A page, and its kernel, which is stopped before the chapter has ended."""
    page = visit(f"{server.address}/{CHAPTER}", script=SOCKETS, **options)
    (kernel,) = server.kernels()
    page.wait_for_function("window.begun", polling=10)
    kernel.suspend()
    return page, kernel


@pytest.mark.parametrize("command", ["serve", "lab"])
def test_a_chapter_that_is_held_up_past_the_ping_timeout_finishes(command, visit, tmp_path):
    with running([command], tmp_path, TOKEN, [sys.executable, "-c", QUICK_PINGS]) as server:
        page, kernel = held_up(server, visit)
        page.wait_for_timeout(7000)
        expect(page.get_by_role("region", name="Your answer")).to_have_count(0)
        expect(page.locator("#lost")).to_be_hidden()
        kernel.resume()
        expect(page.get_by_role("region", name="Your answer")).to_have_count(3)
        expect(page.locator(".voila-skeleton-container")).to_have_count(0)
        page.goto("about:blank")
    assert "ping timeout" not in server.log.read_text("utf-8")


def test_a_page_says_what_it_has_lost_and_a_reload_mends_it(visit, tmp_path):
    with running([], tmp_path, TOKEN) as server:
        page, kernel = held_up(server, visit, expected=CONNECTION_ERRORS)
        banner = page.locator("#lost")
        page.evaluate("sockets[0].close()")  # as a proxy may, before the chapter has ended
        kernel.resume()
        expect(banner).to_contain_text("lost its Python process")
        assert accessibility_faults(page, "#lost") == []
        assert psutil.wait_procs([kernel], 30)[1] == []

        press(banner, "Reload the page")
        expect(page.get_by_role("region", name="Your answer")).to_have_count(3)
        expect(banner).to_be_hidden()
        assert wait_until(lambda: len(server.kernels()) == 1)
        server.kernels()[0].kill()
        expect(banner).to_contain_text("lost its Python process")

        press(banner, "Reload the page")
        expect(page.get_by_role("region", name="Your answer")).to_have_count(3)
    expect(banner).to_contain_text("cannot reach its server")
    assert "Traceback" not in server.log.read_text("utf-8")
