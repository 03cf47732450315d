"""Read a Whisper from the files that the transformers library saves, fine-tuned or not."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from asrlab.errors import AsrlabError
from asrlab.models.network import Numbers
from asrlab.recognizer.whisper.transcript import ENGLISH

SETTINGS, VOCABULARY, WEIGHTS = "generation_config.json", "vocab.json", "model.safetensors"
CONFIG, TOKENIZER, ADDED_TOKENS = "config.json", "tokenizer.json", "added_tokens.json"
SHARDS, PYTORCH_WEIGHTS = "model.safetensors.index.json", "pytorch_model.bin"
FLOATS = {"F64": "<f8", "F32": "<f4", "F16": "<f2"}
END, NO_TIMES = "<|endoftext|>", "<|notimestamps|>"
MULTILINGUAL_END = 50257  # The English-only models have one token fewer before it.


@dataclass(frozen=True)
class Tokens:
    """The bytes of each token of text, and the numbers of the special tokens, which follow those.

    `languages` is empty in an English-only model. `own_language` is the one that such a model, or
    a fine-tuned one, keeps to. `never` may not be chosen, and `not_first` may not come first.
    """

    pieces: dict[int, bytes]
    end: int
    no_times: int
    languages: dict[str, int]
    own_language: str | None
    never: list[int]
    not_first: list[int]

    # Every Whisper has its special tokens in the same order.
    @property
    def start(self) -> int:
        return self.end + 1

    @property
    def transcribe(self) -> int:
        return self.no_times - 4

    @property
    def earlier_text(self) -> int:
        return self.no_times - 2

    @property
    def no_speech(self) -> int:
        return self.no_times - 1


@dataclass(frozen=True)
class Parts:
    """`heads` are the pairs of a layer and a head that follow the speech, if those are known."""

    tokens: Tokens
    heads: list[list[int]]
    weights: dict[str, Numbers]


def read_folder(folder: Path) -> Parts:
    """Older folders have their settings for decoding in config.json."""
    given = {name: value for name, value in _json(folder / SETTINGS).items() if value is not None}
    settings = _json(folder / CONFIG) | given
    if (kind := settings.get("model_type", "whisper")) != "whisper":
        raise AsrlabError(f"{folder} holds a model of the kind {kind}. Name a folder of Whisper.")
    tokens = _tokens(folder, settings)
    return Parts(tokens, settings.get("alignment_heads") or [], _weights(folder))


def _json(path: Path) -> dict[str, Any]:
    """A file that is not there holds nothing."""
    if not path.exists():
        return {}
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError) as error:
        raise _unreadable(path, error) from None


def _unreadable(path: Path, error: Exception) -> AsrlabError:
    if isinstance(error, OSError):
        return AsrlabError(f"Cannot read {path}: {error.strerror}. Check that file, and try again.")
    return AsrlabError(f"{path} is cut off or damaged ({error}). Replace it with a whole copy.")


def _tokens(folder: Path, settings: Mapping[str, Any]) -> Tokens:
    tokenizer = _json(folder / TOKENIZER)
    vocabulary = _json(folder / VOCABULARY) or tokenizer.get("model", {}).get("vocab")
    if not vocabulary:
        raise AsrlabError(
            f"{folder} has neither {TOKENIZER} nor {VOCABULARY}. Copy {TOKENIZER} into it from the "
            "model that it was fine-tuned from."
        )
    numbers = vocabulary | _json(folder / ADDED_TOKENS) | (settings.get("lang_to_id") or {})
    numbers |= {one["content"]: one["id"] for one in tokenizer.get("added_tokens", [])}
    end, no_times = numbers.get(END), numbers.get(NO_TIMES, settings.get("no_timestamps_token_id"))
    languages = {
        match[1]: number
        for text, number in numbers.items()
        if (match := re.fullmatch(r"<\|([a-z]{2,3})\|>", text))
    }
    is_multilingual = settings.get("is_multilingual", end == MULTILINGUAL_END)
    if end is None or no_times is None or (is_multilingual and not languages):
        raise AsrlabError(
            f"{folder} does not say which are Whisper's special tokens. Copy {TOKENIZER} into it "
            "from the model that it was fine-tuned from."
        )
    asked = str(settings.get("language")).strip("<|>")
    own_language = asked if asked in languages else None
    return Tokens(
        pieces=_as_bytes({text: n for text, n in vocabulary.items() if n < end}) | {end: b""},
        end=end,
        no_times=no_times,
        languages=languages if is_multilingual else {},
        own_language=own_language if is_multilingual else ENGLISH,
        never=[n for n in settings.get("suppress_tokens") or [] if 0 <= n < end],
        not_first=[n for n in settings.get("begin_suppress_tokens") or [] if n <= end],
    )


def _as_bytes(vocabulary: dict[str, int]) -> dict[int, bytes]:
    """In the file, a byte that does not print stands as a character from 256 on."""
    hidden = [byte for byte in range(256) if byte <= 32 or 127 <= byte <= 160 or byte == 173]
    table = {256 + n: byte for n, byte in enumerate(hidden)}
    return {n: text.translate(table).encode("latin-1") for text, n in vocabulary.items()}


def _weights(folder: Path) -> dict[str, Numbers]:
    from safetensors import SafetensorError, deserialize

    shards = set(_json(folder / SHARDS).get("weight_map", {}).values())
    names = [WEIGHTS] if (folder / WEIGHTS).exists() else sorted(shards)
    if not names:
        raise AsrlabError(
            f"{folder} has no {WEIGHTS}, which is the form of weights that asrlab reads. If it has "
            f"{PYTORCH_WEIGHTS} or an adapter, load that with the transformers library, merge any "
            "adapter, and save the model with save_pretrained."
        )
    weights = {}
    for path in (folder / name for name in names):
        try:
            tensors = deserialize(path.read_bytes())
        except (OSError, SafetensorError) as error:
            raise _unreadable(path, error) from None
        for name, tensor in tensors:
            weights[name.removeprefix("model.")] = _as_floats(tensor, path)
    if "proj_out.weight" in weights:  # It is mostly the embedding, and then one of them is saved.
        weights.setdefault("decoder.embed_tokens.weight", weights["proj_out.weight"])
    return weights


def _as_floats(tensor: Mapping[str, Any], path: Path) -> Numbers:
    kind, data = tensor["dtype"], tensor["data"]
    if kind == "BF16":  # NumPy lacks this type, which is the upper half of a float32.
        values = (np.frombuffer(data, "<u2").astype(np.uint32) << 16).view(np.float32)
    elif kind in FLOATS:
        values = np.frombuffer(data, FLOATS[kind]).astype(np.float32, copy=False)
    else:
        raise AsrlabError(
            f"{path} holds quantized weights, of the type {kind}. Name a folder in which they are "
            "float32, float16 or bfloat16."
        )
    return values.reshape(tensor["shape"])
