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
TOP_KHZ = RATE / 2 / 1000


@styled()
def spectrograms(sounds: Mapping[str, Audio]) -> Figure:
    """Draw the spectrograms of named sounds on one time axis, up to 4 kHz (chapter 07).

    Args:
        sounds: For each title, a sound. The first has the colour of a test, and the others that
            of a reference.

    Returns:
        A figure with the spectrograms one under the other.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from asrlab.features import synthesize
        >>> figure = spectrograms({"heed": synthesize([270, 2290], duration=0.2).speech})
        >>> plt.close(figure)
    """
    if not sounds:
        raise AsrlabError("There is nothing to draw. Give at least one named sound.")
    for audio in sounds.values():
        require_audio(audio)
    size = (WIDTH, 0.5 + 1.6 * len(sounds))
    figure, rows = plt.subplots(len(sounds), sharex=True, squeeze=False, figsize=size)
    for index, (name, audio) in enumerate(sounds.items()):
        axes = rows[index, 0]
        role = "test" if index == 0 else "reference"
        power = spectrogram(audio.resample(RATE))
        axes.imshow(
            power.T,
            origin="lower",
            aspect="auto",
            interpolation="nearest",
            extent=(0, audio.duration, 0, TOP_KHZ),
            vmin=power.max() - RANGE_DB,
            cmap=ramp(role),
        )
        axes.set_title(name, color=COLOURS[role])
    axes.set(xlabel="time (s)", xlim=(0, max(audio.duration for audio in sounds.values())))
    figure.supylabel("frequency (kHz)", color=COLOURS["muted"], fontsize="medium")
    return figure


@styled()
def segments(audio: Audio, labels: ArrayLike, *, title: str = "") -> Figure:
    """Draw a spectrogram that is cut into runs of frames with the same label (chapter 12).

    Args:
        audio: The sound.
        labels: A label for each frame, such as its state or its phone. The labels are spread
            evenly over the whole sound.
        title: The title above the picture.

    Returns:
        The figure.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> from asrlab.features import synthesize
        >>> vowel = synthesize([270, 2290], duration=0.2).speech
        >>> figure = segments(vowel, [1] * 5 + [2] * 9 + [3] * 4, title="Three states")
        >>> [text.get_text() for text in figure.axes[0].texts]
        ['1', '2', '3']
        >>> plt.close(figure)
    """
    figure = spectrograms({title: audio})
    names = np.ravel(labels)
    if len(names) == 0:
        raise AsrlabError("There are no labels. Give one for each frame.")
    figure.set_figheight(2.8)
    axes = figure.axes[0]
    step = audio.duration / len(names)
    for first, after in runs(names):
        axes.axvline(first * step, color=COLOURS["best"], lw=1.2, visible=first > 0)
        middle = (first + after) / 2 * step
        name = str(names[first])
        axes.text(middle, 1.1 * TOP_KHZ, name, color=COLOURS["best"], ha="center", va="center")
    axes.set_ylim(0, 1.2 * TOP_KHZ)
    return figure
