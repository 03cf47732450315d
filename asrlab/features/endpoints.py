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
THRESHOLD_RANGE: tuple[Decibels, Decibels] = (-35.0, -12.0)
NOISE_MARGIN: Decibels = 3.0
NOISE_SWING: Decibels = 8.0  # steady noise varies less than this
BACKGROUND_FRAMES = 15
LONGEST_STEADY_WORD_FRAMES = 60
LEAST_WORD_FRAMES = 6  # anything shorter is a click
CLICK_RISE: Decibels = 6.0
FAINTEST_WORD: Decibels = -20.0  # a lone sound this far below the loudest is a breath or a rustle


@dataclass(frozen=True, eq=False)
class Endpoints:
    """Where the speech is. Energies are in decibels, with the loudest frame at 0."""

    energy: Floats = field(repr=False)
    threshold: Decibels
    segments: tuple[tuple[Seconds, Seconds], ...]

    @property
    def span(self) -> tuple[Seconds, Seconds] | None:
        """From the start of the first segment to the end of the last, or None without speech."""
        return (self.segments[0][0], self.segments[-1][1]) if self.segments else None


def find_endpoints(audio: Audio, *, threshold: Decibels | None = None) -> Endpoints:
    """Find the stretches whose energy is above `threshold`, in decibels from the loudest frame.

    By default the threshold is just above the background noise, and no lower than -35 dB. A much
    quieter voice then gets a lower threshold of its own.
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
    step, segments = framing.true_step(framing.FRAME_STEP, audio.rate), []
    for frames in voice_frames(audio, levels):
        offset, own = frames.start * step, endpoints_of(levels[frames], audio.rate)
        segments += [(offset + start, offset + end) for start, end in own.segments]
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
    segments = tuple(
        (first * step, (end - 1) * step + length) for first, end in speech_frames(energy, threshold)
    )
    return Endpoints(energy, threshold, segments)


def trim(audio: Audio, *, threshold: Decibels | None = None) -> Audio:
    """The recording without what comes before and after its main speech: silence, a knock, or
    voices far in the background."""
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
    frames = framing.split(audio.samples, rate, framing.FRAME_LENGTH, framing.FRAME_STEP)[first:]
    size = framing.fft_size(frames.shape[1])
    frequencies = np.fft.rfftfreq(size, 1 / rate)
    in_band = (frequencies >= SPEECH_BAND[0]) & (frequencies <= SPEECH_BAND[1])
    taper = framing.window("hamming", frames.shape[1])
    weights = in_band * 2 / (size * np.sum(taper**2))
    power = np.concatenate(
        [framing.power_spectra(block * taper) @ weights for block in framing.centred_blocks(frames)]
    )
    return framing.decibels(power)


def _without_clicks(level: Floats) -> Floats:
    """Flatten brief bursts that are far from any lasting sound, such as the click on Stop.

    A burst near a lasting sound stays, because it may be the "t" of a word.
    """
    if len(level) <= LONGEST_STEADY_WORD_FRAMES:
        return level
    reach = LEAST_WORD_FRAMES // 2
    lasting = around(around(level, reach).min(axis=1), reach).max(axis=1)
    floor = np.percentile(lasting[lasting >= min(SILENT_DB, lasting.max())], 10)
    word = lasting > max(floor + CLICK_RISE, lasting.max() + THRESHOLD_RANGE[0])
    near_word = around(word, LONGEST_GAP_FRAMES).any(axis=1)
    clicks = around(level > lasting + CLICK_RISE, reach).any(axis=1) & ~near_word
    return np.where(clicks, lasting, level)


def _is_only_noise(energy: Floats) -> bool:
    if len(energy) <= LONGEST_STEADY_WORD_FRAMES:
        return False
    smooth = sliding_window_view(energy, BACKGROUND_FRAMES).mean(axis=1)
    return bool(smooth.max() - np.percentile(smooth, 10) < NOISE_SWING / 2)


def _threshold_above_noise(energy: Floats) -> Decibels:
    """The background stays near the lowest level for a while. A tightly cut word has none."""
    lowest, highest = THRESHOLD_RANGE
    if len(energy) < BACKGROUND_FRAMES:
        return lowest
    tops = sliding_window_view(energy, BACKGROUND_FRAMES).max(axis=1)
    background = tops[tops < np.percentile(energy, 5) + NOISE_SWING]
    if len(background) == 0:
        return lowest
    return float(np.clip(np.median(background) + NOISE_MARGIN, lowest, highest))


def speech_frames(energy: Floats, threshold: Decibels) -> list[tuple[int, int]]:
    """The first frame and the end of each stretch of speech. Short or faint bursts are dropped."""
    loud = energy > threshold
    stretches = []
    for first, end in bridged_runs(loud):
        is_long = loud[first:end].sum() >= LEAST_WORD_FRAMES
        if is_long and energy[first:end].max() > FAINTEST_WORD:
            stretches.append((first, end))
    return stretches


def bridged_runs(loud: Flags) -> list[tuple[int, int]]:
    """The first frame and the end of each run of loud frames, across short gaps."""
    runs: list[tuple[int, int]] = []
    for t in np.flatnonzero(loud).tolist():  # the numbers of the loud frames
        if runs and t - runs[-1][1] < LONGEST_GAP_FRAMES:
            runs[-1] = (runs[-1][0], t + 1)  # The gap is short, so the last run goes on.
        else:
            runs.append((t, t + 1))
    return runs
