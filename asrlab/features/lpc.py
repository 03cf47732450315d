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
    """The best predictor of every order up to p, as `linear_prediction` gives it (chapter 04).

    A sample x[n] is predicted as the sum of a[k] x[n - k]. The shapes below are for one frame. For
    several frames, every array has one more axis in front.

    Attributes:
        autocorrelation: The lags 0 to p, with the shape `(p + 1,)`. Lag 0 is raised by one part
            in 10⁹, which keeps the predictor of a pure tone stable.
        history: `history[m, :m]` holds the coefficients of order m. Its shape is `(p + 1, p)`.
        reflection: `reflection[m - 1]` is the k of the step to order m. Its shape is `(p,)`.
        errors: `errors[m]` is the squared error of order m. Its shape is `(p + 1,)`.

    Examples:
        >>> from asrlab.features import levinson_durbin
        >>> prediction = levinson_durbin([20, 15, 6])
        >>> prediction.reflection.round(2).tolist()
        [0.75, -0.6]
        >>> prediction.errors.round(2).tolist()
        [20.0, 8.75, 5.6]
    """

    autocorrelation: Floats = field(repr=False)
    history: Floats = field(repr=False)
    reflection: Floats = field(repr=False)
    errors: Floats = field(repr=False)

    @property
    def coefficients(self) -> Floats:
        """The coefficients a[1] to a[p] of the highest order."""
        return self.history[..., -1, :]

    @property
    def log_area_ratios(self) -> Floats:
        """The natural log of (1 - k) / (1 + k), for each of the p reflection coefficients k."""
        k = self.reflection
        return np.asarray(np.log((1 - k) / (1 + k)))

    @property
    def areas(self) -> Floats:
        """The areas of the tube's p + 1 sections, from the lips (area 1) back to the glottis."""
        log_ratios = _prepend(0, self.log_area_ratios)
        log_areas = -np.cumsum(log_ratios, axis=-1)
        return np.asarray(np.exp(log_areas))

    @property
    def poles(self) -> np.ndarray:
        """The p complex roots of the inverse filter, which all lie inside the unit circle."""
        return _roots(inverse_filter(self.coefficients))

    @property
    def line_spectral_pairs(self) -> Floats:
        """The p angles from 0 to π, in rising order, which times rate / 2π are in hertz."""
        A = inverse_filter(self.coefficients)
        A = np.insert(A, A.shape[-1], 0, axis=-1)  # one more term, which is 0
        mirrored = A[..., ::-1]
        roots = np.concatenate([_roots(A + mirrored), _roots(A - mirrored)], axis=-1)
        angles = np.sort(np.abs(np.angle(roots)), axis=-1)
        # Apart from one root at 0 and one at π, every angle comes twice.
        return np.asarray(angles[..., 1:-1:2])

    def envelope(self, fft_size: int = 512) -> Floats:
        """The power spectrum of the model, at the bins of an FFT.

        Args:
            fft_size: The number of points in the FFT. It must be above the order.

        Returns:
            Powers, not decibels, at `fft_size // 2 + 1` frequencies from 0 Hz to half the
            sampling rate.

        Examples:
            Neighbouring samples are alike here, so the low frequencies are the strongest.

            >>> from asrlab.features import levinson_durbin
            >>> levinson_durbin([1, 0.5]).envelope(4).round(2).tolist()
            [3.0, 0.6, 0.33]
        """
        A = inverse_filter(self.coefficients)
        require_count(fft_size, "FFT size", A.shape[-1])
        error = self.errors[..., -1:]
        inverse_gain = np.abs(np.fft.rfft(A, fft_size))
        return np.asarray(error / inverse_gain**2)

    def cepstrum(self, count: int = 13) -> Floats:
        """The cepstrum of `envelope`, found by a recursion on the coefficients.

        Args:
            count: How many cepstral coefficients to give. It may be above the order.

        Returns:
            c[0] to c[count - 1]. c[0] is the natural log of the error.
        """
        require_count(count, "number of coefficients")
        order = self.coefficients.shape[-1]
        a = _prepend(0, self.coefficients)  # Now a[..., n] is the equation's a[n].
        c = np.zeros((*a.shape[:-1], count))
        c[..., 0] = np.log(self.errors[..., -1])
        for n in range(1, count):
            k = np.arange(max(1, n - order), n)
            terms = k / n * c[..., k] * a[..., n - k]
            c[..., n] = terms.sum(axis=-1)
            if n <= order:
                c[..., n] += a[..., n]
        return c

    def formants(self, rate: int) -> Floats:
        """The frequencies of the sharp poles of one frame.

        A pole counts if it lies above 150 Hz, and its bandwidth is under 500 Hz.

        Args:
            rate: The sampling rate of the frame, in hertz.

        Returns:
            Frequencies in hertz, in rising order. There may be none.

        Examples:
            >>> import numpy as np
            >>> from asrlab.features import linear_prediction
            >>> n = np.arange(400)
            >>> ringing = 0.95**n * np.sin(2 * np.pi * 1000 * n / 8000)
            >>> linear_prediction(ringing, 2).formants(8000).round().tolist()
            [1000.0]
        """
        if self.coefficients.ndim != 1:
            raise AsrlabError(
                "Frames differ in their number of formants. Give one frame at a time."
            )
        poles = self.poles
        poles = poles[poles.imag > 0]  # The others are their mirror images.
        frequencies = np.angle(poles) * rate / (2 * np.pi)
        bandwidths = -np.log(np.abs(poles)) * rate / np.pi
        is_formant = (bandwidths < WIDEST_FORMANT) & (frequencies > LOWEST_FORMANT)
        return np.sort(frequencies[is_formant])


