"""Compare sequences by dynamic programming, and recognize words by their templates.

A file with a plain name is for you to read. A file whose name starts with an underscore only
does the same work faster, and you can skip it. This is a good order:

- `metrics.py` (chapters 04 and 05): the distance between two vectors, or two predictors.
- `distances.py` (chapters 05 and 07): the distances between all the frames of two sequences.
- `kmeans.py` (chapter 05): a few centres that stand for many points.
- `prototypes.py` (chapter 05): classifying a vector by its nearest prototype.
- `edit.py` (chapter 06): edit distance.
- `warping.py` (chapter 07): dynamic time warping (DTW).
- `steps.py` (chapter 07): the steps that a warping path may take.
- `limits.py` (chapter 07): windows and beams, which leave cells out.
- `paths.py` (chapter 07): other paths, to compare with the best one.
- `templates.py` (chapter 08): one stored example of a word.
- `template_recognizer.py` (chapters 08 and 09): the word whose templates are nearest.
- `averaging.py` (chapter 08): a few good templates out of many.
- `connected.py` (chapter 09): a string of words in one pass.
"""

from asrlab.matching._distance_only import dtw_distance
from asrlab.matching.averaging import average_templates, closest_pair, cluster_templates
from asrlab.matching.connected import ConnectedResult, connected_dtw
from asrlab.matching.distances import local_distances
from asrlab.matching.edit import EditResult, edit_distance
from asrlab.matching.kmeans import KMeansResult, kmeans
from asrlab.matching.limits import Band, Beam, Parallelogram
from asrlab.matching.metrics import distance, itakura_distances
from asrlab.matching.paths import linear_path, path_cost
from asrlab.matching.prototypes import Prototypes, fit_prototypes
from asrlab.matching.steps import STEP_PATTERNS, StepPattern
from asrlab.matching.template_recognizer import ConnectedMatch, Match, TemplateRecognizer
from asrlab.matching.templates import Template
from asrlab.matching.warping import DtwResult, dtw, dtw_from_distances

__all__ = [
    "STEP_PATTERNS",
    "Band",
    "Beam",
    "ConnectedMatch",
    "ConnectedResult",
    "DtwResult",
    "EditResult",
    "KMeansResult",
    "Match",
    "Parallelogram",
    "Prototypes",
    "StepPattern",
    "Template",
    "TemplateRecognizer",
    "average_templates",
    "closest_pair",
    "cluster_templates",
    "connected_dtw",
    "distance",
    "dtw",
    "dtw_distance",
    "dtw_from_distances",
    "edit_distance",
    "fit_prototypes",
    "itakura_distances",
    "kmeans",
    "linear_path",
    "local_distances",
    "path_cost",
]
