"""One frozen choice of features, which a recognizer can use and store."""

import json
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, fields

import numpy as np

from asrlab._support.arrays import (
    Decibels,
    Floats,
    Hertz,
    Seconds,
    choose,
    require_count,
    require_number,
)
from asrlab.audio.sound import Audio, require_audio
from asrlab.errors import AsrlabError
from asrlab.features import frames as framing
from asrlab.features import measures
from asrlab.features.cepstrum import mfcc, sine_lifter
from asrlab.features.deltas import deltas, subtract_mean
from asrlab.features.lpc import Prediction, linear_prediction
from asrlab.features.mel import band_powers, corner_frequencies
from asrlab.features.plp import LOUDNESS_ROOT, plp_stages

FORMAT_VERSION = 1
PREDICTOR_FORMS: dict[str, Callable[[Prediction], Floats]] = {
    "lpc": lambda prediction: prediction.coefficients,
    "reflection": lambda prediction: prediction.reflection,
    "log_area": lambda prediction: prediction.log_area_ratios,
    "lsp": lambda prediction: prediction.line_spectral_pairs,
}
KINDS = dict.fromkeys(["mfcc", "lfcc", "mel", "lpcc", "plp", *PREDICTOR_FORMS])
LEVELS = dict.fromkeys(["c0", "energy", "relative", "none"])
# A relative level stops about 30 dB down, so that every pause is equally quiet, whatever the room.
RELATIVE_FLOOR = -31 / 20**0.5  # a natural log of power
RELATIVE_WEIGHT = 20**0.5 / 2  # The level then counts half as much as the c0 of 20 filters.
LONGEST_FRAME: Seconds = 1
BYTE_ORDER_MARK = "\ufeff"


