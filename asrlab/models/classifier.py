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
    """Anything that can score an observation, as a `Mixture` and an `Hmm` can."""

    def log_likelihood(self, observations: ArrayLike, /) -> float: ...


def posteriors(log_likelihoods: ArrayLike, priors: ArrayLike | None = None) -> Floats:
    """Turn likelihoods into the probabilities of the classes, by Bayes' rule (chapters 10 and 11).

    Args:
        log_likelihoods: The natural log of an observation's likelihood in each class, with the
            shape `(classes,)`. For several observations, the classes lie along the last axis.
        priors: The probability of each class before the observation, with the shape `(classes,)`.
            They must add up to 1. Without them, the classes are equally likely.

    Returns:
        Probabilities, and not their logs, in the shape of `log_likelihoods`. Those of one
        observation add up to 1.

    Examples:
        If the likelihoods are equal, however small they are, the priors decide.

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
    _, probabilities = share_out(joint)
    return probabilities


class Classifier:
    """Chooses the class whose model explains an observation best (chapters 10 and 11).

    Args:
        models: The name of each class, and its `Mixture` or `Hmm`.
        priors: The same names, and the probability of each. They must add up to 1. With priors
            this is Bayes' classifier, and without them it chooses by maximum likelihood.

    Examples:
        The point 4 is nearer to the mean 0, but a strong prior can outweigh that.

        >>> from asrlab.models import fit_gaussian
        >>> models = {"low": fit_gaussian([-5, 5]), "high": fit_gaussian([5, 15])}
        >>> Classifier(models).classify([4])
        'low'
        >>> Classifier(models, {"low": 0.1, "high": 0.9}).classify([4])
        'high'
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
        self._models = dict(models)
        self._priors: Floats | None = None
        if priors is not None:
            unpaired = sorted(set(models).symmetric_difference(priors))
            if unpaired:
                raise AsrlabError(
                    f"“{unpaired[0]}” needs both a model and a prior. Give it the other."
                )
            in_order = [priors[name] for name in models]
            self._priors = as_shares(in_order, "list of priors")

    def log_likelihoods(self, observation: ArrayLike) -> dict[str, float]:
        """Score an observation with each class's model. The priors play no part in this.

        Args:
            observation: One point, or one sequence of frames with the shape `(frames, dimensions)`.
                For discrete HMMs, it is a sequence of symbols.

        Returns:
            The natural log of the likelihood, for the name of each class.
        """
        return {name: model.log_likelihood(observation) for name, model in self._models.items()}

    def posteriors(self, observation: ArrayLike) -> dict[str, float]:
        """Find how probable each class is, given an observation.

        Args:
            observation: One point or one sequence, as for `log_likelihoods`.

        Returns:
            The probability for the name of each class. They add up to 1.

        Examples:
            >>> from asrlab.models import fit_gaussian
            >>> models = {"low": fit_gaussian([-5, 5]), "high": fit_gaussian([5, 15])}
            >>> round(Classifier(models).posteriors([5])["low"], 2)
            0.5
        """
        scores = list(self.log_likelihoods(observation).values())
        probabilities = posteriors(scores, self._priors)
        return dict(zip(self._models, probabilities.tolist(), strict=True))

    def classify(self, observation: ArrayLike) -> str:
        """Choose the most probable class. Of classes that tie, the first wins.

        Args:
            observation: One point or one sequence, as for `log_likelihoods`.

        Returns:
            The name of the class.
        """
        probabilities = self.posteriors(observation)
        return max(probabilities, key=lambda name: probabilities[name])
