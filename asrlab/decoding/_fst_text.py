"""OpenFst's text format: a line for each arc, and one for each final state."""

import math
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from asrlab._support.files import read_text
from asrlab.decoding.fst import EPSILON, Arc, Fst, require_fst
from asrlab.errors import AsrlabError

FORM = "Write “source target input output weight” for an arc, and “state weight” for a final state"
DECIMAL = re.compile(r"-?\d*[.,]\d+")
BYTE_ORDER_MARK = "\ufeff"
BINARY_START = (2125659606).to_bytes(4, "little")  # the magic number of OpenFst's own files


def fst_text(fst: Fst) -> str:
    """Write a transducer in OpenFst's text format (chapter 16).

    `fstcompile` reads this text, given a table of the labels. `parse_fst` makes the same machine
    of it.

    Args:
        fst: The machine to write. It cannot have the label "ε", which would be read as epsilon.

    Returns:
        A line `source target input output weight` for each arc, and a line `state weight` for each
            final state. A weight of 0 is left out.

    Examples:
        >>> from asrlab.decoding import Fst
        >>> print(fst_text(Fst([(0, 1, "i", "you", 0.5), (1, 2, "u", "<eps>")], {2: 0})), end="")
        0 1 i you 0.5
        1 2 u <eps>
        2
    """
    require_fst(fst)
    labels = {label for arc in fst.arcs for label in (arc.input, arc.output)}
    for label in labels:
        if label == "ε" or BYTE_ORDER_MARK in label:
            raise AsrlabError(
                f"The label {label!r} cannot be written, because it would be read back as "
                f"something else. Give it another name, or write {EPSILON} for epsilon."
            )
    lines: list[str] = []
    for state, arcs in enumerate(fst.leaving):
        lines += map(_arc_line, arcs)
        if state in fst.finals or not arcs:  # Every state gets a line, and so keeps its number.
            lines.append(_line([state], fst.finals.get(state, math.inf)))
    if "0" in labels and all(map(str.isdecimal, labels)):
        # No path takes this arc. It shows that epsilon has a name, so that 0 is a label.
        lines.append(_arc_line(Arc(0, 0, EPSILON, EPSILON, math.inf)))
    return "".join(f"{line}\n" for line in lines)


def _arc_line(arc: Arc) -> str:
    line = _line(arc[:4], arc.weight)
    could_pass_for_weight = arc.weight == 0 and DECIMAL.fullmatch(arc.output)
    return f"{line} 0" if could_pass_for_weight else line


def _line(fields: Sequence[object], weight: float) -> str:
    start = " ".join(map(str, fields))
    number = repr(float(weight)).removesuffix(".0").replace("inf", "Infinity")
    return f"{start} {number}" if weight else start


def read_fst(path: str | os.PathLike[str], *, acceptor: bool = False) -> Fst:
    """Read a transducer from a text file, such as `fstprint` writes (chapter 16).

    Args:
        path: A file in the form that `parse_fst` takes. OpenFst's binary files are not read.
        acceptor: Whether each arc has only one label, which it both reads and writes.

    Returns:
        The machine. The state of the first line becomes state 0.

    Examples:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     path = Path(folder, "G.txt")
        ...     _ = path.write_text("0 1 yes 0.5\\n0 1 no 0.9\\n1")
        ...     grammar = read_fst(path, acceptor=True)
        >>> grammar.best_path()
        BestPath('yes', weight 0.50)
    """
    with suppress(OSError), open(path, "rb") as file:  # `read_text` names any such fault.
        if file.read(len(BINARY_START)) == BINARY_START:
            raise AsrlabError(
                f"{path} is in OpenFst's binary format. Turn it into text with fstprint, and its "
                "options --isymbols and --osymbols."
            )
    text = read_text(Path(path))
    try:
        return parse_fst(text, acceptor=acceptor)
    except AsrlabError as error:
        raise AsrlabError(f"{path}: {error}") from None


def parse_fst(text: str, *, acceptor: bool = False) -> Fst:
    """Make a transducer from a text in OpenFst's format (chapter 16).

    Args:
        text: A line `source target input output weight` for each arc, and a line `state weight` for
            each final state. A weight of 0 may be left out. Epsilon is `<eps>`, `<epsilon>` or `ε`,
            and also `0` if every label is a number.
        acceptor: Whether each arc has only one label, which it both reads and writes.

    Returns:
        The machine. The state of the first line is the start, and becomes state 0.

    Examples:
        >>> parse_fst("0 1 i you 0.5\\n1 2 u <eps>\\n2")
        Fst(3 states, 2 arcs)
    """
    arcs, finals, start = list[Arc](), dict[int, float](), None
    lines = text.replace(BYTE_ORDER_MARK, "").removesuffix("\x1a").splitlines()
    for number, line in enumerate(lines, 1):
        if not (fields := line.split()):
            continue
        try:
            if len(fields) <= 2:
                finals[_state(fields[0])] = _weight(fields[1:])
            else:
                arcs.append(_arc(fields, acceptor))
        except AsrlabError as error:
            raise AsrlabError(f"Line {number}, “{line.strip()}”, {error}") from None
        start = int(fields[0]) if start is None else start
    if start is None:
        raise AsrlabError(f"The transducer has no lines. {FORM}.")
    states = sorted({*finals, *(state for arc in arcs for state in arc[:2])} - {start})
    new = {state: n for n, state in enumerate([start, *states])}
    is_numeric = all(label.isdecimal() for arc in arcs for label in arc[2:4])
    names = {"0" if is_numeric else "ε": EPSILON}
    return Fst(
        [(new[i], new[j], names.get(a, a), names.get(b, b), weight) for i, j, a, b, weight in arcs],
        {new[state]: weight for state, weight in finals.items()},
        list(new),
    )


def _arc(fields: list[str], acceptor: bool) -> Arc:
    source, target, label, *rest = _state(fields[0]), _state(fields[1]), *fields[2:]
    rest = [label, *rest] if acceptor or not rest else rest
    if len(rest) > 2:
        raise AsrlabError(f"has too many fields. {FORM}.")
    if len(fields) == 4 and not acceptor and DECIMAL.fullmatch(rest[0]):
        raise AsrlabError("has a weight where its output belongs. Repeat the label before it.")
    return Arc(source, target, label, rest[0], _weight(rest[1:]))


def _state(text: str) -> int:
    if not re.fullmatch(r"\d{1,18}", text):
        raise AsrlabError(f"has “{text}” for a state, which is no whole number. {FORM}.")
    return int(text)


def _weight(texts: list[str]) -> float:
    text = texts[0].replace("−", "-") if texts else "0"
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf(inity)?", text, re.IGNORECASE):
        raise AsrlabError(f"has “{text}” for a weight. Give a number such as 0.5.")
    return float(text)
