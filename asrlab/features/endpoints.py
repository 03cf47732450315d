"""Find where speech starts and ends, by its energy (chapter 08)."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from asrlab._support.arrays import Decibels, Flags, Floats, Seconds
from asrlab.audio.sound import Audio, require_audio
from asrlab.errors import AsrlabError
from asrlab.features import frames as framing
from asrlab.features._voices import LONGEST_GAP_FRAMES, SPEECH_BAND, around, sound_of, voice_frames

SILENT_DB: Decibels = -100.0  # of full scale: about the rounding error of a 16-bit recording
LOWEST_THRESHOLD: Decibels = -35.0
HIGHEST_THRESHOLD: Decibels = -12.0
NOISE_MARGIN: Decibels = 3.0
NOISE_SWING: Decibels = 8.0  # steady noise varies less than this
BACKGROUND_FRAMES = 15
BACKGROUND_PERCENTILE = 10  # This many frames in a hundred are taken to be background.
QUIETEST_PERCENTILE = 5
LONGEST_STEADY_WORD_FRAMES = 60
LEAST_WORD_FRAMES = 6  # anything shorter is a click
CLICK_RISE: Decibels = 6.0
FAINTEST_WORD: Decibels = -20.0  # a lone sound this far below the loudest is a breath or a rustle


@dataclass(frozen=True, eq=False)
class Endpoints:
    """Where the speech is in a recording, as `find_endpoints` gives it (chapter 08).

    Attributes:
        energy: The energy of each frame in the speech band, with the shape `(frames,)`. It is in
            decibels, with the loudest frame at 0.
        threshold: The energy above which a frame counts as loud, in the same decibels.
        segments: The start and the end of each stretch of speech, in seconds.

    Examples:
        >>> from asrlab.audio import Audio
        >>> from asrlab.features import find_endpoints
        >>> found = find_endpoints(Audio([0.0] * 8000, 8000))
        >>> found.segments, found.span
        ((), None)
    """

    energy: Floats = field(repr=False)
    threshold: Decibels
    segments: tuple[tuple[Seconds, Seconds], ...]

    @property
    def span(self) -> tuple[Seconds, Seconds] | None:
        """From the start of the first segment to the end of the last, or None without speech."""
        if not self.segments:
            return None
        start, _ = self.segments[0]
        _, end = self.segments[-1]
        return start, end


def find_endpoints(audio: Audio, *, threshold: Decibels | None = None) -> Endpoints:
    """Find the stretches of a recording whose energy is above a threshold (chapter 08).

    The energy is measured from 150 to 3800 Hz. Gaps of under 0.2 s are bridged, and clicks and
    faint breaths are dropped.

    Args:
        audio: The recording.
        threshold: In decibels from the loudest frame, so 0 or less. By default it is just above
            the background noise, and no lower than -35 dB. A much quieter voice then gets a
            lower threshold of its own.

    Returns:
        The stretches of speech, with the energies and the threshold.

    Examples:
        Here are two vowels of 0.3 s, with a pause of 0.5 s between them.

        >>> from asrlab import audio, features
        >>> vowel = features.synthesize([730, 1090], duration=0.3).speech
        >>> found = find_endpoints(audio.join([vowel, vowel], pause=0.5))
        >>> [(round(start, 1), round(end, 1)) for start, end in found.segments]
        [(0.0, 0.3), (0.8, 1.1)]
    """
    require_audio(audio)
    if threshold is not None and not threshold <= 0:
        raise AsrlabError(
            f"The threshold is {threshold} dB, but the loudest frame is at 0 dB. "
            "Give a negative number, such as -30."
        )
    levels = band_levels(audio)
    whole = endpoints_of(levels, audio.rate, threshold)
    if threshold is not None:
        return whole
    step = framing.true_step(framing.FRAME_STEP, audio.rate)
    segments = []
    for frames in voice_frames(audio, levels):
        offset = frames.start * step
        own = endpoints_of(levels[frames], audio.rate)
        for start, end in own.segments:
            segments.append((offset + start, offset + end))
    return replace(whole, segments=tuple(segments))


def endpoints_of(levels: Floats, rate: int, threshold: Decibels | None = None) -> Endpoints:
    """For one voice. `levels` are from `band_levels`."""
    level = _without_clicks(levels)
    energy = level - level.max()
    sounding = energy[level > SILENT_DB]
    if threshold is None:
        threshold = _threshold_above_noise(sounding)
    if len(sounding) == 0 or _is_only_noise(sounding):
        return Endpoints(energy, threshold, ())
    step = framing.true_step(framing.FRAME_STEP, rate)
    length = framing.true_step(framing.FRAME_LENGTH, rate)
    segments = []
    for first, end in speech_frames(energy, threshold):
        last = end - 1
        segments.append((first * step, last * step + length))
    return Endpoints(energy, threshold, tuple(segments))


def trim(audio: Audio, *, threshold: Decibels | None = None) -> Audio:
    """Cut off what comes before and after the main speech of a recording (chapter 08).

    That may be silence, a knock, or voices far in the background. A recording with no speech
    raises an `AsrlabError`.

    Args:
        audio: The recording.
        threshold: In decibels from the loudest frame, as in `find_endpoints`. By default it is
            just above the background noise.

    Returns:
        The sound from the start of the speech to its end. Pauses inside it stay.

    Examples:
        >>> from asrlab import audio, features
        >>> vowel = features.synthesize([730, 1090], duration=0.3).speech
        >>> silence = audio.Audio([0.0] * 8000, 16000)
        >>> round(trim(audio.join([silence, vowel, silence])).duration, 1)
        0.3
    """
    require_audio(audio)
    levels = band_levels(audio)
    parts = voice_frames(audio, levels)
    loudest = max(levels[part].max() for part in parts)
    main = [part for part in parts if levels[part].max() > loudest + FAINTEST_WORD]
    audio = sound_of(audio, slice(main[0].start, main[-1].stop))
    span = find_endpoints(audio, threshold=threshold).span
    if span is None:
        raise AsrlabError("No speech was found in the recording. Speak closer to the microphone.")
    return audio.cut(*span)


def band_levels(audio: Audio, first: int = 0) -> Floats:
    """The power inside the speech band, in decibels from full scale, from frame `first` on."""
    rate = audio.rate
    frames = framing.split(audio.samples, rate, framing.FRAME_LENGTH, framing.FRAME_STEP)
    size = framing.fft_size(frames.shape[1])
    frequencies = np.fft.rfftfreq(size, 1 / rate)
    low, high = SPEECH_BAND
    in_band = (frequencies >= low) & (frequencies <= high)
    taper = framing.window("hamming", frames.shape[1])
    # This undoes the gain of the FFT and the window. The 2 counts each bin's mirror image.
    bin_weight = 2 / (size * np.sum(taper**2))
    weights = np.where(in_band, bin_weight, 0.0)
    powers = []
    for block in framing.centred_blocks(frames[first:]):
        powers.append(framing.power_spectra(block * taper) @ weights)
    return framing.decibels(np.concatenate(powers))


def _without_clicks(level: Floats) -> Floats:
    """Flatten brief bursts that are far from any lasting sound, such as the click on Stop.

    A burst near a lasting sound stays, because it may be the "t" of a word.
    """
    if len(level) <= LONGEST_STEADY_WORD_FRAMES:
        return level
    reach = LEAST_WORD_FRAMES // 2
    # The lowest level nearby removes brief peaks. The highest of those widens the rest again.
    lowest_nearby = around(level, reach).min(axis=1)
    lasting = around(lowest_nearby, reach).max(axis=1)
    loudest = lasting.max()
    sounding = lasting[lasting >= min(SILENT_DB, loudest)]
    background = np.percentile(sounding, BACKGROUND_PERCENTILE)
    is_word = lasting > max(background + CLICK_RISE, loudest + LOWEST_THRESHOLD)
    is_near_word = around(is_word, LONGEST_GAP_FRAMES).any(axis=1)
    is_burst = level > lasting + CLICK_RISE
    is_near_burst = around(is_burst, reach).any(axis=1)
    is_click = is_near_burst & ~is_near_word
    return np.where(is_click, lasting, level)


def _is_only_noise(energy: Floats) -> bool:
    """A sound that stays at one level for longer than a word does is not speech."""
    if len(energy) <= LONGEST_STEADY_WORD_FRAMES:
        return False
    smooth = sliding_window_view(energy, BACKGROUND_FRAMES).mean(axis=1)
    swing = smooth.max() - np.percentile(smooth, BACKGROUND_PERCENTILE)
    return bool(swing < NOISE_SWING / 2)


def _threshold_above_noise(energy: Floats) -> Decibels:
    """The background stays near the lowest level for a while. A tightly cut word has none."""
    if len(energy) < BACKGROUND_FRAMES:
        return LOWEST_THRESHOLD
    tops = sliding_window_view(energy, BACKGROUND_FRAMES).max(axis=1)
    quietest = np.percentile(energy, QUIETEST_PERCENTILE)
    background = tops[tops < quietest + NOISE_SWING]
    if len(background) == 0:
        return LOWEST_THRESHOLD
    above_noise = np.median(background) + NOISE_MARGIN
    return float(np.clip(above_noise, LOWEST_THRESHOLD, HIGHEST_THRESHOLD))


def speech_frames(energy: Floats, threshold: Decibels) -> list[tuple[int, int]]:
    """The first frame and the end of each stretch of speech. Short or faint bursts are dropped."""
    loud = energy > threshold
    stretches = []
    for first, end in bridged_runs(loud):
        loud_frames = np.count_nonzero(loud[first:end])
        peak = energy[first:end].max()
        if loud_frames >= LEAST_WORD_FRAMES and peak > FAINTEST_WORD:
            stretches.append((first, end))
    return stretches


def bridged_runs(loud: Flags) -> list[tuple[int, int]]:
    """The first frame and the end of each run of loud frames, across short gaps."""
    runs: list[tuple[int, int]] = []
    for t in np.flatnonzero(loud).tolist():  # the numbers of the loud frames
        if runs:
            first, end = runs[-1]
            if t - end < LONGEST_GAP_FRAMES:
                runs[-1] = (first, t + 1)  # The gap is short, so the last run goes on.
                continue
        runs.append((t, t + 1))  # A new run starts.
    return runs
