"""Statistical models of sounds and of word order, and how they are learned."""

from asrlab.models._arpa import read_arpa, write_arpa
from asrlab.models.attention import attention
from asrlab.models.chain import MarkovChain
from asrlab.models.classifier import Classifier, posteriors
from asrlab.models.ctc import ctc
from asrlab.models.ctc_training import fit_ctc
from asrlab.models.em import fit_gaussian, fit_mixture, fit_weights
from asrlab.models.em_loop import Training
from asrlab.models.emissions import Discrete, Mixtures
from asrlab.models.gaussians import Gaussians
from asrlab.models.hmm import Hmm
from asrlab.models.logs import log_add
from asrlab.models.mixture import Mixture
from asrlab.models.network import Network, fit_network
from asrlab.models.ngrams import NgramModel, fit_ngrams
from asrlab.models.training import baum_welch, flat_start, linear_start, viterbi_training
from asrlab.models.trellis import Trellis, ViterbiResult, backward, forward, occupancy, viterbi

__all__ = [
    "Classifier",
    "Discrete",
    "Gaussians",
    "Hmm",
    "MarkovChain",
    "Mixture",
    "Mixtures",
    "Network",
    "NgramModel",
    "Training",
    "Trellis",
    "ViterbiResult",
    "attention",
    "backward",
    "baum_welch",
    "ctc",
    "fit_ctc",
    "fit_gaussian",
    "fit_mixture",
    "fit_network",
    "fit_ngrams",
    "fit_weights",
    "flat_start",
    "forward",
    "linear_start",
    "log_add",
    "occupancy",
    "posteriors",
    "read_arpa",
    "viterbi",
    "viterbi_training",
    "write_arpa",
]
