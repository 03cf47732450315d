"""Change the timing of speech without changing its pitch, to hear an alignment (chapter 07)."""

import numpy as np

from asrlab._support.arrays import Integers
from asrlab.audio import Audio
from asrlab.features.frames import FRAME_LENGTH, FRAME_STEP


def stretch(audio: Audio, frames: Integers) -> Audio:
    """Play the given frames one after another, repeated or skipped as listed.

    Each piece is shifted a little, to where it best continues the waves of the piece before it.
    This is waveform-similarity overlap-add (Verhelst and Roelands, 1993).
    """
    hop = round(FRAME_STEP * audio.rate)
    size, slack = 2 * hop, 2 * hop // 3
    samples = np.pad(audio.samples, (slack, 2 * size + round(FRAME_LENGTH * audio.rate)))
    window = np.hanning(size + 1)[:-1]
    output = np.zeros((len(frames) + 1) * hop)
    natural = slack + frames[0] * hop
    for index, frame in enumerate(frames):
        first = frame * hop
        if not first <= natural <= first + 2 * slack:
            nearby = samples[first : first + 2 * slack + size]
            natural = first + np.correlate(nearby, samples[natural : natural + size]).argmax()
        output[index * hop : index * hop + size] += window * samples[natural : natural + size]
        natural += hop
    return Audio(output, audio.rate)