@dataclass(frozen=True, kw_only=True)
class FrontEnd:
    """A frozen choice of features. Call it on a sound to get them (chapters 03 and 08).

    Each frame has one number for its level, then the shape of its spectrum, and then the slopes of
    all those. The settings are checked when the front end is made.

    Args:
        kind: How the shape of the spectrum is described. "mfcc", "lfcc", "lpcc" and "plp" give
            the cepstral coefficients 1 to `coefficients` - 1. "mel" gives the log mel bands.
            "lpc", "reflection", "log_area" and "lsp" give a predictor in one of four forms.
        rate: The sampling rate in hertz, to which every sound is first resampled.
        frame_length: The length of a frame, in seconds. At most 1.
        frame_step: The time from the start of one frame to the start of the next, in seconds.
        preemphasis: The share of each sample that is taken from the next one. "plp" uses none.
        window: "rectangular", "hann" or "hamming".
        filters: The number of triangular filters, for "mfcc", "lfcc", "mel" and "plp".
        low: Where the first filter starts, in hertz.
        high: Where the last filter ends, in hertz. The default is half of `rate`.
        dynamic_range: If it is given, whatever is this many decibels below the strongest filter
            output of the recording is hidden.
        order: The order of the predictor, for "lpcc", "plp" and the four forms of a predictor.
        coefficients: The number of cepstral coefficients, with number 0 counted in.
        lifter: The length of the sine lifter that weights the cepstra, as in `mfcc`. Give 0 for
            none.
        level: The first number of a frame: the kind's own "c0", the natural log of the frame's
            "energy", or a level "relative" to the loudest frame. "none" leaves it out.
        subtract_mean: Whether to take each feature's mean over the recording away from it.
        deltas: How many rounds of slopes to add: 1 for deltas, and 2 for delta-deltas too.
        delta_reach: How many frames on either side a slope looks at.
        delta_method: "regression" or "difference", as in `deltas`.
        delta_weight: Each round of slopes is multiplied by this.

    Examples:
        These are the classic 39 features, for one second of sound.

        >>> import numpy as np
        >>> from asrlab.audio import Audio
        >>> tone = Audio(np.sin(np.arange(16000)), 16000)
        >>> FrontEnd(level="energy", deltas=2)(tone).shape
        (98, 39)
    """

    kind: str = "mfcc"
    rate: int = 16000
    frame_length: Seconds = framing.FRAME_LENGTH
    frame_step: Seconds = framing.FRAME_STEP
    preemphasis: float = framing.PREEMPHASIS
    window: str = "hamming"
    filters: int = 26
    low: Hertz = 0.0
    high: Hertz | None = None
    dynamic_range: Decibels | None = None
    order: int = 12
    coefficients: int = 13
    lifter: float = 22
    level: str = "c0"
    subtract_mean: bool = False
    deltas: int = 0
    delta_reach: int = 2
    delta_method: str = "regression"
    delta_weight: float = 1.0

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            if isinstance(value, np.generic):  # JSON cannot hold NumPy's numbers.
                object.__setattr__(self, name, value.item())
            elif not isinstance(value, str | int | float | None):
                raise AsrlabError(f"The setting {name} is {value!r}. Give one number or name.")
        if not isinstance(self.subtract_mean, bool):
            raise AsrlabError(f"subtract_mean is {self.subtract_mean!r}. Give True or False.")
        choose(KINDS, self.kind, "kind of feature")
        choose(LEVELS, self.level, "kind of level")
        require_count(self.rate, "sampling rate")
        require_count(self.coefficients, "number of coefficients", 2)
        require_count(self.deltas, "number of rounds of deltas", 0)
        require_number(self.delta_weight, "weight of the deltas")
        require_number(self.frame_length, "frame length in seconds")
        if self.frame_length > LONGEST_FRAME:
            raise AsrlabError(
                f"A frame of {self.frame_length:g} s is too long. Give seconds, not ms."
            )
        # One frame of silence shows now whatever else would fail later.
        silence = np.zeros(round(self.frame_length * self.rate))
        self(Audio(silence, self.rate))

    def __call__(self, audio: Audio) -> Floats:
        """The features of a sound.

        Args:
            audio: The sound, at any sampling rate. It must last for at least one frame.

        Returns:
            The features, with the shape `(frames, dimensions)`.
        """
        require_audio(audio)
        static = self._static_features(audio.resample(self.rate))
        if self.subtract_mean:
            static = subtract_mean(static)
        parts = [static]
        for _ in range(self.deltas):
            slopes = deltas(parts[-1], reach=self.delta_reach, method=self.delta_method)
            parts.append(self.delta_weight * slopes)
        return np.hstack(parts)

    def to_json(self) -> str:
        """Write the settings down, so that they can be stored.

        Returns:
            JSON text that holds every setting, and a format version.
        """
        return json.dumps({"version": FORMAT_VERSION, **asdict(self)})

    @classmethod
    def from_json(cls, text: str | bytes) -> "FrontEnd":
        """Read what `to_json` wrote.

        Args:
            text: The JSON, as text or as the bytes of a file.

        Returns:
            A front end with the stored settings.

        Examples:
            >>> stored = FrontEnd(kind="plp", deltas=1).to_json()
            >>> FrontEnd.from_json(stored).kind
            'plp'
        """
        try:
            if isinstance(text, str):
                text = text.removeprefix(BYTE_ORDER_MARK)
            settings = json.loads(text, parse_float=_whole_if_possible)
            version = settings.pop("version")
        except (ValueError, TypeError, AttributeError, KeyError):
            raise AsrlabError(
                "These are not front-end settings. Give what to_json wrote."
            ) from None
        require_count(version, "format version of the front-end settings")
        if version != FORMAT_VERSION:
            raise AsrlabError(
                f"These front-end settings have format version {version!r}, and this asrlab reads "
                f"version {FORMAT_VERSION}. Update asrlab."
            )
        expected = {setting.name for setting in fields(cls)}
        odd = sorted(expected.symmetric_difference(settings))
        if odd:
            raise AsrlabError(f"The front-end settings are damaged: {odd} are missing or unknown.")
        return cls(**settings)

    def _static_features(self, audio: Audio) -> Floats:
        """For each frame: its level, and then the shape of its spectrum."""
        c0, log_power, shape = self._analyse(audio)
        if self.level == "none":
            return shape
        if self.level == "energy":
            decibels = measures.energy(
                audio, frame_length=self.frame_length, frame_step=self.frame_step
            )
            level = decibels * np.log(10) / 10  # from decibels to a natural log
        elif self.level == "relative":
            below_loudest = log_power - log_power.max()
            level = RELATIVE_WEIGHT * np.maximum(below_loudest, RELATIVE_FLOOR)
        else:
            level = c0
        return np.column_stack([level, shape])

    def _analyse(self, audio: Audio) -> tuple[Floats, Floats, Floats]:
        """For each frame: the kind's own level, that level as a log power, and the shape."""
        if self.kind == "mel":
            logs = np.log(self._mel_bands(audio, self.preemphasis))
            log_power = logs.mean(axis=1)
            return log_power, log_power, logs
        if self.kind in ("mfcc", "lfcc"):
            rows = self._cepstra(audio)
            # Cosine 0 has a height of 1 / √M at each of the M bands, so this is their mean log.
            log_power = rows[:, 0] / self.filters**0.5
        elif self.kind == "plp":
            rows = self._describe(self._predict_loudness(audio))
            log_power = rows[:, 0] * LOUDNESS_ROOT  # In logs, this undoes the cube root.
        else:
            rows = self._describe(self._predict_samples(audio))
            log_power = rows[:, 0]
        return rows[:, 0], log_power, rows[:, 1:]

    def _cepstra(self, audio: Audio) -> Floats:
        return mfcc(
            audio,
            coefficients=self.coefficients,
            filters=self.filters,
            frame_length=self.frame_length,
            frame_step=self.frame_step,
            low=self.low,
            high=self.high,
            preemphasis=self.preemphasis,
            window=self.window,
            lifter=self.lifter,
            dynamic_range=self.dynamic_range,
            scale="linear" if self.kind == "lfcc" else "mel",
        )

    def _frames(self, audio: Audio, preemphasis: float) -> Iterator[Floats]:
        return framing.windowed_blocks(
            audio, self.frame_length, self.frame_step, preemphasis, self.window
        )

    def _mel_bands(self, audio: Audio, preemphasis: float) -> Floats:
        return band_powers(
            self._frames(audio, preemphasis),
            self.rate,
            self.filters,
            low=self.low,
            high=self.high,
            dynamic_range=self.dynamic_range,
        )

    def _predict_samples(self, audio: Audio) -> Iterator[Prediction]:
        for block in self._frames(audio, self.preemphasis):
            yield linear_prediction(block, self.order)

    def _predict_loudness(self, audio: Audio) -> Iterator[Prediction]:
        corners = corner_frequencies(self.rate, self.filters, self.low, self.high, "mel")
        centres = corners[1:-1]
        # PLP has its own curve for the ear's weak bass, so it needs no pre-emphasis.
        bands = self._mel_bands(audio, preemphasis=0.0)
        for block in framing.blocks(bands):
            yield plp_stages(block, centres, self.order).prediction

    def _describe(self, predictions: Iterator[Prediction]) -> Floats:
        """A row for each frame: the log of its predictor's error, and then the shape."""
        parts = []
        for prediction in predictions:
            if self.kind in PREDICTOR_FORMS:
                log_error = np.log(prediction.errors[:, -1])
                shape = PREDICTOR_FORMS[self.kind](prediction)
                parts.append(np.column_stack([log_error, shape]))
            else:
                cepstra = prediction.cepstrum(self.coefficients)
                parts.append(cepstra * sine_lifter(self.coefficients, self.lifter))
        return np.concatenate(parts)


def _whole_if_possible(text: str) -> float:
    """Some programs write 16000 as 16000.0."""
    number = float(text)
    return int(number) if number.is_integer() else number
