import os
from collections.abc import Generator
from typing import Any

import pytest

# The tests already run side by side, so threads within each would only fight over the cores.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
# Hundreds of kernels and servers import asrlab, and each would compile it anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

START_PROCESSES = (
    "notebooks",
    "tests/browser",
    "tests/workbook/classroom",
    "tests/workbook/site/test_hosting.py",
)


def pytest_configure(config: Any) -> None:
    # In pyproject.toml, the path would hold only when pytest starts in the top folder.
    config.option.nbval_sanitize_with = str(config.rootpath / "tests" / "listings.cfg")
    # The browser's tests then stay together, and share one browser and server in each process.
    config.option.loadscopereorder = False


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: Any) -> Generator[None, None, None]:
    yield
    if hasattr(item, "cell") and "alt" in item.cell.metadata:
        from tests.figures import require_current_figure

        require_current_figure(item)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items: list[Any]) -> None:
    for item in items:
        reads_corpus = {"fsdd", "an4", "whisper"} & set(getattr(item, "fixturenames", []))
        if reads_corpus or item.nodeid.startswith(START_PROCESSES):
            item.add_marker("slow")
