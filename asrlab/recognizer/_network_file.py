"""A network as named arrays, and those as an .npz file without pickle.

A recognizer's file and the letter model's file both hold their network in this way.
"""

import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from asrlab._support.files import writing
from asrlab.models import Network
from asrlab.models.convolution import ConvolutionalNetwork
from asrlab.models.network import Layer
from asrlab.models.time_delay import TimeDelayNetwork

# What opening or unpacking a damaged file can raise.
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
INPUT_FIELDS = ("offsets", "mean", "spread")
KERNEL = "kernel."

Arrays = Mapping[str, np.ndarray]


def save_arrays(path: Path, arrays: Arrays) -> None:
    with writing(path) as draft, draft.open("wb") as file:
        np.savez_compressed(file, allow_pickle=False, **arrays)


@contextmanager
def open_arrays(path: Path) -> Iterator[Arrays]:
    """An array is unpacked each time that it is asked for."""
    with path.open("rb") as file, np.load(file, allow_pickle=False) as packed:
        yield packed


def network_arrays(network: Network, prefix: str = "") -> dict[str, np.ndarray]:
    """The `prefix` goes before every name but those of the layers."""
    arrays = {prefix + name: getattr(network, name) for name in INPUT_FIELDS}
    if isinstance(network, TimeDelayNetwork):
        arrays[f"{prefix}delays"] = network.delays
    if isinstance(network, ConvolutionalNetwork):
        arrays[f"{prefix}bands"] = network.bands
        arrays[f"{prefix}strides"] = network.strides
        arrays |= _layer_arrays(network.kernels, KERNEL)
    return arrays | _layer_arrays(network.layers, "")


def network_from(arrays: Arrays, prefix: str = "") -> Network:
    """Undo `network_arrays`."""
    layers = _layers_from(arrays, "")
    offsets, mean, spread = (arrays[prefix + name] for name in INPUT_FIELDS)
    kernels = _layers_from(arrays, KERNEL)
    if kernels:
        delays, bands, strides = (arrays[prefix + name] for name in ("delays", "bands", "strides"))
        return ConvolutionalNetwork(layers, offsets, mean, spread, delays, bands, kernels, strides)
    if f"{prefix}delays" not in arrays:
        return Network(layers, offsets, mean, spread)
    delays = arrays[f"{prefix}delays"]
    if len(layers) != len(delays) + 2:  # Only the first layer and the last have no delays.
        raise ValueError
    return TimeDelayNetwork(layers, offsets, mean, spread, delays)


def _layer_arrays(layers: Sequence[Layer], prefix: str) -> dict[str, np.ndarray]:
    return {
        f"{prefix}{name}.{number}": part.astype(np.float16)
        for number, layer in enumerate(layers)
        for name, part in layer._asdict().items()
    }


def _layers_from(arrays: Arrays, prefix: str) -> list[Layer]:
    biases = [name for name in arrays if name.startswith(f"{prefix}biases.")]
    return [
        Layer(*(arrays[f"{prefix}{name}.{number}"].astype(np.float32) for name in Layer._fields))
        for number in range(len(biases))
    ]
