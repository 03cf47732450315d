import os
import sys
import time

import psutil
import pytest
from playwright.sync_api import expect

from asrlab.workbook.site.patches.voila_parts import LARGEST_PART
from tests.browser.actions import STALL, accessibility_faults, press, wait_for_maths, widget
from tools.browser import running, wait_until

CHAPTER = "voila/render/06_edit_distance.ipynb?token=test"
TOKEN = {"JUPYTER_TOKEN": "test"}
# The cells start once the page has connected, as a changed notebook's do. Jupyter gives a socket
# three pings to answer, which is 90 s. Here it is 3 s.
LATE_AND_STRICT = [
    sys.executable,
    "-c",
    "import sys, jupyter_server.base.websocket as socket; socket.WS_PING_INTERVAL = 1000;"
    "from asrlab.workbook.site import hosting; hosting.give_head_start = lambda *_: None;"
    "from asrlab.cli import main; main(sys.argv[1:])",
]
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
WAITING = """
def wait(cell):
    import os, time
    while "exercises.check" in cell.raw_cell and os.path.exists({!r}):
        time.sleep(0.05)
    time.sleep(0.1)
get_ipython().events.register("pre_run_cell", wait)
"""
PART_SIZES = r"""performance.getEntriesByType("resource")
  .filter(one => /\d\.voila\.js/.test(one.name)).map(one => one.decodedBodySize)"""
CONNECTION_ERRORS = "net::ERR|WebSocket|404|[Kk]ernel"


def answers_to_typing(page):
    panel = widget(page, "The edit grid")
    panel.get_by_role("textbox").first.fill("QUIZ")
    panel.get_by_role("textbox").first.press("Enter")
    expect(panel.locator(".asr-view")).to_contain_text("Q")


def test_a_widget_that_was_slow_to_load_still_hears_from_python(chapter):
    page = chapter("06_edit_distance", script=STALL)
    assert page.evaluate("window.stalled")
    answers_to_typing(page)


@pytest.fixture
def hold(tmp_path):
    """While this file exists, a kernel stops at the chapter's first exercise."""
    (tmp_path / "startup.py").write_text(WAITING.format(str(tmp_path / "hold")))
    (tmp_path / "hold").touch()
    os.environ["PYTHONSTARTUP"] = str(tmp_path / "startup.py")
    return tmp_path / "hold"


def held_up(server, visit, **options):
    page = visit(f"{server.address}/{CHAPTER}", script=SOCKETS, **options)
    page.wait_for_function("window.begun", polling=10)
    return page


@pytest.mark.parametrize("command", ["serve", "lab"])
def test_a_chapter_that_is_held_up_past_the_ping_timeout_finishes(command, hold, visit, tmp_path):
    with running([command], tmp_path, TOKEN, LATE_AND_STRICT) as server:
        page = held_up(server, visit)
        page.wait_for_timeout(5000)
        expect(page.get_by_role("region", name="Your answer")).to_have_count(0)
        expect(page.locator("#lost")).to_be_hidden()
        hold.unlink()
        expect(page.get_by_role("region", name="Your answer")).to_have_count(3)
        expect(widget(page, "The edit grid")).to_be_visible()
        expect(page.locator(".voila-skeleton-container")).to_have_count(0)
        page.goto("about:blank")
    assert "ping timeout" not in server.log.read_text("utf-8")


def test_a_page_joins_its_kernel_only_when_the_widgets_are_made(hold, visit, tmp_path):
    with running([], tmp_path, TOKEN) as server:
        page, frames = visit(f"{server.address}/voila/tree?token=test", script=SOCKETS), []
        page.on("websocket", lambda one: one.on("framereceived", lambda f: frames.append(str(f))))
        page.goto(f"{server.address}/{CHAPTER}")
        page.wait_for_function("sockets.length")
        page.wait_for_timeout(500)
        hold.unlink()
        expect(page.get_by_role("region", name="Your answer")).to_have_count(3)
        answers_to_typing(page)
        assert any("update_states" in frame for frame in frames)
        assert not any('"target_name": "jupyter.widget"' in frame for frame in frames)
        page.goto("about:blank")


def test_a_page_says_what_it_has_lost_and_a_reload_mends_it(hold, visit, tmp_path):
    with running([], tmp_path, TOKEN, LATE_AND_STRICT) as server:
        page = held_up(server, visit, expected=CONNECTION_ERRORS)
        (kernel,) = server.kernels()
        banner = page.locator("#lost")
        page.evaluate("sockets[0].close()")  # as a proxy may, before the chapter has ended
        hold.unlink()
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
        wait_for_maths(page)
    expect(banner).to_contain_text("cannot reach its server")
    assert "Traceback" not in server.log.read_text("utf-8")


def test_a_server_stops_quietly_while_its_spare_kernel_starts(tmp_path):
    with running([], tmp_path) as server:
        assert wait_until(psutil.Process(server.process.pid).children, 20)
        time.sleep(0.1)  # Python takes over Ctrl-C, but the kernel has not yet.
    assert "Traceback" not in server.log.read_text("utf-8")


def test_voila_fetches_no_small_part_of_its_script_by_itself(chapter):
    sizes = chapter("06_edit_distance").evaluate(PART_SIZES)
    assert sizes and min(sizes) >= LARGEST_PART
