"""A word network with a model in place of each word: the graph that tokens run through."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from asrlab._support.arrays import Floats, Integers
from asrlab._support.words import spelled
from asrlab.decoding.word_networks import WordArc, WordNetwork
from asrlab.errors import AsrlabError
from asrlab.models import Hmm, MarkovChain
from asrlab.models.emissions import Emissions
from asrlab.models.hmm import require_hmm

SILENCE = "<sil>"
BACKGROUND = "<other>"  # any speech that is none of the words


class Graph(NamedTuple):
    """The states of all the words come first, and the nodes of the network are numbered on.

    The arcs out of i are those from `first_arc[i]` up to `first_arc[i + 1]`, and lead to states.
    State j emits from `density[j]`. With a finite `log_exit[j]`, its word can end at `node[j]`.
    """

    first_arc: Integers
    target: Integers
    log_a: Floats
    density: Integers
    log_exit: Floats
    node: Integers


class Copy(NamedTuple):
    """One use of a word's model, as the states from `first` on. It leads to one node."""

    word: str
    first: int
    model: Hmm
    node: int


@dataclass(frozen=True, eq=False)
class Together:
    """The densities of several sets of emissions, side by side."""

    parts: tuple[Emissions, ...]

    def __len__(self) -> int:
        return sum(map(len, self.parts))

    def scores(self, observations: Any) -> Floats:
        return np.hstack([part.scores(observations) for part in self.parts])


@dataclass(frozen=True, eq=False)
class Expansion:
    """`owners[j]` is the index in `copies` of the word that state j is part of."""

    graph: Graph
    emissions: Emissions
    copies: list[Copy]
    owners: Integers
    endings: Floats

    @property
    def states(self) -> int:
        return len(self.owners)

    def word_of(self, state: int) -> str:
        return self.copies[int(self.owners[state])].word

    @cached_property
    def reverse(self) -> Graph:
        """The same graph with every arc turned round."""
        graph, places = self.graph, np.arange(len(self.graph.first_arc))
        sources, order = np.repeat(places[:-1], np.diff(graph.first_arc)), graph.target.argsort()
        firsts = np.searchsorted(graph.target[order], places)
        return graph._replace(first_arc=firsts, target=sources[order], log_a=graph.log_a[order])

    @cached_property
    def sentence_hmm(self) -> Hmm:
        """The same graph as one HMM: each word's exit is wired to the entries that may follow."""
        graph, states = self.graph, self.states
        arcs: dict[tuple[int, int], float] = {}

        def add(source: int, place: int, log: float) -> None:
            for arc in range(graph.first_arc[place], graph.first_arc[place + 1]):
                # A one-state word can stay, or start again. As in the decoder, the better counts.
                ends = source, int(graph.target[arc]) + 1
                arcs[ends] = max(arcs.get(ends, -np.inf), log + graph.log_a[arc])

        add(0, states, 0.0)
        for state in range(states):
            add(state + 1, state, 0.0)
            if graph.log_exit[state] > -np.inf:
                add(state + 1, graph.node[state], graph.log_exit[state])
                ending = self.endings[graph.node[state] - states]
                if ending > -np.inf:
                    arcs[state + 1, states + 1] = graph.log_exit[state] + ending
        sources, targets = np.array(list(arcs)).T.copy()
        chain = MarkovChain(states, sources, targets, np.array(list(arcs.values())))
        return Hmm(chain, self.emissions, graph.density)


def expand(
    network: WordNetwork,
    models: Mapping[str, Hmm],
    language_weight: float,
    word_penalty: float,
    silence: Hmm | None,
) -> Expansion:
    """Arcs with the same word and the same target share one copy of the word's model."""
    arcs = [
        arc._replace(log_probability=language_weight * arc.log_probability - word_penalty)
        for arc in network.arcs
    ]
    models = {spelled(word): model for word, model in models.items()}
    if silence is not None:
        models[SILENCE] = silence
        arcs += [WordArc(node, node, SILENCE) for node in range(network.nodes)]
    copies, states = _copies(arcs, models)
    moves: list[tuple[int, int, float]] = []
    leaving, entries = np.full(states, -np.inf), {}
    for key, (_, first, model, _) in copies.items():
        entries[key] = [(first + j - 1, log) for i, j, log in model.chain.arcs if i == 0]
        for i, j, log in model.chain.arcs:
            if j == model.chain.exit:
                leaving[first + i - 1] = log
            elif i > 0:
                moves.append((first + i - 1, first + j - 1, log))
    for node, target, word, score in arcs:
        moves += [(states + node, j, score + log) for j, log in entries[word, target]]
    sources, targets, log_a = map(np.array, zip(*sorted(moves), strict=True))
    firsts = np.searchsorted(sources, np.arange(states + network.nodes + 1))

    listed = list(copies.values())
    owners = np.repeat(np.arange(len(listed)), [copy.model.chain.states for copy in listed])
    nodes = states + np.array([copy.node for copy in listed])[owners]
    emissions, densities = _pooled([copy.model for copy in listed])
    endings = np.full(network.nodes, -np.inf)
    endings[list(network.endings)] = language_weight * np.array(list(network.endings.values()))
    graph = Graph(firsts, targets, log_a, densities, leaving, nodes)
    return Expansion(graph, emissions, listed, owners, endings)


def _copies(
    arcs: list[WordArc], models: Mapping[str, Hmm]
) -> tuple[dict[tuple[str, int], Copy], int]:
    copies, states = {}, 0
    for word, node in dict.fromkeys((arc.word, arc.target) for arc in arcs):
        if word not in models:
            raise AsrlabError(
                f"“{word}” is in the network, but has no model or pronunciation. "
                "Give it one, or take it out of the network."
            )
        require_hmm(models[word], f"The model of “{word}”")
        copies[word, node] = Copy(word, states, models[word], node)
        states += models[word].chain.states
    return copies, states


def _pooled(models: list[Hmm]) -> tuple[Emissions, Integers]:
    """Emissions that several words share are scored once."""
    parts = {id(model.emissions): model.emissions for model in models}
    offsets = dict(zip(parts, np.cumsum([0, *map(len, parts.values())]), strict=False))
    densities = np.concatenate([offsets[id(model.emissions)] + model.tying for model in models])
    return models[0].emissions if len(parts) == 1 else Together(tuple(parts.values())), densities
