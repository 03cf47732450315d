"""What a task of the projects is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from asrlab.workbook.ui.answers.grids import Mistake
from asrlab.workbook.ui.panel import Json
from asrlab.workbook.ui.stepper.trace import Trace


class Example(NamedTuple):
    """A special one says what it `catches`: the likely mistake, if those before it went well."""

    arguments: tuple[Any, ...]
    catches: str = ""


class Fault(NamedTuple):
    """What is wrong with one result. For an array, `got` and `right` are the two versions."""

    text: str
    cause: str = ""
    blocks: Sequence[Json] = ()
    got: Any = None
    right: Any = None


# A function of the task's arguments that makes one mistake, and its diagnosis.
Slip = tuple[Callable[..., Any], str]
# A test of the learner's array and the right one, of the same shape, and what it points to.
Sign = tuple[Callable[[Any, Any], Any], str]


@dataclass(frozen=True)
class Task:
    """`library` has the name and the arguments of the learner's function. It stands in for that,
    and gives the right results. If it `calls_parts`, it takes the learner's others as `parts`.

    `examples` start with the smallest. `tidy` takes from a result what may differ between right
    ones. Where that is not enough, `fault` judges a result and its arguments. `mistakes` explain
    a cell of the grid that `trace` can step through. The argument called `grows` may be changed.
    `if_stopped` is advice for a function that raises an error.
    """

    library: Callable[..., Any]
    examples: Sequence[Example]
    hints: Sequence[str]
    slips: Sequence[Slip] = ()
    signs: Sequence[Sign] = ()
    tidy: Callable[[Any], Any] = lambda result: result
    fault: Callable[..., Fault | None] | None = None
    trace: Callable[..., Trace] | None = None
    mistakes: Sequence[Mistake] = ()
    calls_parts: bool = False
    grows: str = ""
    if_stopped: str = ""


def plain(*calls: tuple[Any, ...]) -> list[Example]:
    return [Example(arguments) for arguments in calls]
