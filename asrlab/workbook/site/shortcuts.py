"""Two waits that Voila would make every page pay, and a fault in how it renders pictures."""

from typing import Any

import voila.notebook_renderer
from jinja2 import BytecodeCache, Environment
from jinja2.bccache import Bucket
from jupyter_client.asynchronous.client import AsyncKernelClient
from nbconvert.filters.markdown_mistune import IPythonRenderer
from voila.exporter import VoilaExporter, VoilaMarkdownRenderer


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


class LinkedPictures(VoilaMarkdownRenderer):
    """Voila's own reads a picture's file without awaiting it, which in JupyterLab ends the page."""

    image = IPythonRenderer.image


class _Compiled(BytecodeCache):
    def __init__(self) -> None:
        self._kept: dict[str, bytes] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.bytecode_from_string(self._kept.get(bucket.key, b""))

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._kept[bucket.key] = bucket.bytecode_to_string()


class _Exporter(VoilaExporter):
    compiled = _Compiled()

    def _create_environment(self) -> Environment:
        environment: Environment = super()._create_environment()
        environment.bytecode_cache = self.compiled
        return environment


def compile_templates_once() -> None:
    voila.notebook_renderer.VoilaExporter = _Exporter
