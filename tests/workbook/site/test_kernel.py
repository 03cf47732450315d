import socket
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest
from jupyter_client.manager import KernelManager

from asrlab import AsrlabError
from asrlab.workbook.site.kernel import new_kernel

pytestmark = pytest.mark.slow


@pytest.fixture
def starts(monkeypatch):
    """The transport of each start. Another program takes the first port that Jupyter picks."""
    transports, launch = [], KernelManager._async_launch_kernel

    async def launch_too_late(manager, *arguments, **settings):
        if manager.transport == "tcp" and not transports:
            held.enter_context(socket.create_server(("127.0.0.1", manager.shell_port)))
        transports.append(manager.transport)
        await launch(manager, *arguments, **settings)

    monkeypatch.setattr(KernelManager, "_async_launch_kernel", launch_too_late)
    with ExitStack() as held:
        yield transports


def answer_in(folder):
    with new_kernel(folder) as kernel:
        return kernel.outputs("6 * 7")[0].data["text/plain"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no socket files")
def test_a_kernel_needs_no_port_and_leaves_no_file(tmp_path, starts, monkeypatch):
    with tempfile.TemporaryDirectory() as short:
        monkeypatch.setattr(tempfile, "tempdir", short)
        assert answer_in(tmp_path) == "42" and starts == ["ipc"]
        assert not [*tmp_path.iterdir(), *Path(short).iterdir()]


def test_without_socket_files_a_kernel_that_loses_a_port_is_started_again(
    tmp_path, starts, monkeypatch
):
    (too_long := tmp_path / ("x" * 110)).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(too_long))
    assert answer_in(tmp_path) == "42" and starts == ["tcp", "tcp"]


def test_a_start_that_fails_gives_pythons_own_reason(tmp_path):
    (tmp_path / "ipykernel_launcher.py").write_text("raise ValueError('not the real one')")
    with pytest.raises(AsrlabError, match=r"did not start in .* ValueError: not the real one$"):
        answer_in(tmp_path)
