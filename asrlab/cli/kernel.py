"""Run a notebook's cells in a Python process of their own."""

import math
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from queue import Empty
from typing import Any

from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from nbformat import NotebookNode
from nbformat.v4 import output_from_msg

from asrlab.errors import AsrlabError

OUTPUTS = ("stream", "display_data", "execute_result", "error")
START_SECONDS = 120
POLL_SECONDS = 0.25


class Kernel:
    def __init__(self, manager: KernelManager, client: BlockingKernelClient, limit: float) -> None:
        self._manager, self._client, self._limit = manager, client, limit
        self._deadline = time.monotonic() + limit

    def run(self, code: str) -> Iterator[NotebookNode]:
        """Give each output as it comes. An exception in the code is an output too."""
        request = self._client.execute(code, allow_stdin=False, stop_on_error=False)
        while True:
            message = self._next_message()
            if message["parent_header"].get("msg_id") != request:
                continue
            if message["msg_type"] in OUTPUTS:
                yield output_from_msg(message)
            elif message["content"].get("execution_state") == "idle":
                return

    def outputs(self, code: str) -> list[NotebookNode]:
        """Run code that must not fail. What it prints in several pieces is joined."""
        joined: list[NotebookNode] = []
        for output in self.run(code):
            if output.output_type == "error":
                raise AsrlabError(f"A cell failed with {output.ename}: {output.evalue}")
            if "text" in output and joined and joined[-1].get("name") == output.name:
                joined[-1].text += output.text
            else:
                joined.append(output)
        return joined

    def call(self, function: Callable[[], None]) -> None:
        """Run a function of asrlab, and leave no name behind."""
        module = f"__import__('importlib').import_module({function.__module__!r})"
        for output in self.run(f"{module}.{function.__name__}()"):
            if output.output_type == "error":
                raise AsrlabError(f"Python cannot load asrlab here: {output.evalue}")

    def _next_message(self) -> dict[str, Any]:
        while time.monotonic() < self._deadline:
            try:
                return self._client.get_iopub_msg(timeout=POLL_SECONDS)
            except Empty:
                if not self._manager.is_alive():
                    raise AsrlabError("Its Python process ended.") from None
        raise AsrlabError(f"It was stopped at the time limit of {self._limit:g} s.")


@contextmanager
def new_kernel(folder: Path, limit: float = math.inf) -> Iterator[Kernel]:
    """A kernel that works in `folder`, and may run for `limit` seconds in all."""
    # With no folders to search, the only kernel is this Python, which has asrlab.
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.start_kernel(
        cwd=str(folder),
        extra_arguments=["--HistoryManager.enabled=False"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    client = manager.blocking_client()
    try:
        client.start_channels()
        try:
            client.wait_for_ready(START_SECONDS)
        except RuntimeError:
            raise AsrlabError(
                f"Python did not start in {folder}. A file there may hide one of its modules."
            ) from None
        yield Kernel(manager, client, limit)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
