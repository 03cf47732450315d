"""The error and the warning that asrlab gives on purpose."""

__all__ = ["AsrlabError", "AsrlabWarning"]


class AsrlabError(Exception):
    """Bad input. The message names the input, the cause and the remedy."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of a traceback through the library's insides.
        return [f"AsrlabError: {self}"]


class AsrlabWarning(UserWarning):
    """Input that was usable, but not whole."""
