"""The folder of a live site's files. Each is named by its content, so no cache can be stale."""

from hashlib import sha256
from pathlib import Path

from asrlab.workbook.site.pages import save


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def put(self, content: bytes, suffix: str) -> str:
        """The name also gives the size, by which a page tells how much of the file has come."""
        name = f"{sha256(content).hexdigest()[:20]}-{len(content)}{suffix}"
        save(self.folder / name, content)
        return name
