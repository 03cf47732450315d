"""The scripts and styles that the widgets send to the browser."""

import hashlib
from pathlib import Path

from asrlab._palette import css_variables

FOLDER = Path(__file__).parent

MODULES = {path.name: path.read_text("utf-8") for path in sorted(FOLDER.glob("js/*.js"))}
LOADER = MODULES.pop("loader.js")
DIGEST = hashlib.sha256("".join(MODULES.values()).encode()).hexdigest()
STYLES = css_variables() + "".join(
    path.read_text("utf-8") for path in sorted(FOLDER.glob("css/*.css"))
)
