"""Pictures of sound."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from asrlab._support.arrays import runs
from asrlab.audio.sound import Audio, require_audio
from asrlab.errors import AsrlabError
from asrlab.features import spectrogram
from asrlab.features.words import RATE
from asrlab.plots.style import COLOURS, WIDTH, ramp, styled

RANGE_DB = 50


@styled()
def spectrograms(sounds: Mapping[str, Audio]) -> Figure:
    """Named sounds on one time axis, up to 4 kHz. The first is coloured as the test."""
    if not sounds:
        raise AsrlabError("There is nothing to draw. Give at least one named sound.")
    for audio in sounds.values():
        require_audio(audio)
    size = (WIDTH, 0.5 + 1.6 * len(sounds))
    figure, rows = plt.subplots(len(sounds), sharex=True, squeeze=False, figsize=size)
    for index, (name, audio) in enumerate(sounds.items()):
        axes, role = rows[index, 0], "reference" if index else "test"
        power = spectrogram(audio.resample(RATE))
        axes.imshow(
            power.T,
            origin="lower",
            aspect="auto",
            interpolation="nearest",
            extent=(0, audio.duration, 0, RATE / 2000),
            vmin=power.max() - RANGE_DB,
            cmap=ramp(role),
        )
        axes.set_title(name, color=COLOURS[role])
    axes.set(xlabel="time (s)", xlim=(0, max(audio.duration for audio in sounds.values())))
    figure.supylabel("frequency (kHz)", color=COLOURS["muted"], fontsize="medium")
    return figure


@styled()
def segments(audio: Audio, labels: ArrayLike, *, title: str = "") -> Figure:
    """A spectrogram cut into runs of frames with the same label, such as a state or a phone."""
    figure, names = spectrograms({title: audio}), np.ravel(labels)
    if len(names) == 0:
        raise AsrlabError("There are no labels. Give one for each frame.")
    figure.set_figheight(2.8)
    axes, step = figure.axes[0], audio.duration / len(names)
    for first, after in runs(names):
        axes.axvline(first * step, color=COLOURS["best"], lw=1.2, visible=bool(first))
        place = (first + after) / 2 * step, 1.1 * RATE / 2000
        axes.text(*place, str(names[first]), color=COLOURS["best"], ha="center", va="center")
    axes.set_ylim(0, 1.2 * RATE / 2000)
    return figure
