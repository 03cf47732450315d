"""Import nbformat without a parser of addresses, which is slow to build and is never used."""

import sys
from importlib import import_module

SLOW_PARSER = "rfc3987_syntax"


def import_nbformat() -> None:
    if SLOW_PARSER not in sys.modules:
        sys.modules[SLOW_PARSER] = None  # type: ignore[assignment]
        try:
            import_module("nbformat")
        finally:
            del sys.modules[SLOW_PARSER]
