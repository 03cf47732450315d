"""Choose the class whose model explains an observation best (chapters 10 and 11)."""

from collections.abc import Mapping
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, as_floats
from asrlab.errors import AsrlabError
from asrlab.models.logs import as_shares, log_of
from asrlab.models.mixture import share_out


class Model(Protocol):
    def log_likelihood(self, observations: ArrayLike, /) -> float: ...


def posteriors(log_likelihoods: ArrayLike, priors: ArrayLike | None = None) -> Floats:
    """Bayes' rule, with the classes along the last axis. Without priors, they are equally likely.

    >>> posteriors([-1000, -1000], [0.2, 0.8]).round(2).tolist()
    [0.2, 0.8]
    """
    joint = np.atleast_1d(as_floats(log_likelihoods, "list of log-likelihoods"))
    if joint.size == 0 or not (joint < np.inf).all():
        raise AsrlabError("The log-likelihoods are empty, or hold NaN. Give one for each class.")
    if priors is not None:
        shares = as_shares(priors, "list of priors")
        if len(shares) != joint.shape[-1]:
            raise AsrlabError(
                f"There are {len(shares)} priors for {joint.shape[-1]} classes. Give one for each."
            )
        joint = joint + log_of(shares)
    if np.isinf(joint).all(axis=-1).any():
        raise AsrlabError(
            "Every class has probability 0: the observations are too few for each model, or "
            "impossible in it. Give a longer sequence, or other models."
        )
    return share_out(joint)[1]


class Classifier:
    """A mixture or an HMM for each class. With `priors` it is Bayes', and else maximum likelihood.

    An observation is one point, or one sequence of frames.
    """

    def __init__(
        self, models: Mapping[str, Model], priors: Mapping[str, float] | None = None
    ) -> None:
        if not isinstance(models, Mapping) or not models:
            raise AsrlabError("There are no classes. Give a dict from each name to its model.")
        for name, model in models.items():
            if not hasattr(model, "log_likelihood"):
                raise AsrlabError(
                    f"“{name}” has a {type(model).__name__}. Give a Mixture or an Hmm, such as "
                    "the .model of a training."
                )
        if priors is not None and (odd := sorted(set(models) ^ set(priors))):
            raise AsrlabError(f"“{odd[0]}” needs both a model and a prior. Give it the other.")
        self._models = dict(models)
        listed = None if priors is None else [priors[name] for name in models]
        self._priors = None if listed is None else as_shares(listed, "list of priors")

    def log_likelihoods(self, observation: ArrayLike) -> dict[str, float]:
        return {name: model.log_likelihood(observation) for name, model in self._models.items()}

    def posteriors(self, observation: ArrayLike) -> dict[str, float]:
        shares = posteriors(list(self.log_likelihoods(observation).values()), self._priors)
        return dict(zip(self._models, shares.tolist(), strict=True))

    def classify(self, observation: ArrayLike) -> str:
        shares = self.posteriors(observation)
        return max(shares, key=shares.__getitem__)
