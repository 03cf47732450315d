"""Baum-Welch on the ten digits of FSDD, beside hmmlearn.

    python -m benchmarks.hmm_speed

Each digit has 8 states with one diagonal Gaussian, 39 features, and 10 rounds from the same start.
"""

import logging
from collections.abc import Callable
from functools import partial

import numpy as np
from hmmlearn.hmm import GaussianHMM

from asrlab import corpora, features, models
from asrlab._support.arrays import Floats
from asrlab.models.hmm import learnable
from benchmarks.timing import race

STATES, ROUNDS = 8, 10


def ours(start: models.Hmm, takes: list[Floats]) -> None:
    training = models.baum_welch(start, takes, rounds=ROUNDS, tolerance=0)
    assert len(training.history) == ROUNDS + 1, training


def theirs(implementation: str, start: models.Hmm, takes: list[Floats]) -> None:
    gaussians, moves = learnable(start), start.chain.matrix[1:-1, 1:-1]
    assert isinstance(gaussians, models.Gaussians)
    peer = GaussianHMM(
        STATES, "diag", n_iter=ROUNDS, tol=-np.inf, init_params="", implementation=implementation
    )
    peer.startprob_, peer.transmat_ = np.eye(STATES)[0], moves / moves.sum(axis=1, keepdims=True)
    peer.means_, peer.covars_ = gaussians.means, gaussians.covariances
    peer.fit(np.concatenate(takes), list(map(len, takes)))
    assert peer.monitor_.iter == ROUNDS


def main() -> None:
    logging.getLogger("hmmlearn").setLevel(logging.ERROR)
    front_end, utterances = features.FrontEnd(rate=8000, deltas=2), corpora.fsdd("train")
    jobs = []
    for digit in corpora.DIGITS:
        takes = [front_end(one.read()) for one in utterances if one.text == digit]
        jobs.append((models.linear_start(takes, STATES), takes))
    ours(*jobs[0])  # This loads numba.
    contenders: dict[str, Callable[..., None]] = {
        "asrlab": ours,
        "hmmlearn, logs": partial(theirs, "log"),
        "hmmlearn, scaling": partial(theirs, "scaling"),
    }
    race(contenders, jobs, rounds=3)


if __name__ == "__main__":
    main()
