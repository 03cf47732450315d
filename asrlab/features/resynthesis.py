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
DEEPEST_VALLEY = 1e-7  # of a frame's highest power. Flattening lifts nothing by over 70 dB.
SOURCES = dict.fromkeys(["noise", "buzz", "remainder"])


def _through_bands(frames: Floats, rate: int, filters: int, kept: int, scale: str) -> Floats:
    """The power spectra that the first `kept` cepstral coefficients of the bands describe."""
    size = framing.fft_size(frames.shape[1])
    bank = filterbank(rate, size, filters, scale=scale)
    logs = np.log(band_powers([frames], rate, filters, scale=scale))
    dct = cosines(filters, kept, lifter=0)
    cepstra = logs @ dct
    smooth_logs = cepstra @ dct.T
    # A wide filter collects more bins, so its power is shared out among them again.
    per_bin = smooth_logs - np.log(bank.sum(axis=0))
    centres = corner_frequencies(rate, filters, 0, None, scale)[1:-1]
    bins = np.fft.rfftfreq(size, 1 / rate)
    # Row m has the share of band m in each bin, so that straight lines join the bands' centres.
    between_centres = np.array([np.interp(bins, centres, row) for row in np.eye(filters)])
    return np.asarray(np.exp(per_bin @ between_centres))


def _through_cepstrum(frames: Floats, edge: int) -> Floats:
    log_envelope, _ = split_cepstrum(real_cepstrum(frames), edge)
    return np.exp(log_envelope)


def _through_predictor(frames: Floats, order: int) -> Floats:
    size = framing.fft_size(frames.shape[1])
    return linear_prediction(frames, order).envelope(size)


# From windowed frames, their rate and a size to a smooth power spectrum for each.
ENVELOPES: dict[str, Callable[[Floats, int, int], Floats]] = {
    "mel": lambda frames, rate, size: _through_bands(frames, rate, size, size, "mel"),
    "mfcc": lambda frames, rate, size: _through_bands(frames, rate, MFCC_FILTERS, size, "mel"),
    "lfcc": lambda frames, rate, size: _through_bands(frames, rate, MFCC_FILTERS, size, "linear"),
    "cepstrum": lambda frames, rate, size: _through_cepstrum(frames, size),
    "lpc": lambda frames, rate, size: _through_predictor(frames, size),
}


def resynthesize(
    audio: Audio, kind: str, size: int, *, source: str = "noise", seed: int = 0
) -> Audio:
    """Rebuild a sound from a few numbers a frame, to hear what they keep (chapter 02).

    Args:
        audio: The sound. It must last for at least 25 ms.
        kind: The features: "mel", "cepstrum", "mfcc", "lfcc" or "lpc".
        size: How many numbers describe a frame. They are bands for "mel", quefrencies for
            "cepstrum", coefficients for "mfcc" and "lfcc" (at most 26), and the order for "lpc".
        source: The features hold no source, so one is lent: "noise", or a monotone "buzz".
            "remainder" gives instead what the features leave out.
        seed: The seed of the noise.

    Returns:
        A sound with the length, the sampling rate and the power of the original.

    Examples:
        MFCCs do not hold the pitch, so the rebuilt vowel has that of the buzz.

        >>> from asrlab.features import pitch, synthesize
        >>> vowel = synthesize([730, 1090], pitch=200, duration=0.2).speech
        >>> rebuilt = resynthesize(vowel, "mfcc", 13, source="buzz")
        >>> round(float(pitch(rebuilt)[10]))
        110
    """
    require_audio(audio)
    require_count(size, "number of features")
    choose(SOURCES, source, "source")
    frames = framing.cut_frames(audio)
    envelopes_of = choose(ENVELOPES, kind, "kind of resynthesis")
    power = _without_preemphasis(envelopes_of(frames, audio.rate, size))
    length = len(audio.samples)
    if source == "remainder":
        drive = audio.samples - audio.samples.mean()
        # Flatten each frame's spectrum, but leave it as loud as it was.
        power += DEEPEST_VALLEY * power.max(axis=1, keepdims=True)
        power = power.mean(axis=1, keepdims=True) / power
    elif source == "buzz":
        drive = pulses(BUZZ_PITCH, length, audio.rate)
    else:
        drive = np.random.default_rng(seed).normal(size=length)
    first_centre = frames.shape[1] // 2
    hop = round(framing.FRAME_STEP * audio.rate)
    samples = _filter_by_frame(drive, np.sqrt(power), first_centre, hop)
    deviation = samples.std()
    if deviation > 0:
        samples = samples * audio.samples.std() / deviation
    return Audio(samples, audio.rate)


def _without_preemphasis(power: Floats) -> Floats:
    size = 2 * (power.shape[1] - 1)  # of the FFT that has this many bins
    gain = np.abs(np.fft.rfft([1, -framing.PREEMPHASIS], size))
    return np.asarray(power / gain**2)


def _filter_by_frame(drive: Floats, gains: Floats, first_centre: int, hop: int) -> Floats:
    """Cut `drive` into overlapping pieces, filter each by its frame's gains, and add them up."""
    half = gains.shape[1] - 1
    size = 2 * half  # of the FFT that has this many bins
    hill = np.hanning(2 * hop + 1)[:-1]  # Such hills, a hop apart, add up to 1.
    taper = np.pad(hill, half - hop)
    padded = np.pad(drive, half)
    output = np.zeros(len(padded))
    for frame, gain in enumerate(gains):
        first = first_centre + frame * hop
        piece = slice(first, first + size)
        spectrum = np.fft.rfft(padded[piece] * taper)
        output[piece] += np.fft.irfft(spectrum * gain)
    return output[half:-half]
