"""Compare sequences by dynamic programming, and recognize words by their templates."""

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
