"""The Python in a page's worker. It makes each widget at its first call, and answers it."""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from asrlab.models.convolution import with_each_layer
from asrlab.models.network import Layer
from asrlab.recognizer import Recognizer
from asrlab.recognizer.scorers import Hybrid, Tandem
from asrlab.workbook.site.live.inputs import rebuild
from asrlab.workbook.ui.panel import Json, Panel
from asrlab.workbook.ui.panel.widget import as_sentence


class Weights(np.ndarray):
    """The browser's NumPy has no BLAS. Its einsum multiplies six times as fast as its @."""

    def __rmatmul__(self, inputs: Any) -> Any:
        return np.einsum("ti,ui->tu", inputs, np.asarray(self).T)


def _faster(layer: Layer) -> Layer:
    by_output = np.moveaxis(layer.weights, -1, 0).copy()  # einsum then reads along memory.
    return layer._replace(weights=np.moveaxis(by_output, 0, -1).view(Weights))


def _load(path: Path) -> Recognizer:
    model = Recognizer.load(path).model
    if isinstance(model.scorer, Hybrid | Tandem):
        network = with_each_layer(model.scorer.network, _faster)
        model = replace(model, scorer=replace(model.scorer, network=network))
    return Recognizer(model)


class Host:
    """`locate` gives the path of one of the site's files, and `post` sends the page a message."""

    def __init__(
        self, locate: Callable[[str], str], post: Callable[[str, list[bytes]], None]
    ) -> None:
        self._locate = locate
        self._post = post
        self._panels: dict[int, Panel] = {}
        self._recognizer = cache(lambda name: _load(self._file(name)))

    def _file(self, name: str) -> Path:
        return Path(self._locate(name))

    def receive(self, message: str, buffers: Sequence[Any]) -> None:
        widget, inputs, call = json.loads(message)

        def send(content: Json, files: Sequence[bytes] = ()) -> None:
            self._post(json.dumps([widget, content], default=np.generic.item), list(files))

        try:
            if widget not in self._panels:
                self._panels[widget] = rebuild(self._file(inputs).read_bytes(), self._recognizer)
        except Exception as error:  # The page waits for an answer, whatever went wrong.
            send({"id": call["id"], "error": as_sentence(error)})
        else:
            panel = self._panels[widget]

            def send_with_view(content: Json, files: Sequence[bytes] = ()) -> None:
                is_drawn = call["method"] == "draw" and "result" in content
                send({**content, "shown": panel.shown} if is_drawn else content, files)

            panel.answer(call, [one.to_memoryview() for one in buffers], send_with_view)
