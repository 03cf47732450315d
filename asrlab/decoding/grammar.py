"""Turn the text of a finite grammar into nodes and the words that lead between them."""

import re
from collections import deque
from typing import NamedTuple

from asrlab.errors import AsrlabError

TOKEN = re.compile(r"[()\[\]{}|]|[^\s()\[\]{}|]+")
CLOSERS = {"(": ")", "[": "]", "{": "}"}
DEEPEST = 50
MOST_NODES = 10_000


class Moves(NamedTuple):
    """The word and the next node of each way on from a node, and whether a sentence may end."""

    ways: tuple[tuple[str, int], ...]
    ends: bool


class Phrase(NamedTuple):
    """The places in the text at which a phrase can start and end, and whether it can be empty."""

    firsts: frozenset[int]
    lasts: frozenset[int]
    optional: bool


class Parser:
    """Numbers each word of the text, and notes which of these places can follow which."""

    def __init__(self) -> None:
        self.words = [""]  # Place 0 is before the first word.
        self.follows: list[set[int]] = [set()]

    def line(self, text: str, number: int) -> Phrase:
        self._tokens, self._number = deque(TOKEN.findall(text.lower())), number
        return self._choices("", 0)

    def link(self, lasts: frozenset[int], firsts: frozenset[int]) -> None:
        for place in lasts:
            self.follows[place] |= firsts

    def _choices(self, closer: str, depth: int) -> Phrase:
        options = [self._run(depth)]
        while (mark := self._tokens.popleft() if self._tokens else "") == "|":
            options.append(self._run(depth))
        if mark != closer:
            raise self._fault(f"lacks a “{closer}”" if closer else f"has a “{mark}” too many")
        return either(options)

    def _run(self, depth: int) -> Phrase:
        run = Phrase(frozenset(), frozenset(), True)
        while self._tokens and self._tokens[0] not in ("|", *CLOSERS.values()):
            item = self._item(self._tokens.popleft(), depth)
            self.link(run.lasts, item.firsts)
            run = Phrase(
                run.firsts | item.firsts if run.optional else run.firsts,
                run.lasts | item.lasts if item.optional else item.lasts,
                run.optional and item.optional,
            )
        if not run.firsts:
            raise self._fault("has a choice with no word in it")
        return run

    def _item(self, token: str, depth: int) -> Phrase:
        if token not in CLOSERS:
            self.words.append(token)
            self.follows.append(set())
            place = frozenset([len(self.words) - 1])
            return Phrase(place, place, False)
        if depth == DEEPEST:
            raise self._fault(f"has brackets over {DEEPEST} deep")
        inner = self._choices(CLOSERS[token], depth + 1)
        if token == "{":
            self.link(inner.lasts, inner.firsts)
        return inner._replace(optional=inner.optional or token != "(")

    def _fault(self, what: str) -> AsrlabError:
        return AsrlabError(
            f"Line {self._number} of the grammar {what}. Write it like: (you | we) are [here]"
        )


def either(options: list[Phrase]) -> Phrase:
    firsts, lasts, optional = zip(*options, strict=True)
    return Phrase(frozenset().union(*firsts), frozenset().union(*lasts), any(optional))


def parse_grammar(text: str) -> list[Moves]:
    """A node stands for all the places at which the words so far could have ended."""
    parser, lines = Parser(), text.removeprefix("\ufeff").splitlines()
    forms = [parser.line(line, number) for number, line in enumerate(lines, 1) if line.strip()]
    if not forms:
        raise AsrlabError("The grammar is empty. Write a line like: (you | we) are [here]")
    whole, start = either(forms), frozenset([0])
    parser.link(start, whole.firsts)
    finals = whole.lasts | start if whole.optional else whole.lasts
    sets, numbers, nodes = [start], {start: 0}, []
    for places in sets:  # The list grows as the loop goes.
        by_word: dict[str, set[int]] = {}
        for place in sorted(set().union(*(parser.follows[one] for one in places))):
            by_word.setdefault(parser.words[place], set()).add(place)
        for after in map(frozenset, by_word.values()):
            if numbers.setdefault(after, len(sets)) == len(sets):
                sets.append(after)
        if len(sets) > MOST_NODES:
            raise AsrlabError(f"The grammar needs over {MOST_NODES:,} nodes. Make it simpler.")
        ways = tuple((word, numbers[frozenset(after)]) for word, after in by_word.items())
        nodes.append(Moves(ways, bool(places & finals)))
    return _merged(nodes)


def _merged(nodes: list[Moves]) -> list[Moves]:
    """Nodes with the same ways on become one, until none are left to merge."""
    while True:
        numbers: dict[tuple[frozenset[tuple[str, int]], bool], int] = {}
        new = [numbers.setdefault((frozenset(ways), ends), len(numbers)) for ways, ends in nodes]
        if len(numbers) == len(nodes):
            return nodes
        kept = dict(zip(new, nodes, strict=True))
        nodes = [Moves(tuple((w, new[to]) for w, to in ways), ends) for ways, ends in kept.values()]
