"""Ask every route of a server that the test has started, without logging in."""

import re

# Runs asrlab, and writes the server's routes into its folder.
LISTING_ROUTES = """
import sys
from pathlib import Path
from asrlab.workbook.site import hosting
from asrlab.workbook.site.patches import logins
from asrlab.cli import main

def listing(app, finish=hosting.look_after_kernels):
    finish(app)
    patterns = (rule.matcher.regex.pattern for rule in logins.rules(app.default_router))
    Path("routes.txt").write_text("\\n".join(patterns), "utf-8")

hosting.look_after_kernels = listing
main(sys.argv[1:])
"""
# What Jupyter needs before a login: the form, its styles, and a version number.
PUBLIC = re.compile(r"/(login|logout|oauth_callback|api$|static/|robots|favicon)")
EXAMPLES = {
    r"\w+-\w+-\w+-\w+-\w+": "a-b-c-d-e",
    "(?:(?:/[^/]+)+|/?)": "/06_edit_distance.ipynb",
    r"[a-zA-Z0-9\-\_]+": "x",
    r"[\w\.\-%]+": "x",
    r"[\w-]+": "x",
    r"\w+": "x",
    ".*": "x",
    ".+": "x",
    r"\.": ".",
}


def example(pattern):
    """A path that the pattern matches."""
    path = re.sub(r"\?P<\w+>", "", pattern)
    for part, text in EXAMPLES.items():
        path = path.replace(part, text)
    path = "/" + re.sub(r"\|[^)]*|[()?$]", "", path).lstrip("/")
    assert re.match(pattern, path), pattern
    return path


def routes_without_login(address, routes, web):
    """A 404 is no refusal, since the route looked for the file."""
    found = []
    for path in (path for path in map(example, routes) if not PUBLIC.match(path)):
        for method in ("GET", "POST"):
            reply = web.request(method, address + path)
            if reply.status_code not in (403, 405) and "/login" not in reply.url:
                found.append((method, path, reply.status_code))
    return found
