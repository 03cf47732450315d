"""The grammar G, the lexicon L, the HMMs H and the utterance U as transducers (chapter 16)."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from asrlab._support.arrays import require_number
from asrlab.decoding._fst_labels import fitted
from asrlab.decoding.fst import EPSILON, MARK, NEGLIGIBLE, Arc, BestPath, Fst
from asrlab.decoding.lexicon import Entries, as_lexicon
from asrlab.decoding.word_networks import WordNetwork, with_back_off
from asrlab.errors import AsrlabError
from asrlab.models import Hmm, NgramModel
from asrlab.models.hmm import require_hmm
from asrlab.models.ngrams import END, Words


def grammar_fst(language: WordNetwork | NgramModel) -> Fst:
    """G accepts sentences. An n-gram model gets a state for a history, and backs off by epsilon."""
    if isinstance(language, WordNetwork):
        arcs = [Arc(i, j, word, word, -log) for i, j, word, log in language.arcs]
        return Fst(arcs, {node: -log for node, log in language.endings.items()})
    if not isinstance(language, NgramModel):
        raise AsrlabError(f"This is a {type(language).__name__}. Give a WordNetwork or NgramModel.")
    histories, listed, back = with_back_off(language, language.words)
    arcs = [Arc(i, j, word, word, -log) for i, j, word, log in listed]
    arcs += [Arc(i, j, EPSILON, EPSILON, -log) for i, (j, log) in back.items()]
    finals = {n: -language.logs.get((*one, END), -math.inf) for n, one in enumerate(histories)}
    return Fst(arcs, finals, histories)


def lexicon_fst(lexicon: Entries, *, silence: str | None = None, marks: bool = False) -> Fst:
    """L turns phones into any number of words. The phone `silence` may come between them.

    With `marks`, a pronunciation that is also another's, or the start of one, ends in a
    disambiguation symbol.
    """
    ways = [(word, way, len(own)) for word, own in as_lexicon(lexicon).items() for way in own]
    starts = Counter(way[:n] for _, way, _ in ways for n in range(1, len(way) + 1))
    arcs, states, used = [Arc(0, 0, silence, EPSILON)] if silence else [], 1, Counter[Words]()
    for word, way, choices in ways:
        used[way] += 1
        inputs = [*way, f"{MARK}{used[way]}"] if marks and starts[way] > 1 else way
        path = [0, *range(states, states := states + len(inputs) - 1), 0]
        arcs.append(Arc(0, path[1], inputs[0], word, math.log(choices)))
        arcs += [Arc(path[n], path[n + 1], inputs[n], EPSILON) for n in range(1, len(inputs))]
    return Fst(arcs, {0: 0.0})


def hmm_fst(phones: Mapping[str, Hmm]) -> Fst:
    """H turns a state's name for each frame, such as "i.1", into any number of phones."""
    arcs, before = [], 0
    for phone, hmm in phones.items():
        require_hmm(hmm, f"The model of “{phone}”")
        for i, j, log in hmm.chain.arcs:
            source, output = (before + i, EPSILON) if i else (0, phone)
            target, input = (0, EPSILON) if j == hmm.chain.exit else (before + j, f"{phone}.{j}")
            arcs.append(Arc(source, target, input, output, -log))
        before += hmm.chain.states
    return Fst(arcs, {0: 0.0})


def utterance_fst(phones: Mapping[str, Hmm], observations: Any) -> Fst:
    """U has an arc for each frame and each state of the phones, with the weight -log b."""
    arcs: list[Arc] = []
    for phone, hmm in phones.items():
        require_hmm(hmm, f"The model of “{phone}”")
        log_b = hmm.scores(observations)
        for j, column in enumerate(log_b.T.tolist(), 1):
            state = f"{phone}.{j}"
            arcs += [Arc(t, t + 1, state, state, -log) for t, log in enumerate(column)]
    return Fst(arcs, {max((arc.target for arc in arcs), default=0): 0.0})


class Token(NamedTuple):
    weight: float
    arc: Arc | None = None
    before: "Token | None" = None


def search_fst(utterance: Fst, graph: Fst, *, beam: float = math.inf) -> BestPath:
    """The best path of `compose(utterance, graph)`, by token passing, which never builds that.

    The `utterance` is a row of states, as from `utterance_fst`. The path's arcs are the graph's.
    """
    graph = fitted(graph, utterance)
    if beam != math.inf:
        require_number(beam, "beam")
    frames = utterance.leaving[:-1]
    if list(utterance.finals) != [len(frames)] or any(j != i + 1 for i, j, *_ in utterance.arcs):
        raise AsrlabError("The utterance is not one row of states. Use compose and best_path.")
    tokens = _past_epsilons(graph, {0: Token(utterance.finals[len(frames)])})
    for frame in frames:
        costs = {arc.output: arc.weight for arc in sorted(frame, key=lambda arc: -arc.weight)}
        worst = min((token.weight for token in tokens.values()), default=0) + beam
        tokens, old = {}, [(state, one) for state, one in tokens.items() if one.weight <= worst]
        for state, token in old:
            for arc in graph.leaving[state]:
                _offer(tokens, token, arc, costs.get(arc.input, math.inf))
        tokens = _past_epsilons(graph, tokens)
    weight, state = min(
        ((one.weight + graph.finals.get(state, math.inf), state) for state, one in tokens.items()),
        default=(math.inf, 0),
    )
    if weight == math.inf:
        remedy = "Widen the beam, or give" if beam < math.inf else "Give"
        raise AsrlabError(
            f"No path of the graph ends after these {len(frames)} frames. {remedy} a longer "
            "utterance, or allow shorter sentences."
        )
    arcs, token = [], tokens[state]
    while token.arc and token.before:
        arcs.append(token.arc)
        token = token.before
    return BestPath(tuple(reversed(arcs)), weight)


def _offer(tokens: dict[int, Token], token: Token, arc: Arc, cost: float) -> bool:
    weight, rival = token.weight + arc.weight + cost, tokens.get(arc.target)
    if wins := weight < (rival.weight - NEGLIGIBLE if rival else math.inf):
        tokens[arc.target] = Token(weight, arc, token)
    return wins


def _past_epsilons(graph: Fst, tokens: dict[int, Token]) -> dict[int, Token]:
    """An arc that reads nothing takes no frame, so tokens follow it at once."""
    moved = list(tokens)
    for _ in range(graph.states + 1):
        arcs = [arc for state in moved for arc in graph.reading[state].get(EPSILON, [])]
        moved = list({arc.target for arc in arcs if _offer(tokens, tokens[arc.source], arc, 0.0)})
        if not moved:
            return tokens
    raise AsrlabError("The graph has a loop of epsilon arcs whose weight is below 0. Raise that.")
