"""Step through a result that the learner computed."""

from asrlab.decoding import Decoded
from asrlab.errors import AsrlabError
from asrlab.matching import ConnectedResult, DtwResult, EditResult
from asrlab.models import Trellis
from asrlab.workbook.lessons.bigram_connected_words.trace import decoder_trace
from asrlab.workbook.lessons.connected_templates.trace import connected_trace
from asrlab.workbook.lessons.dtw_applet.trace import dtw_trace
from asrlab.workbook.lessons.edit_distance.trace import edit_trace
from asrlab.workbook.lessons.hmm_beer_jugs.trace import trellis_trace
from asrlab.workbook.ui.panel import Panel, View
from asrlab.workbook.ui.stepper.jugs import stepper_with_jugs
from asrlab.workbook.ui.stepper.trace import Point, Trace

NAMES: dict[type, str] = {
    EditResult: "Edit distance",
    DtwResult: "DTW",
    ConnectedResult: "One-stage DTW",
    Decoded: "Decoding",
}


def trace_of(result: object) -> Trace:
    if isinstance(result, EditResult):
        return edit_trace(result)
    if isinstance(result, DtwResult):
        return dtw_trace(result)
    if isinstance(result, ConnectedResult):
        return connected_trace(result)
    if isinstance(result, Trellis):
        return trellis_trace(result)
    if isinstance(result, Decoded):
        return decoder_trace(result)
    raise AsrlabError(
        f"A {type(result).__name__} cannot be stepped. Give the result of edit_distance, dtw, "
        "connected_dtw, forward, backward, viterbi or a Decoder."
    )


def step(
    result: EditResult | DtwResult | ConnectedResult | Trellis | Decoded,
    *,
    start: Point | None = None,
) -> Panel:
    """Open the stepper on a result that you computed yourself (chapter 10).

    You can fill the result's grid one cell at a time, forwards and backwards. Click a cell to see
    its arithmetic.

    Args:
        result: What `edit_distance`, `dtw`, `connected_dtw`, `forward`, `backward` or `viterbi`
            returned. It can also be what `Decoder.decode` returned with `keep_working=True`.
        start: The cell to open on, as an index into the result's grid, counted from 0. With None,
            the stepper opens at its last step.

    Returns:
        The widget. Its summary states the result.

    Examples:
        >>> from asrlab.matching import edit_distance
        >>> step(edit_distance("cat", "cart"), start=(1, 1))
        Edit distance, step by step: The edit distance is 1.
    """
    trace = trace_of(result)
    view = View(trace.summary, [stepper_with_jugs(trace, start)])
    name = result.kind.capitalize() if isinstance(result, Trellis) else NAMES[type(result)]
    advice = "Click any cell to see its working."
    return Panel(f"{name}, step by step", advice, [], lambda settings: view)
