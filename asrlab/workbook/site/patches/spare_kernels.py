"""Keep kernels ready, with asrlab imported, for the next visitors."""

import asyncio
import os
from typing import Any

from jupyter_server.utils import ApiPath
from traitlets import Int

from asrlab.workbook.site.patches.culling import PatientKernels

IMPORTS = "from asrlab import exercises, widgets; import gc; gc.freeze()"
REST_SECONDS = 3  # A new spare must not take a processor from a page that is loading.
REFILL_SECONDS = 1


class KernelsWithSpares(PatientKernels):
    """For `asrlab serve`, where every kernel is the same Python in the same folder."""

    ready = Int(1).tag(config=True)

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._spares: list[str] = []
        self._refill: asyncio.Task[None] | None = None

    async def start_kernel(self, **settings: Any) -> str:  # type: ignore[override]
        self.prepare_spares(REST_SECONDS)
        while self._spares:
            if await self.is_there(spare := self._spares.pop(0)):
                self.log.info("A visitor has the spare kernel %s.", spare)
                return spare
        return await super().start_kernel(**settings)

    def prepare_spares(self, delay: float = 0) -> None:
        if not self._refill or self._refill.done():
            self._refill = asyncio.create_task(self._start_spares(delay))

    async def _start_spares(self, delay: float) -> None:
        await asyncio.sleep(delay)
        while len(self._spares) < self.ready:
            if not self.is_anyone_loading():
                spare = await super().start_kernel(
                    path=ApiPath(""),
                    env={**os.environ, "VOILA_REQUEST_URL": ""},
                    extra_arguments=[f"--IPKernelApp.exec_lines={IMPORTS}"],
                )
                self._spares.append(spare)
            await asyncio.sleep(REFILL_SECONDS)

    async def shutdown_all(self, now: bool = False) -> None:  # type: ignore[override]
        """Jupyter first interrupts a kernel, and one that is still starting prints a traceback."""
        if self._refill:
            self._refill.cancel()
        kernels: list[Any] = [self.get_kernel(one) for one in self.list_kernel_ids()]
        for kernel in kernels:
            if kernel.has_kernel and kernel not in self._reached:
                kernel.stop_restarter()
                await kernel.provisioner.kill()
        await super().shutdown_all(now)

    def is_anyone_loading(self) -> bool:
        visited = set(self.list_kernel_ids()) - set(self._spares)
        return any(self.is_awaited(kernel_id) for kernel_id in visited)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if kernel_id not in self._spares:
            await super().cull_kernel_if_idle(kernel_id)
