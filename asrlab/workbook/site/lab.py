"""`asrlab lab`: JupyterLab on the learner's own copy of the chapters."""

import os
import signal
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from traitlets.config import Config

from asrlab._support.files import make_folder, writing
from asrlab.errors import AsrlabError
from asrlab.workbook.lessons.chapters import chapters, projects, stubs
from asrlab.workbook.site.hosting import (
    adapt,
    choose_port,
    dashboard_settings,
    prepare_jupyter,
    with_token,
)
from asrlab.workbook.site.patches.culling import PatientKernels

USUAL_PORT = 8888
LOOPBACK = "127.0.0.1"
# By default, the server looks for news and updates on the internet.
OFFLINE = {
    "news_url": None,
    "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
    "extension_manager": "readonly",
}


def copy_missing_chapters(folder: Path) -> list[str]:
    """Add the course's files that `folder` lacks, and give their names. Nothing else is touched."""
    make_folder(folder)
    shipped = [*(one.path for one in (*chapters(), *projects())), stubs()]
    missing = [path for path in shipped if not os.path.lexists(folder / path.name)]
    for path in missing:
        with writing(folder / path.name) as draft:
            draft.write_bytes(path.read_bytes())
    return [path.name for path in missing]


def open_lab(folder: Path, port: int | None, open_browser: bool, cull_after: int) -> None:
    port = choose_port(LOOPBACK, port, USUAL_PORT)
    _start(
        folder,
        cull_after,
        {"ip": LOOPBACK, "port": port, "port_retries": 0, "open_browser": open_browser},
    )


def open_lab_for_hub(folder: Path, cull_after: int) -> None:
    """The hub's extension sets the address, the prefix and who may come in."""
    if not find_spec("jupyterhub"):
        raise AsrlabError("--hub needs JupyterHub. Install jupyterhub beside asrlab.")
    if "JUPYTERHUB_SERVICE_URL" not in os.environ:
        raise AsrlabError("--hub is for a JupyterHub to run. To work on your own, leave it out.")
    _start(folder, cull_after, {"jpserver_extensions": {"jupyterhub": True}})


def _start(folder: Path, cull_after: int, server: dict[str, Any]) -> None:
    copied = copy_missing_chapters(folder)
    print(f"Your notebooks are in {folder} ({len(copied)} added, none changed).", flush=True)
    prepare_jupyter()

    from jupyter_server.serverapp import ServerApp

    extensions = {"jupyterlab": True, "voila.server_extension": True}
    server = {
        "root_dir": str(folder.resolve()),
        "default_url": os.environ.get("JUPYTERHUB_DEFAULT_URL", "/lab"),
        "allow_root": True,  # as in most containers
        "allow_unauthenticated_access": False,
        "kernel_manager_class": PatientKernels,
        **server,
        "jpserver_extensions": extensions | server.get("jpserver_extensions", {}),
    }
    config = Config({"ServerApp": server, "LabApp": OFFLINE, **dashboard_settings(cull_after)})
    app = ServerApp.instance(config=config)
    app.initialize([])
    # Otherwise Voila leaves the MathJax that it carries for an older one, from the internet.
    app.web_app.settings.update(mathjax_url=None, mathjax_config=None)
    adapt(app.web_app, with_lab=True)
    if "ip" in server:  # On a hub, the token is the server's own secret.
        link = with_token(f"{app.connection_url}lab", app.identity_provider.token)
        print(f"JupyterLab is at {link}", flush=True)
    # Without a terminal, and on Windows, Ctrl-C would break into the server's loop and can hang it.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: app.stop(from_signal=True))
    app.start()
