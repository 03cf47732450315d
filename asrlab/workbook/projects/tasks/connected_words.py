"""Project 4: a bigram, and token passing."""

from collections.abc import Callable
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from asrlab._support.arrays import Floats, Integers
from asrlab.decoding.graph import Graph
from asrlab.decoding.tokens import NO_WORD, Tokens, follow_arcs
from asrlab.models.ngrams import END, START, count_followers
from asrlab.workbook.projects.differences import difference, same, short
from asrlab.workbook.projects.task import Example, Fault, Task, plain

FLOW = "HMMs > bigram > pass_tokens > prune > end_words > word_backtrace"
DEAD = -np.inf

Arc = tuple[int, int, float]
Exit = tuple[int, int, float, str]
Link = tuple[str, int]


class Held(NamedTuple):
    score: Floats
    link: Integers


def _counts(sentences: list[list[str]], words: list[str]) -> Floats:
    seen = count_followers(sentences, 2)
    rows = [seen.get((history,), dict[str, int]()) for history in (START, *words)]
    return np.array([[row.get(word, 0) for word in (*words, END)] for row in rows], float)


def _log_shares(counts: Floats, axis: int = 1) -> Floats:
    return np.asarray(np.log(counts / counts.sum(axis, keepdims=True)))


def bigram(sentences: list[list[str]], words: list[str]) -> Floats:
    return _log_shares(_counts(sentences, words) + 1)


@lru_cache(maxsize=1)
def _graph(arcs: tuple[Arc, ...], states: int) -> Graph:
    sources, targets, log_a = map(np.array, zip(*sorted(arcs), strict=True))
    first_arc, every = np.searchsorted(sources, np.arange(states + 1)), np.arange(states)
    return Graph(first_arc, targets, log_a, every, np.full(states, DEAD), every)


def pass_tokens(score: Floats, link: Integers, arcs: list[Arc], log_b: Floats) -> Held:
    tokens = Tokens(score.copy(), link.copy(), link.copy())
    follow_arcs(_graph(tuple(arcs), len(score)), tokens, log_b, np.inf)
    return Held(tokens.score, tokens.link)


def prune(score: Floats, beam: float) -> Floats:
    return score + np.where(score >= score.max() - beam, 0, DEAD)


def end_words(score: Floats, link: Integers, exits: list[Exit], links: list[Link]) -> Held:
    held = Held(score.copy(), link.copy())
    for state, node, log_a, word in (one for one in exits if score[one[0]] > DEAD):
        held.score[node], held.link[node] = score[state] + log_a, len(links)
        links.append((word, int(link[state])))
    return held


def word_backtrace(links: list[Link], last: int) -> list[str]:
    return [] if last == NO_WORD else [*word_backtrace(links, links[last][1]), links[last][0]]


def _scores_fault(result: Any, right: Held) -> Fault | None:
    """The links are left to the caller: those of dead or tied tokens may differ."""
    if not (isinstance(result, tuple) and len(result) == 2):
        return Fault(f"You return {short(result)}.", "Return the two arrays: return score, link.")
    link = result[1]
    if not (
        isinstance(link, np.ndarray) and link.shape == right.link.shape and link.dtype.kind == "i"
    ):
        cause = (
            "It must be a NumPy array with an int for each state, as np.full(len(score), -1) is."
        )
        return Fault(f"Your link is {short(link)}.", cause)
    return difference(result[0], right.score, "your score")


def _passing_fault(
    result: Any, score: Floats, link: Integers, arcs: list[Arc], log_b: Floats
) -> Fault | None:
    right = pass_tokens(score, link, arcs, log_b)
    if fault := _scores_fault(result, right):
        return fault
    for j in np.flatnonzero(right.score > DEAD):
        ways = {i: score[i] + log_a + log_b[j] for i, target, log_a in arcs if target == j}
        winners, yours = [i for i in ways if same(ways[i], right.score[j])], result[1][j]
        if yours not in link[winners]:
            cause = "A token takes its link along. Set it only when that token wins the state."
            if yours in winners:
                cause = "That is the number of the state that it came from. Copy that state's link."
            text = f"The winner in state {j} comes from state {winners[0]}, with the link"
            return Fault(
                f"The scores are right. {text} {link[winners[0]]}. You have {yours}.", cause
            )
    return None


