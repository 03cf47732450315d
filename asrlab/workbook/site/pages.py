"""The templates of the pages that asrlab writes, and the folder that takes them."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader

from asrlab._support.files import make_folder, writing
from asrlab._support.palette import css_variables
from asrlab.errors import AsrlabError

VOILA_TEMPLATE = Path(__file__).parent / "jupyter" / "voila" / "templates" / "asrlab"
TEMPLATES = Path(__file__).parent / "templates"
MARK = b'<meta name="generator" content="asrlab">'


@cache
def _environment(folder: Path) -> Environment:
    return Environment(loader=FileSystemLoader([folder, VOILA_TEMPLATE]), autoescape=True)


def render(template: str, folder: Path = TEMPLATES, **values: Any) -> str:
    return _environment(folder).get_template(template).render(palette=css_variables(), **values)


def import_map(modules: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """Browsers load no module from a file, so each gets an address that holds its own text."""
    imports = {}
    for name, text in modules.items():
        source = re.sub(r'"\.[\w./]*/(\w+\.js)"', r'"\1"', text) + f"//# sourceURL={name}"
        imports[name] = "data:text/javascript," + quote(source, " !$()*+,/:;=@[]{|}")
    return {"imports": imports}


def require_ours(pages: list[Path]) -> None:
    """A page that asrlab wrote may be written again. Any other file is somebody's work."""
    for page in pages:
        if page.exists() and not (page.is_file() and MARK in page.read_bytes()):
            raise AsrlabError(f"{page} exists, and asrlab did not write it. Name another folder.")


def save(path: Path, content: str | bytes) -> None:
    make_folder(path.parent)
    with writing(path) as draft:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
