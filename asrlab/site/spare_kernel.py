"""Keep one kernel ready, with asrlab imported, for the next visitor."""

import asyncio
import os
from typing import Any

from jupyter_server.utils import ApiPath

from asrlab.site.culling import PatientKernels

IMPORTS = "import asrlab.exercises, asrlab.recognizer, asrlab.ui.speech.picker, asrlab.widgets"
REST_SECONDS = 3  # The next spare must not take a processor from a page that is loading.


class KernelsWithSpare(PatientKernels):
    """For `asrlab serve`, where every kernel is the same Python in the same folder."""

    _spare: str | None = None
    _refill: asyncio.Task[None] | None = None

    async def start_kernel(self, **settings: Any) -> str:  # type: ignore[override]
        spare, self._spare = self._spare, None
        if spare and await self.is_there(spare):
            kernel_id = spare
            self.log.info("A visitor has the spare kernel %s.", spare)
        else:
            kernel_id = await super().start_kernel(**settings)
        self.prepare_spare(REST_SECONDS)
        return kernel_id

    def prepare_spare(self, delay: float = 0) -> None:
        if not self._refill or self._refill.done():
            self._refill = asyncio.create_task(self._start_spare(delay))

    async def _start_spare(self, delay: float) -> None:
        await asyncio.sleep(delay)
        self._spare = await super().start_kernel(
            path=ApiPath(""),
            env={**os.environ, "VOILA_REQUEST_URL": ""},
            extra_arguments=[f"--IPKernelApp.exec_lines={IMPORTS}"],
        )

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if kernel_id != self._spare:
            await super().cull_kernel_if_idle(kernel_id)
