"""The scripts and styles that the widgets send to the browser."""

import hashlib
from pathlib import Path

from asrlab._support.palette import css_variables

WORKBOOK = Path(__file__).parents[1]


def _texts(suffix: str) -> dict[str, str]:
    """By file name, which must be unique, since loader.js knows a module by that alone."""
    folders = ("ui/*", "lessons/*", "projects")
    paths = (path for folder in folders for path in WORKBOOK.glob(f"{folder}/*{suffix}"))
    return dict(sorted((path.name, path.read_text("utf-8")) for path in paths))


MODULES = _texts(".js")
LOADER = MODULES.pop("loader.js")
DIGEST = hashlib.sha256("".join(MODULES.values()).encode()).hexdigest()
KINDS = [name.removesuffix("_block.js") for name in MODULES if name.endswith("_block.js")]
PROGRAM: dict[str, object] = {
    "digest": DIGEST,
    "kinds": KINDS,
}  # for a page that has the modules already
STYLES = css_variables() + "".join(_texts(".css").values())
