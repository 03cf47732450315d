"""`asrlab lab`: JupyterLab on the learner's own copy of the chapters."""

import os
from pathlib import Path

from asrlab._files import writing
from asrlab.cli.chapters import chapters
from asrlab.errors import AsrlabError


def copy_missing_chapters(folder: Path) -> list[str]:
    """Add the chapters that `folder` lacks, and give their names. Nothing else is touched."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise AsrlabError(
            f"Cannot make the folder {folder}: {error.strerror}. Name another one."
        ) from None
    missing = [one.path for one in chapters() if not os.path.lexists(folder / one.path.name)]
    for path in missing:
        with writing(folder / path.name) as draft:
            draft.write_bytes(path.read_bytes())
    return [path.name for path in missing]


def open_lab(folder: Path, port: int | None, open_browser: bool) -> None:
    copied = copy_missing_chapters(folder.expanduser())
    print(f"Your notebooks are in {folder} ({len(copied)} added, none changed).", flush=True)

    from jupyterlab.labapp import LabApp

    arguments = [
        f"--ServerApp.root_dir={folder.expanduser().resolve()}",
        "--ServerApp.ip=127.0.0.1",
        # These would make the server look for news and updates on the internet.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in most containers
        arguments.append("--allow-root")
    if port:
        arguments.append(f"--ServerApp.port={port}")
    if not open_browser:
        arguments.append("--no-browser")
    LabApp.launch_instance(arguments)
