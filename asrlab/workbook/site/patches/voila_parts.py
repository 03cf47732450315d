"""Send the small parts of Voila's script as one file.

A page asks for about seventy parts, and to fetch a small one costs more than to read it. Each part
registers itself when it runs, and Voila then fetches only those that it still lacks.
"""

from functools import cache
from hashlib import sha256
from pathlib import Path

from jupyter_server.utils import url_path_join
from tornado.web import Application
from voila.paths import collect_static_paths

from asrlab.workbook.site.patches.logins import Harmless

ROUTE = "voila/api/parts.js"
LARGEST_PART = 60_000  # bytes


@cache
def small_parts() -> bytes:
    folders = map(Path, collect_static_paths(["voila"], "base"))
    home = next(folder for folder in folders if (folder / "voila.js").is_file())
    paths = sorted(home.glob("[0-9]*.voila.js"))
    return b";\n".join(path.read_bytes() for path in paths if path.stat().st_size < LARGEST_PART)


@cache
def address() -> str:
    """From the server's base. It changes with the content, so a browser may keep the file."""
    return f"{ROUTE}?v={sha256(small_parts()).hexdigest()[:16]}"


class SmallParts(Harmless):
    def compute_etag(self) -> None:
        """The address has one already."""

    def get(self) -> None:
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Cache-Control", "private, max-age=31536000, immutable")
        self.finish(small_parts())


def serve_small_parts(app: Application) -> None:
    route = url_path_join(app.settings["base_url"], ROUTE.replace(".", r"\."))
    app.add_handlers(".*$", [(route, SmallParts)])
