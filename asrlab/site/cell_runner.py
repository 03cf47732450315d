"""Run a dashboard's cells however long they take, and tell its page if the kernel is lost."""

import asyncio
from contextlib import suppress
from typing import Any

from jupyter_core.utils import ensure_async
from jupyter_server.utils import url_path_join
from tornado.web import Application, HTTPError
from tornado.websocket import WebSocketClosedError
from voila.tornado.execution_request_handler import ExecutionRequestHandler

from asrlab.site.logins import Harmless, rules

_running: set[asyncio.Task[None]] = set()  # The event loop would not keep a task alive.


class CellRunner(ExecutionRequestHandler):
    """Voila's own reads nothing while the cells run, so its socket's ping times out."""

    _executor: Any = None

    def on_message(self, message: str | bytes) -> None:
        task = asyncio.create_task(self._run(message))
        _running.add(task)
        task.add_done_callback(_running.discard)

    async def _run(self, message: str | bytes) -> None:
        kernels, is_whole = self.kernel_manager, False
        try:
            # A kernel that was started again would be empty, and the page would never know.
            kernels.get_kernel(self._kernel_id).stop_restarter()
            await super().on_message(message)
            is_whole = True
        except (WebSocketClosedError, HTTPError, RuntimeError) as error:
            self.log.info("A page did not get all of its chapter: %r", error)
        finally:
            if self._executor and self._executor.kc:
                self._executor.kc.stop_channels()
            if not is_whole:  # If the page is still there, it then learns that it is stuck.
                with suppress(HTTPError, KeyError):
                    await ensure_async(kernels.shutdown_kernel(self._kernel_id))

    def write_message(self, message: Any, binary: bool = False) -> Any:
        cell = message["payload"].get("output_cell", {})
        if "stored" in cell.get("metadata", {}):
            cell["outputs"] = cell["metadata"].pop("stored")
        return super().write_message(message, binary)

    def on_close(self) -> None:
        """The cell that is running comes to its end, and then `_run` tidies up."""


class Alive(Harmless):
    async def get(self, kernel_id: str) -> None:
        kernels: Any = self.kernel_manager
        alive = await kernels.is_there(kernel_id)
        self.set_header("Cache-Control", "no-store")
        self.finish({"alive": alive})


def look_after_kernels(app: Application) -> None:
    for rule in rules(app.default_router):
        if rule.target is ExecutionRequestHandler:
            rule.target = CellRunner
    route = url_path_join(app.settings["base_url"], r"voila/api/alive/([\w-]+)")
    app.add_handlers(".*$", [(route, Alive)])
