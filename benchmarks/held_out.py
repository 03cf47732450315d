"""The speakers of the training splits on whom settings are chosen."""

from collections.abc import Sequence

from asrlab import corpora
from asrlab.corpora import Utterance

FSDD_SPEAKERS = ("george", "yweweler")


def split_speakers(utterances: Sequence[Utterance]) -> tuple[list[Utterance], list[Utterance]]:
    """Those to train on, and those held out: two of FSDD's speakers, and every fifth of AN4's."""
    held = {*FSDD_SPEAKERS, *sorted({one.speaker for one in corpora.an4("train")})[2::5]}
    return (
        [one for one in utterances if one.speaker not in held],
        [one for one in utterances if one.speaker in held],
    )
