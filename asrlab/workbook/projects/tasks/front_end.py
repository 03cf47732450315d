"""Project 1: from samples to MFCCs."""

from collections.abc import Callable
from itertools import accumulate
from typing import Any

import numpy as np

from asrlab import features
from asrlab._support.arrays import Floats
from asrlab.features.cepstrum import dct_matrix
from asrlab.features.frames import overlapping
from asrlab.workbook.projects.differences import same
from asrlab.workbook.projects.task import Example, Task, plain

FLOW = "samples > pre_emphasis > cut_frames > power_spectra mel_filters > log_bands > dct > deltas"


def pre_emphasis(x: Floats, alpha: float) -> Floats:
    return np.convolve(x, [1, -alpha])[:-1]


def cut_frames(x: Floats, size: int, hop: int) -> Floats:
    return overlapping(np.array(x, float), size, hop).copy()


def power_spectra(frames: Floats, fft_size: int) -> Floats:
    X = np.fft.rfft(frames * features.window("hamming", frames.shape[1]), fft_size)
    return np.asarray(X.real**2 + X.imag**2)


def mel_filters(rate: int, fft_size: int, count: int, low: float, high: float) -> Floats:
    return features.filterbank(rate, fft_size, count, low=low, high=high).copy()


def log_bands(power: Floats, filters: Floats, floor: float) -> Floats:
    return np.asarray(np.log(floor + np.dot(power, filters)))


def dct(bands: Floats, count: int) -> Floats:
    return bands @ dct_matrix(bands.shape[1], count)


def deltas(c: Floats) -> Floats:
    return features.deltas(c)


def _bank(**options: Any) -> Callable[..., Floats]:
    return lambda rate, size, count, low, high: features.filterbank(
        rate, size, count, low=low, high=high, **options
    )


def _cosines_from(bands: Floats, count: int, middle: float) -> Floats:
    M, n = bands.shape[1], np.arange(count)
    cosines = np.cos(np.pi * n * (np.arange(M)[:, None] + middle) / M)
    return np.asarray(bands @ cosines * np.sqrt(np.where(n, 2, 1) / M))


NOISE = np.random.default_rng(0).normal(size=(30, 200)).round(2)
POWER, FILTERS = np.array([[4.0, 2, 6], [1, 8, 3]]), np.array([[1, 0], [0.5, 0.5], [0, 1]])

