"""Markov chains with a non-emitting entry and exit, kept as lists of arcs (chapter 10)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, Integers, as_floats, require_count, require_number
from asrlab.errors import AsrlabError
from asrlab.models.logs import draw, log_of, require_sum_of_one

LONGEST_WALK = 1_000_000


@dataclass(frozen=True, eq=False, repr=False)
class MarkovChain:
    """State 0 is the entry, 1 to `states` are visited for a frame each, and the next is the exit.

    Arc n leads from `sources[n]` to `targets[n]`, with the log probability `log_a[n]`. Make a
    chain with `from_matrix`, `from_arcs`, `left_to_right` or `ergodic`.

    >>> MarkovChain.left_to_right(1, stay=0.75).matrix.tolist()
    [[0.0, 1.0, 0.0], [0.0, 0.75, 0.25], [0.0, 0.0, 0.0]]
    """

    states: int
    sources: Integers
    targets: Integers
    log_a: Floats

    def __post_init__(self) -> None:
        outside = (self.sources < 0) | (self.sources > self.states) | (self.targets > self.exit)
        wrong = outside | (self.targets < 1) | ((self.sources == 0) & (self.targets == self.exit))
        if wrong.any():
            raise AsrlabError(
                f"There can be no arc from {self.sources[wrong][0]} to {self.targets[wrong][0]}. "
                f"A path leaves the entry (0) for good, passes through some of the states 1 to "
                f"{self.states}, and ends at the exit ({self.exit})."
            )

    def __repr__(self) -> str:
        return f"MarkovChain({self.states} states, {len(self.log_a)} arcs)"

    @property
    def exit(self) -> int:
        return self.states + 1

    @classmethod
    def from_arcs(cls, states: int, arcs: Mapping[tuple[int, int], float]) -> "MarkovChain":
        """`arcs[i, j]` is the probability of going from i to j. Arcs that are left out have 0."""
        require_count(states, "number of states")
        for (i, j), probability in arcs.items():
            require_count(i, "state that an arc leaves", 0)
            require_count(j, "state that an arc enters", 0)
            require_number(probability, f"probability in row {i}, column {j} of the transitions")
        used = sorted(arc for arc, probability in arcs.items() if probability > 0)
        sources, targets = np.array(used, np.int64).reshape(-1, 2).T.copy()
        probabilities = np.array([arcs[arc] for arc in used], float)
        chain = cls(states, sources, targets, np.log(probabilities))
        for i, total in enumerate(np.bincount(sources, probabilities, minlength=states + 1)):
            require_sum_of_one(total, f"Row {i} of the transitions")
        if np.isinf(chain.steps_to_exit).any():
            raise AsrlabError(
                f"No path leads from state {chain.steps_to_exit.argmax()} to the exit "
                f"({chain.exit}). Give it a way out."
            )
        return chain

    @classmethod
    def from_matrix(cls, matrix: ArrayLike) -> "MarkovChain":
        """`matrix[i, j]` is the probability of going from i to j. The exit's row is optional."""
        table = as_floats(matrix, "matrix of transitions")
        if table.ndim != 2 or table.shape[1] < 3 or table.shape[1] - len(table) not in (0, 1):
            raise AsrlabError(
                f"The transitions have shape {table.shape}. Give a square matrix, with a row and "
                "a column for the entry, for each state, and for the exit."
            )
        exit = table.shape[1] - 1
        arcs = {(i, j): float(table[i, j]) for i, j in np.argwhere(table != 0).tolist()}
        arcs.pop((exit, exit), None)  # Some books let the exit loop for ever.
        return cls.from_arcs(exit - 1, arcs)

    @classmethod
    def left_to_right(cls, states: int, *, stay: float = 0.5, skip: float = 0) -> "MarkovChain":
        """Each state stays, skips the next state if there is one beyond it, or else advances."""
        require_count(states, "number of states")
        require_number(stay, "probability of staying")
        require_number(skip, "probability of skipping")
        if stay + skip >= 1:
            raise AsrlabError(f"Staying and skipping add up to {stay + skip:g}. Keep them below 1.")
        arcs = {(0, 1): 1.0}
        for i in range(1, states + 1):
            leap = skip if i + 2 <= states else 0
            arcs |= {(i, i): stay, (i, i + 1): 1 - stay - leap, (i, i + 2): leap}
        return cls.from_arcs(states, arcs)

    @classmethod
    def ergodic(cls, states: int, *, leave: float = 0.1) -> "MarkovChain":
        """Any state is as likely as any other to come first, or next."""
        require_count(states, "number of states")
        require_number(leave, "probability of leaving")
        matrix = np.zeros((states + 1, states + 2))
        matrix[0, 1:-1], matrix[1:, 1:-1], matrix[1:, -1] = 1 / states, (1 - leave) / states, leave
        return cls.from_matrix(matrix)

    @property
    def matrix(self) -> Floats:
        matrix = np.zeros((self.exit + 1, self.exit + 1))
        np.add.at(matrix, (self.sources, self.targets), np.exp(self.log_a))
        return matrix

    @property
    def arcs(self) -> list[tuple[int, int, float]]:
        """The source, the target and the log probability of each arc."""
        columns = self.sources.tolist(), self.targets.tolist(), self.log_a.tolist()
        return list(zip(*columns, strict=True))

    @property
    def fewest_frames(self) -> float:
        return float(self.steps_to_exit[0] - 1)

    @cached_property
    def steps_to_exit(self) -> Floats:
        """Internal: the fewest arcs from each state to the exit."""
        steps = np.append(np.full(self.exit, np.inf), 0)
        for count in range(self.exit):
            leading = self.sources[(steps[self.targets] == count) & (self.log_a > -np.inf)]
            if len(leading) == 0:
                break
            steps[leading] = np.minimum(steps[leading], count + 1)
        return steps

    def log_probability(self, path: Sequence[int] | Integers) -> float:
        """Of going from the entry through these states to the exit."""
        for state in path:
            require_count(state, "state on the path")
            if state > self.states:
                raise AsrlabError(f"The path has a state {state}. Give 1 to {self.states}.")
        log_a = {(i, j): log for i, j, log in self.arcs}
        return sum(log_a.get(arc, -np.inf) for arc in pairwise([0, *path, self.exit]))

    @cached_property
    def _ways_out(self) -> list[tuple[Integers, Floats]]:
        leaving = (self.sources == i for i in range(self.exit))
        return [(self.targets[arcs], np.exp(self.log_a[arcs])) for arcs in leaving]

    def sample(self, *, seed: int | np.random.Generator = 0) -> Integers:
        """The states of one random walk from the entry to the exit, without those two."""
        random, path = np.random.default_rng(seed), [0]
        while path[-1] != self.exit:
            targets, probabilities = self._ways_out[path[-1]]
            path.append(targets[draw(probabilities, random)])
            if len(path) > LONGEST_WALK:
                raise AsrlabError(
                    f"The walk has not ended after {LONGEST_WALK:,} steps. Make the exit likelier."
                )
        return np.array(path[1:-1])

    def refit(self, counts: Floats) -> "MarkovChain":
        """Internal: the likeliest chain, for these counts of its arcs. An unused row stays."""
        totals = np.bincount(self.sources, counts)[self.sources]
        shares = np.divide(counts, totals, out=np.exp(self.log_a), where=totals > 0)
        return replace(self, log_a=log_of(shares))