def linear_prediction(frame: ArrayLike, order: int) -> Prediction:
    """Predict each sample of a frame from the samples before it (chapter 04).

    This is the autocorrelation method.

    Args:
        frame: The samples of a windowed frame. Several frames can be given as rows.
        order: How many earlier samples the predictor uses. It must be below the frame's length.

    Returns:
        The best predictor of this order, and of each lower one.

    Examples:
        Each of these samples is 0.9 times the one before it.

        >>> frame = [0.9**n for n in range(200)]
        >>> linear_prediction(frame, 1).coefficients.round(3).tolist()
        [0.9]
    """
    x = as_signal(frame, "frame")
    require_count(order, "order")
    size = x.shape[-1]
    if order >= size:
        raise AsrlabError(f"A frame of {size} samples is too short for order {order}. Lower it.")
    r = []
    for lag in range(order + 1):
        later = x[..., lag:]
        earlier = x[..., : size - lag]
        r.append(np.einsum("...n,...n", later, earlier))  # the sum of x[n] x[n - lag]
    return levinson_durbin(np.stack(r, axis=-1))


def levinson_durbin(autocorrelation: ArrayLike) -> Prediction:
    """Solve for the predictors of order 1, 2, ..., p in turn (chapter 04).

    Args:
        autocorrelation: The lags 0 to p of a frame. Several frames can be given as rows.

    Returns:
        The best predictor of order p, and of each lower order.

    Examples:
        >>> levinson_durbin([20, 15, 6]).coefficients.round(2).tolist()
        [1.2, -0.6]
    """
    r = as_signal(autocorrelation, "autocorrelation").copy()
    r[..., 0] = r[..., 0] * (1 + NOISE_SHARE) + POWER_FLOOR
    frames = r.shape[:-1]  # This is () for a single frame.
    p = r.shape[-1] - 1
    history = np.zeros((*frames, p + 1, p))
    reflection = np.zeros((*frames, p))
    errors = r.copy()  # With no predictor the error is r[0]. The loop fills in the rest.
    # next_order has the lags and the coefficients along the first axis, and any frames after it.
    lags = np.moveaxis(r, -1, 0)
    a = np.empty((0, *frames))
    for m in range(1, p + 1):
        a, E = next_order(lags, a, errors[..., m - 1])
        history[..., m, :m] = np.moveaxis(a, 0, -1)
        reflection[..., m - 1] = a[-1]
        errors[..., m] = E
        if not (errors[..., : m + 1] > 0).all():
            raise AsrlabError(f"No signal has this autocorrelation: it fails at lag {m}. Check it.")
    return Prediction(r, history, reflection, errors)


def next_order(r: Floats, a: Floats, E: Floats) -> tuple[Floats, Floats]:
    """From the predictor a of order m - 1 and its error E, to those of order m.

    Python counts from 0, so `a[0]` is a₁.
    """
    m = len(a) + 1
    expected = (a * r[m - 1 : 0 : -1]).sum(axis=0)  # a₁ r[m-1] + a₂ r[m-2] + ...
    k = (r[m] - expected) / E
    corrected = a - k * a[::-1]
    extended = np.concatenate([corrected, [k]])
    error = (1 - k**2) * E
    return extended, error


def inverse_filter(coefficients: Floats) -> Floats:
    """The terms of A(z): 1, -a[1], ..., -a[p]."""
    return _prepend(1, -coefficients)


def _prepend(value: float, array: Floats) -> Floats:
    return np.insert(array, 0, value, axis=-1)


def _roots(monic: Floats) -> np.ndarray:
    """`np.roots` for many polynomials at once: the eigenvalues of their companion matrices."""
    degree = monic.shape[-1] - 1
    companion = np.zeros((*monic.shape[:-1], degree, degree))
    companion += np.eye(degree, k=-1)  # ones just below the diagonal
    companion[..., 0, :] = -monic[..., 1:]
    return np.linalg.eigvals(companion).astype(complex)
