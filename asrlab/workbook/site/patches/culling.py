"""When a server may end a kernel that no page is connected to."""

from datetime import UTC, datetime
from typing import Any
from weakref import WeakSet

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager

START_SECONDS = 300  # When a class arrives at once, a kernel can wait long for a processor.


class PatientKernels(AsyncMappingKernelManager):
    """Jupyter's own culling cannot tell a page that has gone from one that is still loading."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._reached: WeakSet[Any] = WeakSet()

    def notify_connect(self, kernel_id: str) -> None:
        super().notify_connect(kernel_id)
        if kernel_id in self:
            self._reached.add(self.get_kernel(kernel_id))

    async def is_there(self, kernel_id: str) -> bool:
        """A page that asks is there too, so its kernel is not idle."""
        if kernel_id not in self:
            return False
        kernel: Any = self.get_kernel(kernel_id)
        if kernel not in self._reached:
            kernel.last_activity = datetime.now(UTC)
        return bool(await kernel.is_alive())

    def is_awaited(self, kernel_id: str) -> bool:
        """Whether its page may still be loading."""
        kernel, now = self.get_kernel(kernel_id), datetime.now(UTC)
        waited = now - getattr(kernel, "last_activity", now)
        return kernel not in self._reached and waited.total_seconds() <= START_SECONDS

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if not self.is_awaited(kernel_id):
            await super().cull_kernel_if_idle(kernel_id)
