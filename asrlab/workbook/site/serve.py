"""`asrlab serve`: the chapters as Voila dashboards."""

import ipaddress
import os
import signal

from jupyter_server import DEFAULT_STATIC_FILES_PATH
from traitlets.config import Config

from asrlab._support.files import shipped_folder
from asrlab.workbook.site.hosting import (
    choose_port,
    dashboard_settings,
    prepare_jupyter,
)
from asrlab.workbook.site.patches.spare_kernels import KernelsWithSpares
from asrlab.workbook.site.patches.voila_app import Workbook
from asrlab.workbook.site.transport import transport
from asrlab.workbook.ui.one_page import ONE_PAGE

USUAL_PORT = 8866
SOCKET_NAME_LENGTH = 52  # Voila's have a kernel's id in them.


def is_loopback(ip: str) -> bool:
    try:
        return ipaddress.ip_address(ip).is_loopback
    except ValueError:
        return ip == "localhost"


def configuration(ip: str, port: int, open_browser: bool, cull_after: int) -> Config:
    has_token = any(map(os.environ.get, ["JUPYTER_TOKEN", "JUPYTER_TOKEN_FILE"]))
    return Config(
        {
            "Voila": {
                "root_dir": str(shipped_folder("notebooks")),
                "ip": ip,
                "port": port,
                "port_retries": 0,
                "open_browser": open_browser,
                "auto_token": has_token or not is_loopback(ip),
                "tornado_settings": {
                    # With no token, only the Host header keeps other web sites out.
                    "allow_remote_access": not is_loopback(ip),
                    "static_path": DEFAULT_STATIC_FILES_PATH,  # Jupyter's error page needs one.
                },
            },
            "KernelManager": {"transport": transport(SOCKET_NAME_LENGTH)},
            **dashboard_settings(cull_after, KernelsWithSpares),
        }
    )


def serve(ip: str, port: int | None, open_browser: bool, cull_after: int, ready: int) -> None:
    prepare_jupyter()
    os.environ[ONE_PAGE] = "1"
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):  # The kernels share the cores.
        os.environ.setdefault(variable, "1")
    port = choose_port(ip, port, USUAL_PORT)
    if not is_loopback(ip):
        print(
            "Visitors need the whole link below, with its token. Browsers allow the microphone "
            "only through HTTPS, so they will have to upload their recordings.",
            flush=True,
        )
    app = Workbook(config=configuration(ip, port, open_browser, cull_after))
    app.config.KernelsWithSpares.ready = ready
    app.initialize([])
    # Ctrl-C then takes the orderly way out, and a second one cannot cut the tidying short.
    signal.signal(signal.SIGINT, signal.getsignal(signal.SIGTERM))
    app.start()
