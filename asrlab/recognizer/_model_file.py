"""A recognizer as an .npz file without pickle. docs/formats.md describes it."""

import json
import math
import os
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from asrlab._support.files import shipped_folder, writing
from asrlab._support.words import as_words
from asrlab.audio import Audio
from asrlab.errors import AsrlabError
from asrlab.features import FrontEnd
from asrlab.models import Gaussians, Hmm, MarkovChain, Mixtures, Network, NgramModel
from asrlab.models.convolution import ConvolutionalNetwork
from asrlab.models.emissions import Scored, from_tables
from asrlab.models.network import Layer
from asrlab.models.time_delay import TimeDelayNetwork
from asrlab.models.tying import LEAF, Tree
from asrlab.recognizer.model import Model
from asrlab.recognizer.phones import POSITIONS, Inventory
from asrlab.recognizer.scorers import Hybrid, Scorer, Tandem
from asrlab.recognizer.settings import SearchSettings

FORMAT, VERSION = "asrlab recognizer", 2
SHIPPED = ("digits", "an4")
ARCS = ("sources", "targets", "log_a")
DAMAGE = (
    KeyError,
    ValueError,
    TypeError,
    IndexError,
    AttributeError,
    EOFError,
    OSError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
)

Arrays = Mapping[str, np.ndarray]


def write(path: str | os.PathLike[str], model: Model) -> None:
    scorer, arrays = (
        model.scorer,
        {f"tree.{name}": getattr(model.tree, name) for name in ("roots", "nodes", "questions")},
    )
    if isinstance(scorer, Hybrid):
        kind = "hybrid"
        arrays |= {**_network_arrays(scorer.network), "log_priors": scorer.log_priors}
    elif isinstance(scorer, Tandem):
        kind = "tandem"
        arrays |= {**_network_arrays(scorer.network), "projection": scorer.projection}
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
    with writing(Path(path)) as draft, draft.open("wb") as file:
        np.savez_compressed(file, allow_pickle=False, **arrays)


def _listed(logs: Mapping[tuple[str, ...], float]) -> list[list[object]]:
    return [[log if log > -math.inf else None, *ngram] for ngram, log in logs.items()]


def _mixture_arrays(name: str, mixtures: Mixtures) -> dict[str, np.ndarray]:
    return {
        f"{name}.means": mixtures.gaussians.means,
        f"{name}.variances": mixtures.gaussians.covariances,
        f"{name}.members": mixtures.members,
        f"{name}.weights": mixtures.weights,
    }


def _network_arrays(network: Network) -> dict[str, np.ndarray]:
    arrays = {f"network.{name}": getattr(network, name) for name in ("offsets", "mean", "spread")}
    if isinstance(network, TimeDelayNetwork):
        arrays["network.delays"] = network.delays
    if isinstance(network, ConvolutionalNetwork):
        arrays |= {"network.bands": network.bands, "network.strides": network.strides}
        arrays |= _layer_arrays("kernel.", network.kernels)
    return arrays | _layer_arrays("", network.layers)


def _layer_arrays(prefix: str, layers: Sequence[Layer]) -> dict[str, np.ndarray]:
    return {
        f"{prefix}{name}.{n}": part.astype(np.float16)
        for n, layer in enumerate(layers)
        for name, part in layer._asdict().items()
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
        with path.open("rb") as file, np.load(file, allow_pickle=False) as packed:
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
        scorer = Hybrid(_network(arrays), arrays["log_priors"])
    elif about["scorer"] == "tandem":
        scorer = Tandem(_network(arrays), arrays["projection"], _mixtures("mixtures", arrays))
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
    tying, (sources, targets, log_a) = (
        arrays["background.tying"],
        (arrays[f"background.{name}"] for name in ARCS),
    )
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


def _layers(prefix: str, arrays: Arrays) -> list[Layer]:
    return [
        Layer(*(arrays[f"{prefix}{name}.{n}"].astype(np.float32) for name in Layer._fields))
        for n in range(sum(name.startswith(f"{prefix}biases.") for name in arrays))
    ]


def _network(arrays: Arrays) -> Network:
    layers, kernels = _layers("", arrays), _layers("kernel.", arrays)
    offsets, mean, spread = (arrays[f"network.{name}"] for name in ("offsets", "mean", "spread"))
    if kernels:
        delays, bands, strides = (arrays[f"network.{x}"] for x in ("delays", "bands", "strides"))
        return ConvolutionalNetwork(layers, offsets, mean, spread, delays, bands, kernels, strides)
    if "network.delays" in arrays:
        return TimeDelayNetwork(layers, offsets, mean, spread, arrays["network.delays"])
    return Network(layers, offsets, mean, spread)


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
