"""Start the workbook on loopback and open it in Chromium, for the tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Playwright

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
START_SECONDS = 120


def chromium_path() -> str | None:
    names = [os.environ.get("ASRLAB_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, filter(None, names))), None)


def launch(playwright: Playwright, microphone: Path | None = None) -> Browser:
    """Each time the fake microphone is opened, it plays the WAV file `microphone` once."""
    flags = list(FLAGS)
    if microphone:
        flags += [
            "--use-fake-ui-for-media-stream",
            "--use-fake-device-for-media-stream",
            f"--use-file-for-fake-audio-capture={microphone}%noloop",
        ]
    return playwright.chromium.launch(executable_path=chromium_path(), args=flags)


@contextmanager
def running(
    arguments: Sequence[str], scratch: Path, environment: Mapping[str, str] | None = None
) -> Iterator[str]:
    """Run `asrlab` with these arguments on a free port, and give its address.

    Its log, and the settings that Jupyter saves, go into `scratch`.
    """
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "asrlab", *arguments, "--port", str(port), "--no-browser"]
    variables = {**os.environ, "JUPYTER_CONFIG_DIR": str(scratch / "config"), **(environment or {})}
    log = scratch / "server.log"
    with log.open("w") as output:
        server = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=variables
        )
    try:
        deadline = time.monotonic() + START_SECONDS
        while not _listening(port):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"asrlab did not start:\n{log.read_text()}")
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:
            server.kill()


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
