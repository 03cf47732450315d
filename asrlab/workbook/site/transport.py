"""How a kernel is reached: through socket files if they work here, and otherwise through ports.

Jupyter picks a kernel's five ports and lets go of them before the kernel starts. If another
program takes one in that second, the kernel dies. Socket files in a folder of our own are safe.
"""

import socket
import sys
from pathlib import Path
from tempfile import TemporaryDirectory


def transport(name_length: int) -> str:
    """Jupyter's setting for sockets with names this long, in a new temporary folder."""
    if sys.platform == "win32":
        return "tcp"
    with TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as trial:
        try:
            trial.bind(str(Path(folder, "x" * name_length)))
        except OSError:  # A socket's path may have about 100 bytes, and some disks hold none.
            return "tcp"
    return "ipc"
