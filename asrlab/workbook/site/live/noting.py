"""In the kernel that runs a chapter for a live site: note the call that makes each widget."""

import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

from asrlab import exercises, widgets
from asrlab.workbook.site.live.inputs import pack
from asrlab.workbook.site.live.store import Store
from asrlab.workbook.ui.panel import Panel, frozen


def display_with_inputs(folder: str) -> None:
    """From now on, a widget's data names the file in `folder` that holds its call, if one can."""
    store, stored = Store(Path(folder)), dict[Panel, str | None]()

    def noting(name: str, maker: Callable[..., Any]) -> Callable[..., Any]:
        def make(*arguments: Any, **options: Any) -> Any:
            if isinstance(made := maker(*arguments, **options), Panel):
                try:
                    stored[made] = pack(name, arguments, options, store.put)
                except (pickle.PicklingError, AttributeError, TypeError):  # such as a lambda
                    stored[made] = None
            return made

        return make

    for module in (widgets, exercises):
        for name in module.__all__:
            maker = getattr(module, name)  # By its own module, a page imports one lesson alone.
            setattr(module, name, noting(f"{maker.__module__}:{name}", maker))
    frozen.display_frozen(lambda panel: {"inputs": stored.get(panel)})
