"""Linear prediction, and the forms that a predictor can take (chapter 04).

A sample is predicted as the sum of a[k] x[n - k], so the inverse filter is A(z) = 1 - Σ a[k] z^-k.
Everything here works on one frame, or on several as rows.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, Hertz, as_signal, require_count
from asrlab.errors import AsrlabError
from asrlab.features.frames import POWER_FLOOR

# A trace of noise, 90 dB down, keeps the predictor of a pure tone stable.
NOISE_SHARE = 1e-9
WIDEST_FORMANT: Hertz = 500.0
LOWEST_FORMANT: Hertz = 150.0


@dataclass(frozen=True, eq=False)
class Prediction:
    """The best predictor of every order up to p.

    `history[..., m, :m]` holds the coefficients of order m, and `errors[..., m]` their squared
    error. `reflection[..., m - 1]` is the k of the step to order m.
    """

    autocorrelation: Floats = field(repr=False)
    history: Floats = field(repr=False)
    reflection: Floats = field(repr=False)
    errors: Floats = field(repr=False)

    @property
    def coefficients(self) -> Floats:
        """a[1] to a[p]."""
        return self.history[..., -1, :]

    @property
    def log_area_ratios(self) -> Floats:
        return np.asarray(np.log((1 - self.reflection) / (1 + self.reflection)))

    @property
    def areas(self) -> Floats:
        """The p + 1 sections of the tube, from the lips (area 1) back to the glottis."""
        return np.asarray(np.exp(-np.cumsum(_prepend(0, self.log_area_ratios), axis=-1)))

    @property
    def poles(self) -> np.ndarray:
        return _roots(inverse_filter(self.coefficients))

    @property
    def line_spectral_pairs(self) -> Floats:
        """p angles from 0 to π, in rising order. Multiply by rate / 2π for hertz."""
        A = _prepend(0, inverse_filter(self.coefficients)[..., ::-1])[..., ::-1]
        roots = np.concatenate([_roots(A + A[..., ::-1]), _roots(A - A[..., ::-1])], axis=-1)
        # Apart from one root at 0 and one at π, every angle comes twice.
        return np.asarray(np.sort(np.abs(np.angle(roots)), axis=-1)[..., 1:-1:2])

    def envelope(self, fft_size: int = 512) -> Floats:
        """The power spectrum of the model, at the bins of an FFT."""
        A = inverse_filter(self.coefficients)
        require_count(fft_size, "FFT size", A.shape[-1])
        return np.asarray(self.errors[..., -1:] / np.abs(np.fft.rfft(A, fft_size)) ** 2)

    def cepstrum(self, count: int = 13) -> Floats:
        """c[0] is the log of the error. The rest are the cepstrum of `envelope`, by recursion."""
        require_count(count, "number of coefficients")
        a, order = _prepend(0, self.coefficients), self.coefficients.shape[-1]
        c = np.zeros((*a.shape[:-1], count))
        c[..., 0] = np.log(self.errors[..., -1])
        for n in range(1, count):
            k = np.arange(max(1, n - order), n)
            c[..., n] = (k / n * c[..., k] * a[..., n - k]).sum(axis=-1)
            c[..., n] += a[..., n] if n <= order else 0
        return c

    def formants(self, rate: int) -> Floats:
        """The frequencies of the sharp poles of one frame, in rising order."""
        if self.coefficients.ndim != 1:
            raise AsrlabError(
                "Frames differ in their number of formants. Give one frame at a time."
            )
        poles = self.poles[self.poles.imag > 0]
        frequencies = np.angle(poles) * rate / (2 * np.pi)
        bandwidths = -np.log(np.abs(poles)) * rate / np.pi
        return np.sort(frequencies[(bandwidths < WIDEST_FORMANT) & (frequencies > LOWEST_FORMANT)])


def linear_prediction(frame: ArrayLike, order: int) -> Prediction:
    """Predict each sample of a windowed frame from the `order` samples before it.

    >>> linear_prediction(0.9 ** np.arange(200), 1).coefficients.round(3)
    array([0.9])
    """
    x = as_signal(frame, "frame")
    require_count(order, "order")
    size = x.shape[-1]
    if order >= size:
        raise AsrlabError(f"A frame of {size} samples is too short for order {order}. Lower it.")
    lags = [np.einsum("...n,...n", x[..., lag:], x[..., : size - lag]) for lag in range(order + 1)]
    return levinson_durbin(np.stack(lags, axis=-1))


def levinson_durbin(autocorrelation: ArrayLike) -> Prediction:
    """Solve for the predictors of order 1, 2, ..., p in turn, from the lags 0 to p."""
    r = as_signal(autocorrelation, "autocorrelation").copy()
    r[..., 0] = r[..., 0] * (1 + NOISE_SHARE) + POWER_FLOOR
    frames, p = r.shape[:-1], r.shape[-1] - 1
    a, k, error = np.zeros((*frames, p + 1, p)), np.zeros((*frames, p)), r.copy()
    lags, latest = np.moveaxis(r, -1, 0), np.empty((0, *frames))
    for m in range(1, p + 1):
        latest, error[..., m] = next_order(lags, latest, error[..., m - 1])
        a[..., m, :m], k[..., m - 1] = np.moveaxis(latest, 0, -1), latest[-1]
        if not (error[..., : m + 1] > 0).all():
            raise AsrlabError(f"No signal has this autocorrelation: it fails at lag {m}. Check it.")
    return Prediction(r, a, k, error)


def next_order(r: Floats, a: Floats, E: Floats) -> tuple[Floats, Floats]:
    """From the predictor a of order m - 1 and its error E, to those of order m.

    Python counts from 0, so `a[0]` is a₁.
    """
    m = len(a) + 1
    expected = (a * r[m - 1 : 0 : -1]).sum(axis=0)  # a₁ r[m-1] + a₂ r[m-2] + ...
    k = (r[m] - expected) / E
    return np.concatenate([a - k * a[::-1], [k]]), (1 - k**2) * E


def inverse_filter(coefficients: Floats) -> Floats:
    return _prepend(1, -coefficients)


def _prepend(value: float, array: Floats) -> Floats:
    return np.insert(array, 0, value, axis=-1)


def _roots(monic: Floats) -> np.ndarray:
    """`np.roots` for many polynomials at once: the eigenvalues of their companion matrices."""
    degree = monic.shape[-1] - 1
    companion = np.zeros((*monic.shape[:-1], degree, degree)) + np.eye(degree, k=-1)
    companion[..., 0, :] = -monic[..., 1:]
    return np.linalg.eigvals(companion).astype(complex)
