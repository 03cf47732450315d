"""Tell a beep or a tune from speech, which Whisper alone does badly."""

import numpy as np

from asrlab._support.arrays import Seconds
from asrlab.audio import Audio
from asrlab.features._voices import around
from asrlab.features.frames import cut_frames, power_spectra
from asrlab.recognizer.whisper.bands import RATE

FRAME: Seconds = 0.04  # long enough to show each harmonic
BINS = slice(8, 256)  # from 125 to 4000 Hz
LAG_FRAMES = 4
LEAST_STRENGTH = 0.1  # of the strongest frame's
SAME_SHAPE = 0.997  # the cosine between two spectra
LEAST_STEADY = 0.3  # as a share of the strong frames
CHANGE_FRAMES = 9  # The start and the end of a note are this near to its steady part.


def is_only_tones(audio: Audio) -> bool:
    """A note holds its spectrum exactly, while a voice's pitch and formants never rest."""
    if audio.duration < 2 * FRAME:
        return False
    frames = cut_frames(audio.resample(RATE), frame_length=FRAME, window="hann", preemphasis=0)
    spectra = np.sqrt(power_spectra(frames)[:, BINS])
    strength = np.linalg.norm(spectra, axis=1)

    # Compare each frame with one that comes a little later.
    early = slice(None, -LAG_FRAMES)
    late = slice(LAG_FRAMES, None)
    is_strong = np.maximum(strength[early], strength[late]) > LEAST_STRENGTH * strength.max()
    products = (spectra[early] * spectra[late]).sum(axis=1)
    has_same_shape = products > SAME_SHAPE * strength[early] * strength[late]
    is_steady = is_strong & has_same_shape

    is_in_a_note = np.asarray(around(is_steady, CHANGE_FRAMES).any(axis=1))
    is_all_notes = is_in_a_note[is_strong].all()
    is_steady_enough = np.count_nonzero(is_steady) > LEAST_STEADY * np.count_nonzero(is_strong)
    return bool(is_all_notes and is_steady_enough)
