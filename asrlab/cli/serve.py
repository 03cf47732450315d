"""`asrlab serve`: the chapters as Voila dashboards."""

import ipaddress
import os
import threading
import webbrowser
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from traitlets.config import Config
from voila.app import Voila

from asrlab._files import shipped_folder
from asrlab._palette import css_variables
from asrlab.cli.chapters import chapters
from asrlab.errors import AsrlabError

DEFAULT_PORT = 8866
LAB_ONLY = "lab-only"
# Other JupyterLab extensions that happen to be installed can fail outside JupyterLab.
EXTENSIONS = [
    "anywidget",
    "jupyterlab_pygments",
    "@jupyter-widgets/jupyterlab-manager",
    "@voila-dashboards/widgets-manager8",
]
# A closed browser leaves its kernel behind. An open page keeps its kernel, however long it idles.
ABANDONED_SECONDS = 600


def _for_dashboard(request: Any, notebook: NotebookNode, cwd: str) -> NotebookNode:
    """Leave out the cells that only make sense beside their code."""
    notebook.cells = [
        cell for cell in notebook.cells if LAB_ONLY not in cell.metadata.get("tags", [])
    ]
    # Reading this sets the cookie without which a closing page may not end its kernel.
    _ = request.xsrf_token
    notebook.metadata["palette"] = css_variables()
    return notebook


class Workbook(Voila):
    def init_settings(self) -> dict[str, Any]:
        settings: dict[str, Any] = super().init_settings()
        settings["voila_jinja2_env"].globals.update(chapters=chapters(), palette=css_variables())
        return settings

    def launch_browser(self) -> None:
        # Voila's own goes through a temporary file, which a sandboxed browser cannot read.
        threading.Thread(target=webbrowser.open, args=[self.display_url], daemon=True).start()


def is_loopback(ip: str) -> bool:
    try:
        return ipaddress.ip_address(ip).is_loopback
    except ValueError:
        return ip == "localhost"


def configuration(ip: str, port: int | None, open_browser: bool) -> Config:
    return Config(
        {
            "Voila": {
                "root_dir": str(shipped_folder("notebooks")),
                "ip": ip,
                "port": port or DEFAULT_PORT,
                "open_browser": open_browser,
                "auto_token": not is_loopback(ip),
                # With no token, only the Host header keeps other web sites out.
                "tornado_settings": {"allow_remote_access": not is_loopback(ip)},
            },
            "VoilaConfiguration": {
                "template": "asrlab",
                "allow_template_override": "NO",
                "progressive_rendering": True,
                "prelaunch_hook": _for_dashboard,
                "extension_allowlist": EXTENSIONS,
            },
            "MappingKernelManager": {"cull_idle_timeout": ABANDONED_SECONDS, "cull_interval": 60},
        }
    )


def serve(ip: str, port: int | None, open_browser: bool) -> None:
    os.environ["PYTHONSTARTUP"] = str(Path(__file__).parent / "head_start.py")
    app = Workbook(config=configuration(ip, port, open_browser))
    app.initialize([])
    try:
        app.start()
    except OSError as error:
        raise AsrlabError(
            f"Cannot listen on {ip}: {error.strerror}. Give an address of this machine."
        ) from None
