"""Shorten the greeting between a server and a kernel."""

from typing import Any

from jupyter_client.asynchronous.client import AsyncKernelClient


class QuickClient(AsyncKernelClient):
    """Jupyter's own ends its greeting with 0.2 s of silence, and a page waits for that twice."""

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        channel: Any = self.iopub_channel
        get_msg = channel.get_msg
        channel.get_msg = lambda timeout: get_msg(timeout / 10)
        try:
            await super().wait_for_ready(timeout)
        finally:
            del channel.get_msg
