"""Read and write n-gram models in the ARPA text format (chapter 13)."""

import math
import os
import re
import warnings
from collections import Counter
from pathlib import Path

from asrlab._support.files import read_lines, writing
from asrlab._support.words import spelled
from asrlab.errors import AsrlabError, AsrlabWarning
from asrlab.models.ngrams import NgramModel, Words

NEVER = -99.0  # The format's stand-in for the log of 0.
LN_10 = math.log(10)
PROMISE = re.compile(r"ngram[\s,;]*(\d+)\s*=\s*(\d+)")
SECTION = re.compile(r"\\(\d+)-grams:")
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?|-inf", re.IGNORECASE)


def write_arpa(path: str | os.PathLike[str], model: NgramModel) -> None:
    """Save a language model in the ARPA format, which other toolkits read (chapter 13).

    The file has logarithms to base 10, with six decimals, and -99 stands for the log of 0.

    Args:
        path: The text file to write. A file that is already there is replaced.
        model: The model to save. None of its words may hold a space.

    Examples:
        Each line has a log probability and an n-gram. Here both probabilities are 1/2.

        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> from asrlab.models import fit_ngrams
        >>> with TemporaryDirectory() as folder:
        ...     path = Path(folder, "model.arpa")
        ...     write_arpa(path, fit_ngrams("yes", order=1))
        ...     lines = path.read_text().splitlines()
        >>> [line.split() for line in lines[4:7]]
        [['-0.301030', '</s>'], ['-99.000000', '<s>'], ['-0.301030', 'yes']]
    """
    sizes = Counter(map(len, model.logs))
    lines = ["\\data\\", *(f"ngram {order}={sizes[order]}" for order in sorted(sizes))]
    for order in sorted(sizes):
        lines += ["", f"\\{order}-grams:"]
        for ngram in sorted(one for one in model.logs if len(one) == order):
            if not all(re.fullmatch(r"\S+", word, re.ASCII) for word in ngram):
                raise AsrlabError(f"ARPA cannot hold the spaces in {ngram}. Join each word with _.")
            weight = [_written(model.backoffs[ngram])] if ngram in model.backoffs else []
            lines.append("\t".join([_written(model.logs[ngram]), " ".join(ngram), *weight]))
    with writing(Path(path)) as draft:
        draft.write_text("\n".join([*lines, "", "\\end\\", ""]), encoding="utf-8")


def _written(log: float) -> str:
    return f"{max(log / LN_10, NEVER):.6f}"


def read_arpa(path: str | os.PathLike[str]) -> NgramModel:
    """Load a language model from a file in the ARPA format (chapter 13).

    Any text before the data is passed over. The words are put in lower case, and the probabilities
    of "The" and "the" are added up. A wrong count in the file's header gets an `AsrlabWarning`.

    Args:
        path: The file, which may be gzipped.

    Returns:
        The model. Its logarithms are natural, although those in the file are to base 10.

    Examples:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> from asrlab.models import fit_ngrams, write_arpa
        >>> with TemporaryDirectory() as folder:
        ...     path = Path(folder, "model.arpa")
        ...     write_arpa(path, fit_ngrams(["we are", "we hear"], smoothing="none"))
        ...     model = read_arpa(path)
        >>> round(model.probability("are", "we"), 3)
        0.5
    """
    promised: Counter[int] = Counter()
    logs: dict[Words, float] = {}
    backoffs: dict[Words, float] = {}
    order = 0
    for number, line in _data_lines(Path(path)):
        if found := SECTION.fullmatch(line.rstrip(",;").lower()):
            order = int(found[1])
        elif order == 0 and (found := PROMISE.fullmatch(line.rstrip(",;").lower())):
            promised[int(found[1])] = int(found[2])
        elif (entry := _entry(line, order)) is None:
            raise AsrlabError(
                f"Line {number} of {path} cannot be read. Under \\N-grams:, write a log "
                "probability of 0 or less, N words, and at most one back-off weight."
            )
        elif entry[0] in logs:
            raise AsrlabError(
                f"Line {number} of {path} repeats “{' '.join(entry[0])}”. Keep one of them."
            )
        else:
            ngram, log, weight = entry
            logs[ngram] = log
            if weight:
                backoffs[ngram] = weight
    _require_whole(path, promised, logs)
    return NgramModel(logs, backoffs)


def _data_lines(path: Path) -> list[tuple[int, str]]:
    lines = [(number, line.strip(" \t")) for number, line in read_lines(path)]
    marks = [line.strip().strip(',;"').lower() for _, line in lines]
    if "\\data\\" not in marks:
        raise AsrlabError(f"{path} has no line \\data\\. Give a language model in ARPA format.")
    # A preamble may quote the marks, so the last one counts.
    first = len(marks) - marks[::-1].index("\\data\\")
    if "\\end\\" not in marks[first:]:
        raise AsrlabError(f"{path} is cut off before its line \\end\\. Copy it again.")
    return [lines[n] for n in range(first, marks.index("\\end\\", first)) if marks[n]]


def _entry(line: str, order: int) -> tuple[Words, float, float] | None:
    """Spaces part the fields or, failing that, semicolons or commas as well.

    A no-break space may be part of a word.
    """
    for separators in ("[ \t]+", r"\s+", "[ \t;]+", "[ \t,]+"):
        fields = [field for field in re.split(separators, line) if field]
        numbers = fields[:1] + fields[order + 1 :]
        if 0 < order < len(fields) <= order + 2 and all(map(NUMBER.fullmatch, numbers)):
            log, weight = (float(text.replace(",", ".")) for text in [*numbers, "0"][:2])
            if log <= 0 and weight < math.inf:
                return tuple(fields[1 : order + 1]), _natural(log), _natural(weight)
    return None


def _natural(log: float) -> float:
    return log * LN_10 if log > NEVER else -math.inf


def _require_whole(path: object, promised: Counter[int], logs: dict[Words, float]) -> None:
    sizes = Counter(map(len, logs))
    if not sizes[1]:
        raise AsrlabError(f"{path} holds no 1-grams. Copy it again.")
    words = {spelled(ngram[0]) for ngram in logs if len(ngram) == 1}
    if strangers := sorted(set(map(spelled, {word for ngram in logs for word in ngram})) - words):
        raise AsrlabError(f"{path} uses “{strangers[0]}”, which is not a 1-gram. Add it there.")
    for order in sorted({*promised, *sizes}):
        if promised[order] != sizes[order]:
            miscount = (
                f"{path} announces {promised[order]} {order}-grams, and holds {sizes[order]}."
            )
            warnings.warn(miscount, AsrlabWarning, stacklevel=3)
