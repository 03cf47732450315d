"""Figures of the results. Each function draws one, and `plt.show()` shows it."""

from asrlab.plots.alignment import alignment
from asrlab.plots.densities import ellipses, surfaces
from asrlab.plots.diagrams import diagrams
from asrlab.plots.numbers import curves, matrices
from asrlab.plots.results import accuracies, confusion_matrix, error_rates
from asrlab.plots.speech import segments, spectrograms

__all__ = [
    "accuracies",
    "alignment",
    "confusion_matrix",
    "curves",
    "diagrams",
    "ellipses",
    "error_rates",
    "matrices",
    "segments",
    "spectrograms",
    "surfaces",
]