def _ending_fault(
    result: Any, score: Floats, link: Integers, exits: list[Exit], links: list[Link]
) -> Fault | None:
    if fault := _scores_fault(result, end_words(score, link, exits, [])):
        return fault
    if links[: len(LINKS)] != LINKS or (result[1] != link)[score > DEAD].any():
        return Fault(
            "A link that was there has changed.", "Only the copy in the node gets a new one."
        )
    for state, node, _, word in (one for one in exits if score[one[0]] > DEAD):
        wanted, number = (word, int(link[state])), result[1][node]
        text = f"Node {node} has the link {number}, and links is now {short(links)}."
        if not any(same(one, wanted) for one in links):
            return Fault(text, f"Append {wanted} to it: the word, and the link that its token had.")
        if not (0 <= number < len(links) and same(links[number], wanted)):
            return Fault(text, f"The node needs the index of {wanted} in links, counted from 0.")
    if len(links) > len(LINKS) + sum(score[state] > DEAD for state, *_ in exits):
        return Fault(
            f"links is now {short(links)}.", "A dead token ends no word, and gets no link."
        )
    return None


def _changing(change: Callable[[Floats], Any]) -> Callable[..., Floats]:
    """A bigram that does something to its counts before it is smoothed."""
    return lambda *given: _log_shares(change(_counts(*given)) + 1)


def _in_one_array(score: Floats, link: Integers, arcs: list[Arc], log_b: Floats) -> Held:
    return Held(np.maximum(score, pass_tokens(score, link, arcs, 0 * log_b).score) + log_b, link)


def _tokens(*held: tuple[float, int]) -> Held:
    return Held(np.array([score for score, _ in held], float), np.array([link for _, link in held]))


TEXT = [["yes", "no"], ["yes", "yes", "no"], ["no"], ["yes", "no", "stop"]]
ARCS = [(0, 0, -0.5), (0, 1, -1.0), (1, 1, -0.25), (1, 2, -1.5), (2, 2, -0.75), (2, 0, -2.0)]
LOG_B = np.array([-1.0, -2, -4])
LINKS = [("one", -1), ("two", -1), ("six", 0), ("ten", 2)]
EXITS = [(2, 0, -0.5, "yes"), (3, 1, -1.0, "no")]
NONE = (DEAD, -1)

