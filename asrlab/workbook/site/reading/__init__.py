"""What a chapter's page adds to its text: contents, links, terms, folding and the lecture view."""

import re
from functools import cache
from pathlib import Path

from asrlab.workbook.lessons.chapters import chapters, projects
from asrlab.workbook.site.pages import import_map, render
from asrlab.workbook.site.reading.glossary import terms_for
from asrlab.workbook.ui import assets

FOLDER = Path(__file__).parent
LIVE_MODULES = ("python.js", "downloading.js", "status_line.js")
ASKS = re.compile(r'exercises\.check\(\\"([\w-]+)\\"\)')  # in a notebook's JSON


@cache
def _import_map(widget_modules: tuple[str, ...]) -> dict[str, dict[str, str]]:
    live = [FOLDER.parent / "live" / name for name in LIVE_MODULES]
    paths = [*sorted(FOLDER.glob("*.js")), *live]
    own = {path.name: path.read_text("utf-8") for path in paths}
    return import_map({name: assets.MODULES[name] for name in widget_modules} | own)


def progress() -> dict[str, object]:
    """What the landing page needs to show which exercises are done."""
    asked = {one.number: ASKS.findall(one.path.read_text("utf-8")) for one in chapters()}
    return {"import_map": _import_map(("dom.js", "kept.js", "presses.js")), "exercises": asked}


def reading_aids(notebook_name: str) -> str:
    """HTML for the page's head, with the widgets' modules. It must come before any other module."""
    if re.match(r"\d\d_", notebook_name):
        return _head(notebook_name[:2])
    # "03+" comes after chapter 03, so a project has its terms, and links to it for them.
    return _head("".join(f"{one.after}+" for one in projects() if one.path.name == notebook_name))


@cache
def script_map() -> str:
    """The element by which a page finds every module by its name."""
    modules = _import_map(tuple(assets.MODULES))
    return render("script_map.html", FOLDER, import_map=modules, digest=assets.DIGEST)


@cache
def _head(chapter: str) -> str:
    return render("head.html", FOLDER, script_map=script_map(), terms=terms_for(chapter))
