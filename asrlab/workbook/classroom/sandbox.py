"""Confine a student's code with bubblewrap, which uses the namespaces of the Linux kernel.

The code sees Python, asrlab and the corpora, all read-only, and a copy of one hand-in in a small
disk in memory. It has no network, and sees no other process.
"""

import os
import shutil
import site
import subprocess
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from asrlab._support.files import PACKAGE, shipped_folder
from asrlab.corpora._download import data_folder

MEMORY_GIGABYTES = 4  # for each process
DISK_MEGABYTES = 500
MOST_PROCESSES = 64  # Threads count too.
SYSTEM = (
    *(f"{top}/{part}" for top in ("", "/usr", "/usr/local") for part in ("bin", "lib", "lib64")),
    *("/usr/share", "/etc/alternatives", "/etc/fonts", "/etc/ld.so.cache"),
)
PASSED_ON = ("OMP_NUM_THREADS", "OPENBLAS_", "LD_LIBRARY_PATH")
# An interrupt goes to bubblewrap as well as to the cell, and would end it.
DEAF_TO_INTERRUPTS = ("/bin/sh", "-c", 'trap "" INT; exec "$@"', "sh")


def _readable() -> list[str]:
    """Only the parts that Python needs: an environment or a clone may lie among other files."""
    prefixes = {sys.prefix, sys.base_prefix, os.path.realpath(sys.base_prefix)}
    python = [f"{top}/{part}" for top in prefixes for part in ("bin", "lib", "lib64", "pyvenv.cfg")]
    own_packages = [site.getusersitepackages()] if site.ENABLE_USER_SITE else []
    ours = [PACKAGE, shipped_folder("data"), shipped_folder("notebooks")]
    corpora = [data_folder() / name for name in ("fsdd", "an4")]
    return list(dict.fromkeys(map(str, [*SYSTEM, *python, *own_packages, *ours, *corpora])))


def _environment() -> dict[str, str]:
    """None of the marker's own variables get in, since they may hold passwords."""
    variables = {name: value for name, value in os.environ.items() if name.startswith(PASSED_ON)}
    variables |= {
        "PATH": f"{Path(sys.executable).parent}:/usr/bin:/bin",
        "HOME": "/tmp",
        "LANG": "C.UTF-8",
        "ASRLAB_DATA": str(data_folder()),
        "PYTHONUSERBASE": site.getuserbase(),
    }
    if str(PACKAGE.parent) not in map(os.path.realpath, site.getsitepackages()):
        variables["PYTHONPATH"] = str(PACKAGE.parent)
    return variables


def command(readable: Sequence[Path] = (), writable: Sequence[Path] = ()) -> list[str]:
    """What to put before a command, to run it confined and with these folders in sight."""
    options = [
        *("--unshare-all", "--unshare-user", "--disable-userns", "--cap-drop", "ALL"),
        *("--die-with-parent", "--proc", "/proc", "--dev", "/dev"),
        *("--size", str(DISK_MEGABYTES * 10**6), "--tmpfs", "/tmp", "--chdir", "/tmp"),
    ]
    for path in [*_readable(), *map(str, readable)]:
        options += ["--ro-bind-try", path, path]
    for path in map(str, writable):
        options += ["--bind", path, path]
    options += ["--remount-ro", "/dev", "--remount-ro", "/", "--clearenv"]
    for name, value in _environment().items():
        options += ["--setenv", name, value]
    return [*DEAF_TO_INTERRUPTS, shutil.which("bwrap") or "bwrap", *options, "--"]


@cache
def why_unavailable() -> str:
    """Empty if code can be confined here. Otherwise the reason, as a part of a sentence."""
    if sys.platform != "linux":
        return "asrlab can confine it only on Linux"
    if not shutil.which("bwrap"):
        return "bubblewrap, which would confine it, is not installed"
    trial = subprocess.run(
        [*command(), sys.executable, "-c", "import asrlab"], capture_output=True, text=True
    )
    if trial.returncode == 0:
        return ""
    reason = trial.stderr.strip().rpartition("\n")[2]
    return f"bubblewrap 0.8 or later must confine it, and that failed with “{reason}”"


def set_limits() -> None:
    """Runs in the sandbox, before the student's code. There, no limit can be raised again."""
    import resource

    for kind, most in [
        (resource.RLIMIT_AS, MEMORY_GIGABYTES * 10**9),
        (resource.RLIMIT_FSIZE, DISK_MEGABYTES * 10**6),
        (resource.RLIMIT_NPROC, MOST_PROCESSES),
        (resource.RLIMIT_CORE, 0),
    ]:
        _, allowed = resource.getrlimit(kind)
        limit = most if allowed == resource.RLIM_INFINITY else min(most, allowed)
        resource.setrlimit(kind, (limit, limit))
