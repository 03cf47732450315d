"""Attention, and the transformer that Whisper builds from it (chapter 18)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import as_frames
from asrlab.errors import AsrlabError
from asrlab.models.network import Numbers

HEAD_SIZE = 64
QUERIES_AT_ONCE = 125  # Their weights then fit the processor's cache.
# With these, tanh gives the GELU to within 0.00002, and far sooner than the error function does.
GELU_TERMS, GELU_REACH = (-8.2115978e-06, -2.6043929e-04, 3.6749258e-02, 7.9767478e-01), 6


class Attended(NamedTuple):
    """`weights` has a row for each query, and a column for each key."""

    outputs: Numbers
    weights: Numbers


def attention(queries: ArrayLike, keys: ArrayLike, values: ArrayLike) -> Attended:
    """Scaled dot-product attention. Each argument has a row for a vector.

    >>> attention([[0, 0]], [[1, 0], [0, 1]], [[10], [20]]).outputs.tolist()
    [[15.0]]
    """
    named = {"queries": queries, "keys": keys, "values": values}
    q, k, v = (as_frames(one, f"list of {name}") for name, one in named.items())
    if q.shape[1] != k.shape[1] or len(k) != len(v):
        raise AsrlabError("Give queries as long as the keys, and one value for each key.")
    return attend(q, k, v)


def attend(queries: Numbers, keys: Numbers, values: Numbers) -> Attended:
    weights = (queries / keys.shape[1] ** 0.5) @ keys.T  # the scores
    weights -= weights.max(axis=1, keepdims=True)  # so that exp cannot overflow
    np.exp(weights, out=weights)
    weights /= weights.sum(axis=1, keepdims=True)  # Each row is now a softmax.
    return Attended(weights @ values, weights)


def heads_of(x: Numbers) -> Numbers:
    """Each head gets 64 of the columns, as `[head, row, column]`."""
    return np.ascontiguousarray(x.reshape(len(x), -1, HEAD_SIZE).swapaxes(0, 1))


def gelu(x: Numbers) -> Numbers:
    """A ReLU with a rounded corner."""
    near = x.clip(-GELU_REACH, GELU_REACH)
    square, inner = near * near, np.full_like(x, GELU_TERMS[0])
    for term in GELU_TERMS[1:]:
        inner *= square
        inner += term
    return np.asarray(x * (0.5 + 0.5 * np.tanh(inner * near)))


class Memory(NamedTuple):
    """The keys and the values that one attention layer can look at, head by head."""

    keys: Numbers
    values: Numbers


class Cache(NamedTuple):
    """For each layer of the decoder: the memory of the speech, and of the tokens so far."""

    speech: list[Memory]
    tokens: list[Memory]


@dataclass(frozen=True, eq=False, repr=False)
class Transformer:
    """An encoder and a decoder. `weights` has the names that the transformers library uses."""

    weights: Mapping[str, Numbers]

    def layers(self, side: str) -> list[str]:
        count = sum(one.startswith(side) and one.endswith("fc1.bias") for one in self.weights)
        return [f"{side}.layers.{n}" for n in range(count)]

    def linear(self, name: str, x: Numbers) -> Numbers:
        weights = self.weights[f"{name}.weight"]
        y = x @ weights.reshape(len(weights), -1).T
        y += self.weights.get(f"{name}.bias", 0)
        return y

    def norm(self, name: str, x: Numbers) -> Numbers:
        """Layer normalization: each row gets mean 0 and variance 1, and then learned ones."""
        x = x - x.mean(axis=1, keepdims=True)
        x /= np.sqrt((x * x).mean(axis=1, keepdims=True) + 1e-5)
        return np.asarray(x * self.weights[f"{name}.weight"] + self.weights[f"{name}.bias"])

    def memory(self, name: str, x: Numbers) -> Memory:
        return Memory(*(heads_of(self.linear(f"{name}.{part}_proj", x)) for part in "kv"))

    def look(self, name: str, x: Numbers, memory: Memory) -> tuple[Numbers, Numbers]:
        """All the heads' outputs, joined. Also each head's weights for the last row of x."""
        queries, last = heads_of(self.linear(f"{name}.q_proj", x)), []
        for head, keys, values in zip(queries, *memory, strict=True):
            for block in np.split(head, range(QUERIES_AT_ONCE, len(x), QUERIES_AT_ONCE)):
                block[:], weights = attend(block, keys, values)
            last.append(weights[-1])
        return self.linear(f"{name}.out_proj", np.hstack(list(queries))), np.array(last)

    def feed_forward(self, layer: str, x: Numbers) -> Numbers:
        hidden = self.linear(f"{layer}.fc1", self.norm(f"{layer}.final_layer_norm", x))
        for block in np.split(hidden, range(16, len(x), 16)):  # in the processor's cache
            block[:] = gelu(block)
        return self.linear(f"{layer}.fc2", hidden)

    def encode(self, bands: Numbers) -> Numbers:
        """From log mel bands, every 10 ms, to a vector for every 20 ms."""
        x = bands
        for name, step in [("encoder.conv1", 1), ("encoder.conv2", 2)]:
            padded = np.pad(x, ((1, 1), (0, 0)))  # Each frame is joined with its two neighbours.
            spliced = np.stack([padded[:-2:step], padded[1:-1:step], padded[2::step]], axis=2)
            x = gelu(self.linear(name, spliced.reshape(len(spliced), -1)))
        x = x + self.weights["encoder.embed_positions.weight"][: len(x)]
        for layer in self.layers("encoder"):
            name, normed = f"{layer}.self_attn", self.norm(f"{layer}.self_attn_layer_norm", x)
            x = x + self.look(name, normed, self.memory(name, normed))[0]
            x = x + self.feed_forward(layer, x)
        return self.norm("encoder.layer_norm", x)

    def start(self, encoded: Numbers) -> Cache:
        speech = [self.memory(f"{one}.encoder_attn", encoded) for one in self.layers("decoder")]
        return Cache(speech, [Memory(keys[:, :0], values[:, :0]) for keys, values in speech])

    def decode(self, token: int, cache: Cache) -> tuple[Numbers, Numbers]:
        """Take one more token. Gives its vector, and where each layer's heads listened."""
        position, listened = cache.tokens[0].keys.shape[1], []
        x = self.weights["decoder.embed_tokens.weight"][[token]]
        x = x + self.weights["decoder.embed_positions.weight"][position]
        for n, layer in enumerate(self.layers("decoder")):
            name, normed = f"{layer}.self_attn", self.norm(f"{layer}.self_attn_layer_norm", x)
            old_and_new = zip(cache.tokens[n], self.memory(name, normed), strict=True)
            cache.tokens[n] = Memory(*(np.concatenate(pair, axis=1) for pair in old_and_new))
            x = x + self.look(name, normed, cache.tokens[n])[0]  # at the text so far
            normed = self.norm(f"{layer}.encoder_attn_layer_norm", x)
            heard, weights = self.look(f"{layer}.encoder_attn", normed, cache.speech[n])
            x = x + heard
            x = x + self.feed_forward(layer, x)
            listened.append(weights)
        return self.norm("decoder.layer_norm", x)[0], np.array(listened)

    def logits(self, vector: Numbers) -> Numbers:
        """A token scores by how well its own embedding matches."""
        embeddings = self.weights["decoder.embed_tokens.weight"]
        return self.weights.get("proj_out.weight", embeddings) @ vector  # Some learn a second set.
