"""nbval compares no pictures, but a dashboard shows the stored figures, so this does."""

import io
from base64 import b64decode

import matplotlib
import numpy as np
import pytest
from PIL import Image

SHRINK = 4  # The stored figures have fewer colours, which shows only at the edges of lines.
VISIBLE = 40  # of 255


def shrunk(outputs):
    pictures = [one["data"]["image/png"] for one in outputs if "image/png" in one.get("data", {})]
    opened = (Image.open(io.BytesIO(b64decode(one))).convert("RGB") for one in pictures)
    return [np.asarray(picture.reduce(SHRINK), int) for picture in opened]


def require_current_figure(item):
    """Another version of matplotlib draws differently, and another processor trains differently."""
    about = item.cell.metadata
    if item.parent.nb.metadata.asrlab.get("matplotlib") != matplotlib.__version__:
        return
    for stored, fresh in zip(shrunk(item.cell.outputs), shrunk(item.test_outputs), strict=True):
        height, width = np.minimum(stored.shape, fresh.shape)[:2]
        share = (abs(stored[:height, :width] - fresh[:height, :width]).max(axis=2) > VISIBLE).mean()
        if share > (0.25 if "varies" in about.get("tags", []) else 0.0005):
            pytest.fail(f"{share:.2%} of the figure has changed. Run tools.run_notebooks.")
