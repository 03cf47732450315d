"""Whether this Python runs inside a web page, where NumPy is its only library."""

import sys

IN_BROWSER = sys.platform == "emscripten"
