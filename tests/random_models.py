"""Small random models, and answers for them by brute force."""

from itertools import product

import numpy as np
from scipy.stats import multivariate_normal

from asrlab.models import Discrete, Gaussians, Hmm, MarkovChain, Mixture, Mixtures

KINDS = ["discrete", "diagonal", "full", "mixtures", "codebook"]


def random_chain(random, states):
    """Any arc may be missing, except for one way through."""
    matrix = random.random((states + 1, states + 2)) * (
        random.random((states + 1, states + 2)) < 0.6
    )
    matrix[range(states + 1), range(1, states + 2)] += 0.2
    matrix[:, 0] = matrix[0, -1] = 0
    matrix[1, 1] += 0.5
    return MarkovChain.from_matrix(matrix / matrix.sum(axis=1, keepdims=True))


def random_gaussians(random, count, full=False, size=2):
    roots = random.normal(size=(count, size, size))
    matrices = roots @ roots.swapaxes(1, 2) + 0.3 * np.eye(size)
    spreads = matrices if full else matrices.diagonal(axis1=1, axis2=2)
    return Gaussians(2 * random.normal(size=(count, size)), spreads)


def random_hmm(random, kind, states):
    chain = random_chain(random, states)
    if kind == "discrete":
        return Hmm(chain, Discrete("abc", random.dirichlet(np.ones(3), states)))
    if kind in ("diagonal", "full"):
        return Hmm(chain, random_gaussians(random, states, kind == "full"))
    sets = [random_gaussians(random, random.integers(1, 4)) for _ in range(states)]
    sets = [random_gaussians(random, 3)] * states if kind == "codebook" else sets
    return Hmm(chain, Mixtures([Mixture(random.dirichlet(np.ones(len(g))), g) for g in sets]))


def random_frames(random, kind, count):
    return (
        random.choice(list("abc"), count)
        if kind == "discrete"
        else 2 * random.normal(size=(count, 2))
    )


def plain_density(emissions, j, frame):
    if isinstance(emissions, Discrete):
        return emissions.table[j, emissions.symbols.index(frame)]
    if isinstance(emissions, Gaussians):
        return multivariate_normal.pdf(frame, emissions.means[j], emissions.matrices[j])
    members = zip(emissions.weights[j], emissions.members[j], strict=True)
    return sum(weight * plain_density(emissions.gaussians, k, frame) for weight, k in members)


def every_path(hmm, frames):
    """The probability of each path, multiplied out with no logs."""
    a, states = hmm.chain.matrix, range(1, hmm.chain.exit)
    b = np.array([[plain_density(hmm.emissions, j, frame) for j in hmm.tying] for frame in frames])
    return {
        path: a[[0, *path], [*path, -1]].prod() * b[range(len(path)), np.subtract(path, 1)].prod()
        for path in product(states, repeat=len(frames))
    }
