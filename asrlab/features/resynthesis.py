"""Rebuild sound from features, to hear what they keep and what they lose (chapters 02 to 04)."""

from collections.abc import Callable

import numpy as np

from asrlab._support.arrays import Floats, choose, require_count
from asrlab.audio.sound import Audio, require_audio
from asrlab.features import frames as framing
from asrlab.features.cepstrum import cosines, real_cepstrum, split_cepstrum
from asrlab.features.lpc import linear_prediction
from asrlab.features.mel import band_powers, corner_frequencies, filterbank
from asrlab.features.synthesis import pulses

MFCC_FILTERS = 26
BUZZ_PITCH = 110
SOURCES = dict.fromkeys(["noise", "buzz", "remainder"])


def _through_bands(frames: Floats, rate: int, filters: int, kept: int, scale: str) -> Floats:
    size = framing.fft_size(frames.shape[1])
    bank = filterbank(rate, size, filters, scale=scale)
    logs = np.log(band_powers([frames], rate, filters, scale=scale))
    dct = cosines(filters, kept, 0)
    # A wide filter collects more bins, so its power is shared out among them again.
    per_bin = logs @ dct @ dct.T - np.log(bank.sum(axis=0))
    centres = corner_frequencies(rate, filters, 0, None, scale)[1:-1]
    bins = np.fft.rfftfreq(size, 1 / rate)
    between_centres = np.array([np.interp(bins, centres, row) for row in np.eye(filters)])
    return np.asarray(np.exp(per_bin @ between_centres))


# From windowed frames, their rate and a size to a smooth power spectrum for each.
ENVELOPES: dict[str, Callable[[Floats, int, int], Floats]] = {
    "mel": lambda frames, rate, size: _through_bands(frames, rate, size, size, "mel"),
    "mfcc": lambda frames, rate, size: _through_bands(frames, rate, MFCC_FILTERS, size, "mel"),
    "lfcc": lambda frames, rate, size: _through_bands(frames, rate, MFCC_FILTERS, size, "linear"),
    "cepstrum": lambda frames, rate, size: np.exp(split_cepstrum(real_cepstrum(frames), size)[0]),
    "lpc": lambda frames, rate, size: linear_prediction(frames, size).envelope(
        framing.fft_size(frames.shape[1])
    ),
}


def resynthesize(
    audio: Audio, kind: str, size: int, *, source: str = "noise", seed: int = 0
) -> Audio:
    """The sound as `size` numbers a frame describe it, at the power of the original.

    `kind` is "mel" (bands), "cepstrum" (quefrencies), "mfcc" or "lfcc" (coefficients), or "lpc"
    (the order). The features hold no source, so one is lent: "noise" or a monotone "buzz".
    `source="remainder"` gives instead what the features leave out.
    """
    require_audio(audio)
    require_count(size, "number of features")
    choose(SOURCES, source, "source")
    frames = framing.cut_frames(audio)
    power = choose(ENVELOPES, kind, "kind of resynthesis")(frames, audio.rate, size)
    power = power / np.abs(np.fft.rfft([1, -framing.PREEMPHASIS], 2 * power.shape[1] - 2)) ** 2
    length = len(audio.samples)
    if source == "remainder":
        # Flatten each frame's spectrum, but leave it as loud as it was.
        power += 1e-7 * power.max(axis=1, keepdims=True)
        drive, power = (
            audio.samples - audio.samples.mean(),
            power.mean(axis=1, keepdims=True) / power,
        )
    elif source == "buzz":
        drive = pulses(BUZZ_PITCH, length, audio.rate)
    else:
        drive = np.random.default_rng(seed).normal(size=length)
    hop = round(framing.FRAME_STEP * audio.rate)
    samples = _filter_by_frame(drive, np.sqrt(power), frames.shape[1] // 2, hop)
    return Audio(samples * audio.samples.std() / (samples.std() or 1), audio.rate)


def _filter_by_frame(drive: Floats, gains: Floats, first_centre: int, hop: int) -> Floats:
    """Cut `drive` into overlapping pieces, filter each by its frame's gains, and add them up."""
    size = 2 * gains.shape[1] - 2
    taper = np.pad(np.hanning(2 * hop + 1)[:-1], size // 2 - hop)
    padded = np.pad(drive, size // 2)
    output = np.zeros(len(padded))
    for frame, gain in enumerate(gains):
        piece = slice(first_centre + frame * hop, first_centre + frame * hop + size)
        output[piece] += np.fft.irfft(np.fft.rfft(padded[piece] * taper) * gain)
    return output[size // 2 : -size // 2]
