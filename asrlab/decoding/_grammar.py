"""Turn the text of a finite grammar into nodes and the words that lead between them."""

import re
from collections import defaultdict, deque
from typing import NamedTuple, TypeAlias

from asrlab._support.words import spelled
from asrlab.errors import AsrlabError

TOKEN = re.compile(r"[()\[\]{}|]|[^\s()\[\]{}|]+")
CLOSERS = {"(": ")", "[": "]", "{": "}"}
DEEPEST = 50
MOST_STEPS = 1_000_000
START, END = 0, 1

Choices: TypeAlias = list[list["str | Group"]]


class Group(NamedTuple):
    """What stands in brackets: choices, each of which is a run of words and groups."""

    bracket: str
    choices: Choices


class Moves(NamedTuple):
    """The word and the next node of each way on from a node, and whether a sentence may end."""

    ways: tuple[tuple[str, int], ...]
    ends: bool


def _read_choices(tokens: deque[str], closer: str, depth: int) -> Choices:
    if depth > DEEPEST:
        raise ValueError(f"has brackets over {DEEPEST} deep")
    choices: Choices = [[]]
    while (token := tokens.popleft() if tokens else "") not in ("", *CLOSERS.values()):
        if token == "|":
            choices.append([])
        elif token in CLOSERS:
            choices[-1].append(Group(token, _read_choices(tokens, CLOSERS[token], depth + 1)))
        else:
            choices[-1].append(token)
    if not all(choices):
        raise ValueError("has a choice with no word in it")
    if token != closer:
        raise ValueError(f"lacks a “{closer}”" if closer else f"has a “{token}” too many")
    return choices


class Wiring:
    """The points between the words of the text. A word or a free jump leads from one to another."""

    def __init__(self) -> None:
        self.words: dict[int, list[tuple[int, str, int]]] = defaultdict(list)
        self.jumps: dict[int, list[int]] = defaultdict(list)
        self._count = END  # It numbers both the points and, in the order of the text, the words.

    def _next(self) -> int:
        self._count += 1
        return self._count

    def add(self, choices: Choices, start: int, end: int) -> None:
        for run in choices:
            points = [start, *(self._next() for _ in run[1:]), end]
            for item, before, after in zip(run, points, points[1:], strict=False):
                if isinstance(item, str):
                    self.words[before].append((self._next(), item, after))
                elif item.bracket == "{":
                    self.jumps[before].append(loop := self._next())
                    self.jumps[loop].append(after)
                    self.add(item.choices, loop, loop)
                else:
                    self.jumps[before] += [after] * (item.bracket == "[")
                    self.add(item.choices, before, after)

    def reached(self, points: frozenset[int]) -> set[int]:
        found, waiting = set(points), list(points)
        while waiting:
            waiting += (new := set(self.jumps[waiting.pop()]) - found)
            found |= new
        return found


def _wired(text: str) -> Wiring:
    wiring = Wiring()
    for number, line in enumerate(spelled(text).splitlines(), 1):
        try:
            if tokens := TOKEN.findall(line):
                wiring.add(_read_choices(deque(tokens), "", 0), START, END)
        except ValueError as fault:
            raise AsrlabError(
                f"Line {number} of the grammar {fault}. Write it like: (you | we) are [here]"
            ) from None
    if not wiring.words:
        raise AsrlabError("The grammar is empty. Write a line like: (you | we) are [here]")
    return wiring


def parse_grammar(text: str) -> list[Moves]:
    """A node stands for all the points at which the words so far could have ended."""
    wiring, start, steps = _wired(text), frozenset([START]), 0
    sets, numbers, nodes = [start], {start: 0}, []
    for points in sets:  # The list grows as the loop goes.
        reached, by_word = wiring.reached(points), defaultdict[str, set[int]](set)
        onward = sorted(way for point in reached for way in wiring.words[point])
        for _, word, point in onward:
            by_word[word].add(point)
        for after in map(frozenset, by_word.values()):
            if numbers.setdefault(after, len(sets)) == len(sets):
                sets.append(after)
        if (steps := steps + len(reached) + len(onward)) > MOST_STEPS:
            raise AsrlabError("The grammar needs too many nodes and arcs. Make it simpler.")
        ways = tuple((word, numbers[frozenset(after)]) for word, after in by_word.items())
        nodes.append(Moves(ways, END in reached))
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
