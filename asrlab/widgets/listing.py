"""Show the code that really runs."""

import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from textwrap import dedent
from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from asrlab.decoding import Decoder, tokens
from asrlab.errors import AsrlabError
from asrlab.matching import connected, edit, warping
from asrlab.models import em, gaussians, mixture, network, recursions, training, trellis
from asrlab.recognizer import Recognizer
from asrlab.recognizer.training import train_mixtures

# These functions only check their input and pack their result. The algorithm is in the loops.
LOOPS: dict[Callable[..., Any], list[Callable[..., Any]]] = {
    edit.edit_distance: [edit.fill_edit_grid.plain],
    warping.dtw: [warping.accumulate.plain, warping.step_back],
    connected.connected_dtw: [connected.one_stage.plain, connected.backtrace],
    em.fit_mixture: [mixture.share_out, mixture.Mixture._refit, gaussians.full_moments],
    trellis.forward: [recursions.forward_loop],
    trellis.backward: [recursions.backward_loop],
    trellis.viterbi: [recursions.viterbi_loop, recursions.arcs_taken],
    training.baum_welch: [recursions.count_all_paths],
    training.viterbi_training: [recursions.count_best_path],
    network.fit_network: [network.run, network.gradients],
    Recognizer.train: [train_mixtures],
    Decoder: [tokens.pass_tokens.plain],
}


def coloured(code: str) -> str:
    return str(highlight(code, PythonLexer(), HtmlFormatter()))


@dataclass(frozen=True, repr=False)
class Listing:
    name: str
    code: str

    def __repr__(self) -> str:
        return f"The code inside {self.name}"

    def _repr_html_(self) -> str:
        # A dashboard shows no code until it is asked to.
        state = "" if "VOILA_REQUEST_URL" in os.environ else " open"
        summary = f"<summary>{escape(repr(self))}</summary>"
        return f'<details class="asr-listing"{state}>{summary}{coloured(self.code)}</details>'


def source(function: Callable[..., Any]) -> Listing:
    """The source of a function or, for a dynamic programme, of the loop that it runs."""
    try:
        parts = [dedent(inspect.getsource(part)) for part in LOOPS.get(function, [function])]
    except (TypeError, OSError):
        raise AsrlabError(
            f"{function!r} has no Python source. Give a function of asrlab."
        ) from None
    return Listing(function.__qualname__, "\n\n".join(parts))