TASKS = [
    Task(
        bigram,
        [
            *plain((TEXT[:1], ["yes", "no"]), (TEXT, ["yes", "no", "stop", "go"])),
            Example(
                ([], ["yes", "no"]), "With no sentences, every count is the one that is added."
            ),
        ],
        [
            "Start from a table of ones. words.index(word) gives a word's number w.",
            "Go through a sentence with `row` starting at 0. For each word, count [row, w], and "
            "set row to w + 1. After the last word, count [row, V].",
            "Divide each row by its sum. counts.sum(axis=1, keepdims=True) has the right shape.",
        ],
        [
            (lambda *given: _log_shares(_counts(*given)), "Add one to every count, seen or not."),
            (
                lambda *given: _log_shares(_counts(*given) + 1, 0),
                "Your columns add up to 1. A row holds what can follow one word, so the rows must.",
            ),
            (
                lambda *given: np.log((counts := _counts(*given) + 1) / counts.sum(axis=1)),
                "NumPy lined your row sums up with the columns. Sum with keepdims=True.",
            ),
            (
                _changing(lambda counts: np.pad(counts[:, :-1], ((0, 0), (0, 1)))),
                "You never count the end of a sentence, which goes in the last column.",
            ),
            (
                _changing(lambda counts: np.pad(counts[1:], ((1, 0), (0, 0)))),
                "You never count the first word of a sentence, which goes in row 0.",
            ),
            (_changing(np.sign), "A pair that comes again must be counted again."),
        ],
        [
            (
                lambda got, _: not same(np.exp(got).sum(axis=1), np.ones(len(got))),
                "The probabilities in a row must add up to 1. The end gets an added count too.",
            ),
            (
                lambda *_: True,
                "Check your counting. Each sentence starts in row 0, and ends once. words[w] has "
                "column w, but row w + 1.",
            ),
        ],
    ),
    Task(
        pass_tokens,
        [
            *plain((*_tokens((-3, 7), (-5, 4)), ARCS[:3], LOG_B[:2])),
            *plain((*_tokens((-9, 5), (-2, 8), NONE), ARCS, LOG_B)),
            *plain((*_tokens((-4, 3), (-4.25, 6), (-1, 9)), ARCS, LOG_B)),
            *plain((*_tokens((-4, 3), (-5, 6), (-9, 9)), ARCS, LOG_B)),
            *plain((*_tokens((-9000, -1), NONE, NONE), ARCS[::-1], LOG_B)),
            *plain((*_tokens((-1, 3), (-1.75, 6)), ARCS[:3], np.array([DEAD, 2]))),
        ],
        [
            "Make two new arrays: scores of -inf, and links of -1. Read only from the old ones.",
            "For each arc, work out what its token would bring to j. If that beats what j has so "
            "far, store the score and the link together.",
        ],
        [
            (
                lambda s, k, arcs, b: pass_tokens(s, k, arcs, np.zeros(len(b))),
                "You left out log b.",
            ),
            (
                lambda s, k, arcs, b: pass_tokens(s, k, [(i, j, 0.0) for i, j, _ in arcs], b),
                "You left out log a.",
            ),
            (
                lambda s, k, arcs, b: pass_tokens(s, k, [(j, i, a) for i, j, a in arcs], b),
                "Your tokens go backwards. An arc (i, j, log_a) leads from i to j.",
            ),
            (
                lambda s, k, arcs, b: pass_tokens(
                    s, k, [*{arc[1]: arc for arc in arcs}.values()], b
                ),
                "The last arc into a state always wins. Compare it with what the state has so far.",
            ),
            (
                lambda s, k, arcs, b: pass_tokens(
                    s, k, [(i, j, a + b[i]) for i, j, a in arcs], np.zeros(len(b))
                ),
                "The frame is emitted where the token arrives: use log_b[j], not log_b[i].",
            ),
        ],
        [
            (
                lambda got, right: (got > right).any() and (got >= right).all(),
                "A token is too good. Each new score starts at -inf, not at 0 or at its old value, "
                "and it is the best of the ways in, not their sum.",
            )
        ],
        tidy=itemgetter(0),
        fault=_passing_fault,
    ),
    Task(
        prune,
        [
            *plain((np.array([-3.0, -6, -12]), 5.0), (np.array([-990.5, DEAD, -903, -907]), 40.0)),
            Example((np.array([3.0, -1, -2]), 4.0), "A token that is just `beam` behind stays."),
        ],
        [
            "The threshold is the best score minus the beam.",
            "np.where(condition, a, b) makes a new array, from a where the condition holds, and "
            "else from b.",
        ],
        [
            (
                lambda s, beam: np.where(s < -beam, DEAD, s),
                "Measure from the best score, not from 0.",
            ),
            (
                lambda s, beam: prune(s, -beam),
                "The threshold lies below the best: subtract the beam.",
            ),
            (
                lambda s, beam: s[prune(s, beam) > DEAD],
                "Keep each state's place, and put -inf there.",
            ),
            (
                lambda s, beam: np.where(prune(s, beam) > DEAD, s, 0),
                "A score of 0 is a probability of 1. A dead token has -inf.",
            ),
            (lambda s, _: s, "No token was dropped. The best score is the greatest, nearest to 0."),
        ],
    ),
    Task(
        end_words,
        plain(
            (*_tokens(NONE, NONE, (-7, 3), NONE), EXITS, LINKS),
            (*_tokens(NONE, NONE, (-9, -1), (-6, 1)), EXITS, LINKS),
        ),
        [
            "Copy score and link. Go through the exits, and pass over those whose state is dead.",
            "Append (word, link[state]) to links. Its number is then len(links) - 1.",
        ],
        [
            (
                lambda s, k, exits, _: end_words(s, k, [(i, j, 0, w) for i, j, _, w in exits], []),
                "The copy must pay log a, for leaving the word.",
            ),
        ],
        [
            (
                lambda got, right: same(got[:2], right[:2]),
                "The token is copied, not moved: it may also stay in its state for another frame.",
            )
        ],
        tidy=itemgetter(0),
        fault=_ending_fault,
        grows="links",
    ),
    Task(
        word_backtrace,
        [
            *plain((LINKS[:3], 2), (LINKS, 1), (LINKS, 3)),
            Example((LINKS, -1), "A link of -1 means no words. To Python, links[-1] is the last."),
        ],
        [
            "links[last] is a word, and the number of the link to look at next.",
            "Go on while the number is not -1. The words come last first.",
        ],
        [
            (
                lambda links, last: word_backtrace(links, last)[::-1],
                "The words are last first. Reverse them.",
            ),
            (
                lambda links, last: word_backtrace(links, last)[-1:],
                "You have only the last word. Follow its link, and go on: 0 is a link too.",
            ),
            (
                lambda links, last: [w for w in word_backtrace(links, last) if w != links[0][0]],
                "You stop at link 0, which is a word too. Only -1 ends the chain.",
            ),
            (
                lambda links, last: word_backtrace(links, last)[1:],
                "The first word is missing. Take a link's word, and then follow its number.",
            ),
            (
                lambda links, last: [word for word, _ in links[: last + 1]],
                "The list holds the words of other tokens too. Follow the chain of numbers.",
            ),
        ],
    ),
]
