"""A recognizer as an .npz file without pickle. docs/formats.md describes it."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from asrlab._support.files import shipped_folder
from asrlab._support.words import as_words
from asrlab.audio import Audio
from asrlab.errors import AsrlabError
from asrlab.features import FrontEnd
from asrlab.models import Gaussians, Hmm, MarkovChain, Mixtures, NgramModel
from asrlab.models.emissions import Scored, from_tables
from asrlab.models.tying import LEAF, Tree
from asrlab.recognizer._network_file import (
    DAMAGE,
    Arrays,
    network_arrays,
    network_from,
    open_arrays,
    save_arrays,
)
from asrlab.recognizer.model import Model
from asrlab.recognizer.phones import POSITIONS, Inventory
from asrlab.recognizer.scorers import Hybrid, Scorer, Tandem
from asrlab.recognizer.settings import SearchSettings

FORMAT = "asrlab recognizer"
VERSION = 2
SHIPPED = ("digits", "an4")
ARCS = ("sources", "targets", "log_a")
NETWORK = "network."  # before the names of the network's arrays


def write(path: str | os.PathLike[str], model: Model) -> None:
    scorer = model.scorer
    arrays = {f"tree.{name}": getattr(model.tree, name) for name in ("roots", "nodes", "questions")}
    if isinstance(scorer, Hybrid):
        kind = "hybrid"
        arrays |= {**network_arrays(scorer.network, NETWORK), "log_priors": scorer.log_priors}
    elif isinstance(scorer, Tandem):
        kind = "tandem"
        arrays |= {**network_arrays(scorer.network, NETWORK), "projection": scorer.projection}
        arrays |= _mixture_arrays("mixtures", scorer.mixtures)
    else:
        kind = "gmm"
        arrays |= _mixture_arrays("mixtures", scorer)
    if model.guide is not None:
        arrays |= _mixture_arrays("guide", model.guide)
    if model.background:
        arrays |= {f"background.{name}": getattr(model.background.chain, name) for name in ARCS}
        arrays["background.tying"] = model.background.tying
    about: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "front_end": json.loads(model.front_end.to_json()),
        "scorer": kind,
        "phones": model.inventory.phones,
        "lexicon": model.inventory.lexicon,
        "unheard": sorted(model.unheard),
        "settings": {name: float(value) for name, value in asdict(model.settings).items()},
        "skips": model.inventory.skips,
        "ngrams": _listed(model.language.logs),
        "backoffs": _listed(model.language.backoffs),
    }
    is_plain = model.inventory.skips and not model.background and "network.delays" not in arrays
    if is_plain:  # Older releases can then read it too.
        about["version"] = 1
        del about["skips"], about["settings"]["background_penalty"]
    arrays["about"] = np.frombuffer(json.dumps(about, allow_nan=False).encode(), np.uint8)
    save_arrays(Path(path), arrays)


def _listed(logs: Mapping[tuple[str, ...], float]) -> list[list[object]]:
    return [[log if log > -math.inf else None, *ngram] for ngram, log in logs.items()]


def _mixture_arrays(name: str, mixtures: Mixtures) -> dict[str, np.ndarray]:
    return {
        f"{name}.means": mixtures.gaussians.means,
        f"{name}.variances": mixtures.gaussians.covariances,
        f"{name}.members": mixtures.members,
        f"{name}.weights": mixtures.weights,
    }


def read(name: str | os.PathLike[str]) -> Model:
    """A file of that name comes before a shipped model."""
    path = Path(name)
    if name in SHIPPED and not path.is_file():
        path = shipped_folder("data") / "models" / f"{name}.npz"
    if not path.is_file():
        raise AsrlabError(
            f"There is no model file {path}. Give a file from `asrlab train`, or one of the "
            f"shipped models: {', '.join(SHIPPED)}."
        )
    try:
        with open_arrays(path) as packed:
            about = json.loads(packed["about"].tobytes())
            if about["format"] != FORMAT or about["version"] < 1:
                raise ValueError
            if about["version"] <= VERSION:
                return _checked(_from_arrays(about, dict(packed)))
    except (*DAMAGE, AsrlabError):
        raise AsrlabError(
            f"{path} is damaged, or is not an asrlab model. Copy it again, or train a new one."
        ) from None
    raise AsrlabError(
        f"{path} has format version {about['version']}, and this asrlab reads up to {VERSION}. "
        "Update asrlab."
    )


def _from_arrays(about: Mapping[str, Any], arrays: Arrays) -> Model:
    scorer: Scorer
    if about["scorer"] == "hybrid":
        scorer = Hybrid(network_from(arrays, NETWORK), arrays["log_priors"])
    elif about["scorer"] == "tandem":
        network = network_from(arrays, NETWORK)
        scorer = Tandem(network, arrays["projection"], _mixtures("mixtures", arrays))
    else:
        scorer = _mixtures("mixtures", arrays)
    logs, backoffs = (
        {tuple(ngram): -math.inf if log is None else float(log) for log, *ngram in about[name]}
        for name in ("ngrams", "backoffs")
    )
    skips = about["version"] == 1 or bool(about["skips"])
    return Model(
        front_end=FrontEnd.from_json(json.dumps(about["front_end"])),
        inventory=Inventory.of(about["lexicon"], tuple(about["phones"]), skips),
        tree=Tree(arrays["tree.roots"], arrays["tree.nodes"], arrays["tree.questions"]),
        scorer=scorer,
        guide=_mixtures("guide", arrays) if "guide.means" in arrays else None,
        language=NgramModel(logs, backoffs),
        settings=SearchSettings(**about["settings"]),
        unheard=frozenset(as_words(about["unheard"])),
        background=_background(arrays) if any("background" in name for name in arrays) else None,
    )


def _background(arrays: Arrays) -> Hmm:
    tying = arrays["background.tying"]
    sources, targets, log_a = (arrays[f"background.{name}"] for name in ARCS)
    if not (
        np.isfinite(log_a).all()
        and sources.shape == log_a.shape
        and sources.dtype == targets.dtype == np.int64
    ):
        raise ValueError
    densities = Scored(int((arrays["tree.nodes"][:, 0] == LEAF).sum()))
    return Hmm(MarkovChain(len(tying), sources, targets, log_a), densities, tying)


def _mixtures(name: str, arrays: Arrays) -> Mixtures:
    gaussians = Gaussians(arrays[f"{name}.means"], arrays[f"{name}.variances"])
    return from_tables(gaussians, arrays[f"{name}.members"], arrays[f"{name}.weights"])


def _checked(model: Model) -> Model:
    """Try the model on a moment of silence, so that damage shows now and not in a search."""
    tree, front_end = model.tree, model.front_end
    asking = np.flatnonzero(tree.nodes[:, 0] != LEAF)
    if (tree.nodes[asking, 2:] <= asking[:, None]).any() or tree.roots.shape != (
        len(model.inventory.phones),
        POSITIONS,
    ):
        raise ValueError
    model.inventory.word_models(tree, model.unheard)
    frames = front_end(
        Audio(np.zeros(round(front_end.frame_length * front_end.rate)), front_end.rate)
    )
    for scorer in filter(None, [model.scorer, model.guide]):
        with np.errstate(all="ignore"):
            scores = scorer.scores(frames)
        if scores.shape != (1, len(tree.phones)) or not np.isfinite(scores).all():
            raise ValueError
    if model.language.order < 1:
        raise ValueError
    return model
