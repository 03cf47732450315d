"""The error and the warning that asrlab gives on purpose."""

__all__ = ["AsrlabError", "AsrlabWarning"]


class AsrlabError(Exception):
    """The error for any bad input (chapter 09).

    The message names the input, the cause and the remedy. A notebook shows only that message,
    with no traceback.

    Examples:
        >>> from asrlab.recognizer import SearchSettings
        >>> try:
        ...     SearchSettings(beam=-1)
        ... except AsrlabError as error:
        ...     print(error)
        The beam is -1. Give a finite number, 0 or more.
    """

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of a traceback through the library's insides.
        return [f"AsrlabError: {self}"]


class AsrlabWarning(UserWarning):
    """The warning for input that was usable, but not whole (chapter 14).

    For example, training skips a recording that holds no speech, and goes on with the others.
    Python's `warnings` module can hide these warnings, or turn them into errors.

    Examples:
        >>> import warnings
        >>> from asrlab.audio import Audio
        >>> from asrlab.recognizer import Recognizer
        >>> silence = Audio([0.0] * 8000, 8000)
        >>> with warnings.catch_warnings(action="error", category=AsrlabWarning):
        ...     try:
        ...         Recognizer.train([(silence, "one")])
        ...     except AsrlabWarning as warning:
        ...         print(warning)
        example 0 has no speech, or no words in its transcript. It is skipped.
    """
