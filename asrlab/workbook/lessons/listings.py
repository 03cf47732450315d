"""Show the code that really runs."""

import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from textwrap import dedent
from typing import Any

from asrlab import decoding, features, matching, models, recognizer
from asrlab.decoding.fst import shortest_distance
from asrlab.decoding.fst_operations import moves_of_pair, moves_of_subset
from asrlab.decoding.prefixes import after_frame, ways_on
from asrlab.decoding.tokens import end_words, follow_arcs
from asrlab.errors import AsrlabError
from asrlab.features.cepstrum import cepstra_of_bands, cepstrum_of, dct_matrix, lifter_apart
from asrlab.features.endpoints import bridged_runs, speech_frames
from asrlab.features.frames import decibels, power_spectra, windowed_frames
from asrlab.features.lpc import next_order
from asrlab.features.mel import triangles
from asrlab.features.synthesis import source_filter
from asrlab.matching.averaging import average_along_paths
from asrlab.matching.connected import backtrace, best_word_end, fill_template
from asrlab.matching.edit import fill_edit_grid
from asrlab.matching.kmeans import assign_and_move
from asrlab.matching.metrics import lp_norm, mahalanobis
from asrlab.matching.template_recognizer import word_scores
from asrlab.matching.warping import accumulate, step_back
from asrlab.models.attention import attend
from asrlab.models.ctc_training import ctc_gradients
from asrlab.models.em_loop import run_em
from asrlab.models.gaussians import full_moments
from asrlab.models.mixture import share_out
from asrlab.models.network import backward_pass, forward_pass
from asrlab.models.recursions import (
    arcs_taken,
    backward_loop,
    count_all_paths,
    count_best_path,
    forward_loop,
    viterbi_loop,
)
from asrlab.recognizer.embedded_training import grow_mixtures, occupancies, train_mixtures

# The steps that do the work of each function, in the order of the chapters.
LISTINGS: dict[object, list[Any]] = {
    features.synthesize: [source_filter],
    features.spectrogram: [windowed_frames, power_spectra, decibels],
    features.filterbank: [triangles],
    features.real_cepstrum: [cepstrum_of],
    features.split_cepstrum: [lifter_apart],
    features.mfcc: [cepstra_of_bands, dct_matrix],
    features.levinson_durbin: [next_order],
    matching.distance: [lp_norm, mahalanobis],
    matching.kmeans: [assign_and_move],
    matching.edit_distance: [fill_edit_grid],
    matching.dtw: [accumulate, step_back],
    features.find_endpoints: [speech_frames, bridged_runs],
    matching.TemplateRecognizer.match: [word_scores],
    matching.average_templates: [average_along_paths],
    matching.connected_dtw: [fill_template, best_word_end, backtrace],
    models.forward: [forward_loop],
    models.backward: [backward_loop],
    models.viterbi: [viterbi_loop, arcs_taken],
    models.fit_mixture: [run_em, share_out, full_moments],
    models.baum_welch: [count_all_paths],
    models.viterbi_training: [count_best_path],
    decoding.Decoder: [follow_arcs, end_words],
    recognizer.Recognizer.train: [train_mixtures, grow_mixtures, occupancies],
    models.fit_network: [forward_pass, backward_pass],
    decoding.Fst.total: [shortest_distance],
    decoding.compose: [moves_of_pair],
    decoding.determinize: [moves_of_subset],
    models.fit_ctc: [ctc_gradients],
    decoding.prefix_search: [ways_on, after_frame],
    models.attention: [attend],
}


def coloured(code: str) -> str:
    # A live site has no Pygments, and shows listings that were coloured when it was exported.
    from pygments import highlight
    from pygments.formatters import HtmlFormatter
    from pygments.lexers import PythonLexer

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
    """Show the code that really runs when a function is called (chapter 01).

    The function of an algorithm often only checks the input and packs the result. For such a
    function of the chapters, you see the source of the steps that do the work.

    Args:
        function: A function, a method or a class that is written in Python.

    Returns:
        The listing, which a notebook shows in colour.

    Examples:
        >>> from asrlab import matching
        >>> source(matching.dtw)
        The code inside dtw
    """
    try:
        unbound = getattr(function, "__func__", function)
        shown = LISTINGS.get(function) or LISTINGS.get(unbound, [function])
        parts = [dedent(inspect.getsource(getattr(one, "plain", one))) for one in shown]
    except (TypeError, OSError, AttributeError):
        raise AsrlabError(
            f"{function!r} has no Python source. Give a function of asrlab."
        ) from None
    return Listing(function.__qualname__, "\n\n".join(parts))
