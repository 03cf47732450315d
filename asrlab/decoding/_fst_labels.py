"""Fit the labels that one machine reads to those that another writes, or say why they differ."""

import warnings
from collections.abc import Set

from asrlab._support.words import spelled
from asrlab.decoding.fst import EPSILON, Arc, Fst, is_mark, require_fst
from asrlab.decoding.lexicon import unstressed
from asrlab.errors import AsrlabError, AsrlabWarning
from asrlab.models.ngrams import END, START

MOST_NAMED = 3


def fitted(second: Fst, first: Fst) -> Fst:
    """`second`, without the symbols that nobody says and that `first` does not write.

    Those are the disambiguation symbols, such as the #0 through which Kaldi's G backs off, the
    marks round a sentence, and CMUdict's stress digits.
    """
    require_fst(first)
    require_fst(second)
    written = first.output_labels
    unwritten = second.input_labels - written
    names = dict.fromkeys(unwritten & {START, END}, EPSILON)
    if not any(map(is_mark, written)):
        names |= dict.fromkeys(filter(is_mark, unwritten), EPSILON)
    if all(unstressed(label) == label for label in written):
        names |= {one: unstressed(one) for one in unwritten if unstressed(one) in written}
    _require_same_kind(written, second.input_labels - names.keys())
    if not names:
        return second

    def renamed(arc: Arc) -> Arc:
        label = names.get(arc.input, arc.input)
        return arc._replace(input=label, output=label if arc.output == arc.input else arc.output)

    return Fst(map(renamed, second.arcs), second.finals, second.origins)


def _require_same_kind(written: Set[str], read: Set[str]) -> None:
    unread = {spelled(label): label for label in sorted(written - read)}
    for label in sorted(read - written):
        if twin := unread.get(spelled(label)):
            raise AsrlabError(
                f"The first machine writes “{twin}”, but the second reads “{label}”, and these do "
                "not match. Spell the labels alike in both, for example all in lower case."
            )
    if written and read and all(map(str.isdecimal, read)) and not any(map(str.isdecimal, written)):
        raise AsrlabError(
            f"The first machine writes labels such as “{min(written)}”, but the second reads only "
            "numbers. Print it with its labels written out: give fstprint the options --isymbols "
            "and --osymbols."
        )


def warn_if_empty(made: Fst, first: Fst, second: Fst) -> None:
    """`made` is the composition. One that accepts only a pause is as good as empty."""
    unwritten = sorted(second.input_labels - first.output_labels)
    is_mute = first.output_labels and second.output_labels and not made.output_labels
    if made.finals and not (is_mute and unwritten):
        return
    outcome = "writes nothing" if made.finals else "is empty"
    message = f"The composition {outcome}. Check that the second machine can read the first."
    if unwritten:
        names = ", ".join(f"“{label}”" for label in unwritten[:MOST_NAMED])
        message += f" The first never writes {names}, which the second reads."
    warnings.warn(message, AsrlabWarning, stacklevel=3)
