"""What makes a panel a Jupyter widget: its scripts, and the state that a page is kept told of."""

import os
from collections.abc import Sequence
from typing import Any

import anywidget
import traitlets

from asrlab.workbook.ui import assets
from asrlab.workbook.ui.one_page import ONE_PAGE


class Widget(anywidget.AnyWidget):
    _esm = assets.LOADER
    _css = assets.STYLES
    _program = traitlets.Dict({**assets.PROGRAM, "modules": assets.MODULES}).tag(sync=True)
    _form = traitlets.Dict().tag(sync=True)
    _shown = traitlets.Dict().tag(sync=True)

    def __init__(self, **state: Any) -> None:
        if ONE_PAGE in os.environ:
            self._css, self._program = "", assets.PROGRAM
        super().__init__(**state)
        self.on_msg(self._answer)

    def _answer(self, _widget: object, call: dict[str, Any], buffers: Sequence[memoryview]) -> None:
        self.answer(call, buffers, self.send)

    def _repr_mimebundle_(self, **options: Any) -> Any:
        bundle: Any = super()._repr_mimebundle_(**options)
        bundle[0]["text/plain"] = repr(self)  # The default cuts it short.
        return bundle