TASKS = [
    Task(
        pre_emphasis,
        plain((np.array([1.0, 2, 4]), 0.5), (np.array([3.0, -1, 2, 2, 5]), 0.9), (NOISE[0], 0.97)),
        [
            "Start from a copy of x, and leave its first sample as it is.",
            "Loop over n from 1, and read both samples from x, never from the copy. Or use "
            "slices: x[1:] holds every x[n], and x[:-1] the sample before each.",
        ],
        [
            (lambda x, a: pre_emphasis(x, -a), "You added the sample before. Subtract it."),
            (lambda x, a: pre_emphasis(x, 0.97), "Use the argument alpha, not a fixed 0.97."),
            (lambda x, a: pre_emphasis(x, a)[1:], "You dropped the first sample. y[0] is x[0]."),
            (lambda x, a: np.append(0, pre_emphasis(x, a)[1:]), "y[0] is x[0], not 0."),
            (
                lambda x, a: x - a * np.roll(x, 1),
                "At n = 0, x[n - 1] is x[-1], which to Python is the last sample. y[0] is x[0].",
            ),
            (
                lambda x, a: pre_emphasis(x[::-1], a)[::-1],
                "You took the sample after, x[n + 1]. Take the one before.",
            ),
            (
                lambda x, a: np.array([*accumulate(x, lambda y, now: now - a * y)]),
                "You subtracted y[n - 1], which has been changed already. Read from x.",
            ),
        ],
    ),
    Task(
        cut_frames,
        [
            *plain((np.arange(10.0, 17), 3, 2), (np.arange(10.0, 19), 4, 3), (NOISE[0], 50, 20)),
            Example((np.arange(10.0, 14), 4, 2), "Samples for just one frame give one row."),
        ],
        [
            "Frame t is x[t * hop : t * hop + size].",
            "The last frame may start as late as len(x) - size. So there are "
            "1 + (len(x) - size) // hop frames.",
        ],
        [
            (
                lambda x, size, hop: cut_frames(x[:-1], size, hop),
                "You lose a frame that ends just on the last sample. A frame may start at "
                "len(x) - size, and a range stops before its end.",
            ),
            (
                lambda x, size, hop: cut_frames(x, size, hop)[:-1],
                "The last frame is missing. The first frame takes no hop, so add 1 to the count.",
            ),
            (
                lambda x, size, hop: cut_frames(x, size, size),
                "Your frames do not overlap. Each starts `hop` samples after the last one started.",
            ),
            (
                lambda x, size, hop: cut_frames(x, size, 1)[: len(cut_frames(x, size, hop))],
                "Frame t starts at t * hop, not at t.",
            ),
            (
                lambda x, size, hop: cut_frames(x, size, hop)[:, :hop],
                "A frame is `size` samples long, not `hop`.",
            ),
            (
                lambda x, size, hop: cut_frames(x, size, hop).ravel(),
                "Your frames lie end to end. Make each a row: append it, do not extend.",
            ),
            (
                lambda x, size, hop: cut_frames(x, size, hop) * np.hamming(size),
                "Leave the window to the next task.",
            ),
        ],
    ),
    Task(
        power_spectra,
        plain((np.array([[1.0, 2, 3], [2, 0, -1]]), 4), (NOISE[:2, :6], 8), (NOISE[:3], 256)),
        [
            "np.hamming(size) is the window. Its size is that of a frame, frames.shape[1].",
            "np.fft.rfft(rows, fft_size) pads each row with zeros, and gives its bins from 0 Hz to "
            "half the rate. They are complex, and np.abs gives their magnitudes.",
        ],
        [
            (lambda x, n: power_spectra(x / np.hamming(x.shape[1]), n), "The window is missing."),
            (lambda x, n: power_spectra(x, n) ** 0.5, "That is the magnitude. Square it."),
            (
                lambda x, n: power_spectra(x, x.shape[1]),
                "Give fft_size to the FFT, to pad a frame.",
            ),
            (
                lambda x, n: abs(np.fft.fft(x * np.hamming(x.shape[1]), n)) ** 2,
                "The upper half of an FFT mirrors the lower. np.fft.rfft leaves it out.",
            ),
            (
                lambda x, n: power_spectra(x * np.hanning(x.shape[1]) / np.hamming(x.shape[1]), n),
                "That is the Hann window. Use np.hamming.",
            ),
            (
                lambda x, n: np.fft.rfft(x * np.hamming(x.shape[1]), n).real ** 2,
                "You kept only the real part of each bin. np.abs takes both parts.",
            ),
        ],
    ),
    Task(
        mel_filters,
        plain((8000, 8, 2, 0.0, 4000.0), (8000, 32, 3, 300.0, 3400.0), (16000, 512, 20, 50.0, 7e3)),
        [
            "First the corners: turn low and high into mel, take np.linspace of count + 2 points "
            "between them, and turn those back into hertz.",
            "Bin k lies at f = k * rate / fft_size hertz. For filter m, the corners m, m + 1 and "
            "m + 2 are its left foot, its peak and its right foot.",
            "The rising side is (f - left) / (peak - left). Write the falling side likewise. The "
            "height is the lower of the two, and never below 0.",
        ],
        [
            (_bank(scale="linear"), "Your corners are evenly spaced in hertz. Space them in mel."),
            (_bank(snap="nearest"), "Do not round the corners to bins."),
            (_bank(snap="floor"), "Do not round the corners to bins."),
            (
                lambda rate, size, count, *_: mel_filters(rate, size, count, 0, rate / 2),
                "The first corner is at `low`, and the last at `high`.",
            ),
        ],
        [
            (lambda got, _: got.min() < 0, "Outside its feet, a triangle is 0, and not negative."),
            (lambda got, _: got.max() > 1.01, "No height is above 1. Take the lower of two sides."),
            (
                lambda got, right: same(got > 1e-9, right > 1e-9),
                "The corners are right. The sides must be straight in hertz, up to a peak of 1.",
            ),
            (
                lambda got, right: True,
                "Print your corners, which must run from low to high in hertz, and your bins, "
                "which must run from 0 to rate / 2.",
            ),
        ],
    ),
    Task(
        log_bands,
        [
            *plain((POWER[:1], FILTERS, 0.5), (NOISE[:4, :9] ** 2, abs(NOISE[:9, :5]), 0.1)),
            Example((0 * POWER, FILTERS, 1e-9), "In silence, only the floor keeps the log finite."),
        ],
        [
            "Band m of frame t is the sum over the bins k of power[t, k] * filters[k, m].",
            "That sum, for all t and m at once, is a matrix product, which NumPy writes as @.",
        ],
        [
            (lambda p, f, floor: np.exp(log_bands(p, f, floor)), "The log is missing."),
            (lambda p, f, _: log_bands(p, f, 0), "Add the floor to each band, before the log."),
            (lambda p, f, floor: log_bands(p, f, 0) + floor, "Add the floor before the log."),
            (
                lambda p, f, floor: log_bands(p + floor, f, 0),
                "Add the floor to bands, not to bins.",
            ),
            (
                lambda p, f, floor: np.log(p + floor) @ f,
                "Add up the bins first, then take the log.",
            ),
            (
                lambda p, f, floor: features.decibels(p @ f + floor),
                "Those are decibels. Use the natural logarithm, np.log.",
            ),
        ],
    ),
    Task(
        dct,
        plain((np.array([[1.0, 2, 6]]), 2), (NOISE[:2, :5], 4), (NOISE[:4, :20], 13)),
        [
            "Three loops do it: over the frames t, the coefficients n and the bands m.",
            "The cosines are the same for every frame. As a matrix of (M, count), they make the "
            "whole DCT one matrix product.",
        ],
        [
            (lambda x, count: _cosines_from(x, count, 0), "A band's middle is at m + 0.5, not m."),
            (lambda x, count: _cosines_from(x, count, -0.5), "m counts from 0, so use m + 0.5."),
            (lambda x, count: dct(x, count + 1)[:, 1:], "Start with coefficient 0, not with 1."),
            (lambda x, count: dct(x, x.shape[1]), "Keep only the first `count` coefficients."),
        ],
        [
            (
                lambda got, right: same(got[:, 1:], right[:, 1:]),
                "Only coefficient 0 is wrong. Its factor is the root of 1 / M, not of 2 / M.",
            ),
            (
                lambda got, right: np.ptp((got / right)[:, 1:]) < 1e-6,
                "The cosines are right, and the factor is not: it is the root of 2 / M, where M "
                "is the number of bands, and the root of 1 / M for coefficient 0.",
            ),
        ],
    ),
    Task(
        deltas,
        [
            *plain((np.array([[1.0], [2], [4], [8], [16]]),), (NOISE[:7, :2],), (NOISE[:, :13],)),
            Example((NOISE[:1, :2],), "With so few frames, both ends must be repeated at once."),
        ],
        [
            "c[min(t + 1, T - 1)] is the next frame, or the last one again. c[max(t - 1, 0)] is "
            "the one before.",
            "Or repeat each end twice first, with np.pad(c, ((2, 2), (0, 0)), mode='edge'). Frame "
            "t is then row t + 2.",
        ],
        [
            (
                lambda c: deltas(np.pad(c, ((2, 2), (0, 0))))[2:-2],
                "Beyond the ends you have zeros. Repeat the first and the last frame.",
            ),
            (lambda c: deltas(c.T).T, "Take the slope down each column, from frame to frame."),
            (lambda c: 10 * deltas(c), "Divide by 10, so that a steady rise of 1 gives 1."),
            (lambda c: deltas(c)[2:-2], "The first two and last two frames need slopes too."),
        ],
        [
            (
                lambda got, right: same(got[2:-2], right[2:-2]),
                "Only the ends are wrong. Before frame 0 comes frame 0 again, but to Python c[-1] "
                "is the last frame. After the last frame comes the last again.",
            ),
        ],
    ),
]
