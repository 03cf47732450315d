"""Run a dashboard's cells while its page loads, and tell the page if the kernel is lost."""

import asyncio
from contextlib import suppress
from functools import partial
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary

from jupyter_core.utils import ensure_async
from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from jupyter_server.utils import url_path_join
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from tornado.web import Application, HTTPError
from tornado.websocket import WebSocketClosedError
from voila.execute import VoilaExecutor, strip_code_cell_warnings
from voila.tornado.execution_request_handler import ExecutionRequestHandler

from asrlab.workbook.site.patches.logins import Harmless, rules

Finished: TypeAlias = "asyncio.Queue[dict[str, Any] | None]"

# For each kernel: its finished cells, and the task that runs them if it had a head start.
_runs: WeakKeyDictionary[Any, tuple[Finished, asyncio.Task[None] | None]] = WeakKeyDictionary()
_tasks: set[asyncio.Task[None]] = set()  # The event loop would not keep a task alive.


def _in_background(work: Any) -> asyncio.Task[None]:
    task = asyncio.create_task(work)
    _tasks.add(task)
    task.add_done_callback(_tasks.discard)
    return task


async def _run_cells(executor: VoilaExecutor, finished: Finished) -> None:
    """Queue each cell as Voila's page expects it, and then None."""
    cells = executor.nb.cells
    try:
        executor.kc = await executor.async_start_new_kernel_client()
        for index, cell in enumerate(cells):
            try:
                await executor.execute_cell(cell, None, index, store_history=False)
            except CellExecutionError as error:
                executor.log.error("A cell failed: %s", error)
                if executor.should_strip_error():
                    executor.strip_code_cell_errors(strip_code_cell_warnings(cell))
            if cell.cell_type == "code":
                cell.outputs = cell.metadata.pop("stored", cell.outputs)
            del cell["source"]
            finished.put_nowait(
                {"output_cell": cell, "cell_index": index, "total_cell": len(cells)}
            )
    except RuntimeError as error:
        executor.log.info("A kernel ended before its chapter did: %r", error)
    finally:
        finished.put_nowait(None)
        if executor.kc:
            executor.kc.stop_channels()


def _start(kernel: Any, job: dict[str, Any], *, is_early: bool) -> None:
    kernel.stop_restarter()  # It would come back empty, and the page would never know.
    # It holds nobody's work, and an orderly end in the middle of its cells can print a traceback.
    kernel.shutdown_wait_time = 0
    executor = VoilaExecutor(job.pop("nb"), km=kernel, **job)
    finished: Finished = asyncio.Queue()
    task = _in_background(_run_cells(executor, finished))
    _runs[kernel] = finished, task if is_early else None


def give_head_start(request: Any, notebook: NotebookNode) -> None:
    """Run the cells once the page is sent. Voila would wait until the browser had loaded it."""
    request.on_finish = partial(_head_start, request.kernel_manager, notebook)


def _head_start(kernels: Any, notebook: NotebookNode) -> None:
    jobs = CellRunner.waiting()
    for kernel_id in [one for one in jobs if jobs[one]["nb"] is notebook and one in kernels]:
        _start(kernels.get_kernel(kernel_id), jobs.pop(kernel_id), is_early=True)


class AfterHeadStart(KernelWebsocketHandler):
    """A page that joined while a widget was being made could miss a part of it."""

    async def pre_get(self) -> None:
        kernels: Any = self.kernel_manager
        if self.kernel_id in kernels:
            _, running = _runs.get(kernels.get_kernel(self.kernel_id), (None, None))
            await asyncio.shield(running or asyncio.sleep(0))
        await super().pre_get()


class CellRunner(ExecutionRequestHandler):
    """Voila's own reads no message while the cells run, so the server thinks the page has gone."""

    @classmethod
    def waiting(cls) -> dict[str, dict[str, Any]]:
        jobs: dict[str, dict[str, Any]] = cls._execution_data
        return jobs

    def on_message(self, message: str | bytes) -> None:
        _in_background(self._send_cells())

    async def _send_cells(self) -> None:
        kernels, is_whole = self.kernel_manager, False
        with suppress(WebSocketClosedError, HTTPError, KeyError):
            kernel = kernels.get_kernel(self._kernel_id)
            if job := self.waiting().pop(self._kernel_id, None):
                _start(kernel, job, is_early=False)
            while cell := await _runs[kernel][0].get():
                await self.write_message({"action": "execution_result", "payload": cell})
                is_whole = cell["cell_index"] + 1 == cell["total_cell"]
        if not is_whole:  # If the page is still there, it then learns that it is stuck.
            with suppress(HTTPError, KeyError):
                await ensure_async(kernels.shutdown_kernel(self._kernel_id, now=True))

    def on_close(self) -> None:
        """The cell that is running comes to its end, and then `_send_cells` tidies up."""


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
        elif issubclass(rule.target, KernelWebsocketHandler):
            rule.target = type(rule.target.__name__, (AfterHeadStart, rule.target), {})
    route = url_path_join(app.settings["base_url"], r"voila/api/alive/([\w-]+)")
    app.add_handlers(".*$", [(route, Alive)])
