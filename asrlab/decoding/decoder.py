"""One search for isolated words, loops, grammars, n-grams and alignments (chapter 13)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from asrlab._support.arrays import Floats, Integers, Seconds, require_grid_fits, require_number
from asrlab._support.browser import IN_BROWSER
from asrlab.decoding._tokens_at_once import pass_tokens_at_once
from asrlab.decoding.graph import BACKGROUND, SILENCE, Expansion, expand
from asrlab.decoding.tokens import NO_WORD, Tokens, WordLinks, pass_tokens
from asrlab.decoding.word_networks import WordNetwork
from asrlab.errors import AsrlabError
from asrlab.features.frames import FRAME_STEP
from asrlab.models import Hmm, MarkovChain
from asrlab.models.emissions import Scored
from asrlab.models.ngrams import Words

BLOCK_FRAMES = 256
MOST_NEW_LINKS = 500_000  # Room is made for every word that could end in a block of frames.
LONGEST_BREATH: Seconds = 0.5  # between two words of one stretch of other speech


class TimedWord(NamedTuple):
    """A word that takes the frames from `first` up to, but not including, `after`."""

    word: str
    start: Seconds
    end: Seconds
    first: int
    after: int


class TokenHistory(NamedTuple):
    """The fields of the tokens after each frame, from frame 0, and the frames' own scores."""

    search: "Search"
    score: Floats
    link: Integers
    came_from: Integers
    log_b: Floats


@dataclass(frozen=True, eq=False)
class Decoded:
    """The best sentence. `score` is its path's log-likelihood with the weights and penalties.

    `searched` is the share of the states that held a token, over all the frames.
    """

    words: Words
    score: float
    times: tuple[TimedWord, ...] = field(repr=False)
    searched: float = field(repr=False)
    working: TokenHistory | None = field(default=None, repr=False)

    @property
    def text(self) -> str:
        return " ".join(self.words)


class Decoder:
    """Finds the best path through a network whose words have the HMMs `models`.

    The network's log probabilities are multiplied by `language_weight`, and each word loses
    `word_penalty`. A token that is more than `beam` below the best is dropped. A `silence` model
    may come before, between and after the words.

    >>> from asrlab.models import Gaussians
    >>> chain = MarkovChain.left_to_right(2)
    >>> up, down = (Hmm(chain, Gaussians(means, [1, 1])) for means in ([0, 9], [9, 0]))
    >>> Decoder(WordNetwork.loop("up down"), {"up": up, "down": down}).decode([0, 9, 9, 0]).text
    'up down'
    """

    def __init__(
        self,
        network: WordNetwork,
        models: Mapping[str, Hmm],
        *,
        language_weight: float = 1,
        word_penalty: float = 0,
        beam: float | None = None,
        silence: Hmm | None = None,
        frame_step: Seconds = FRAME_STEP,
    ) -> None:
        if not isinstance(network, WordNetwork) or not isinstance(models, Mapping):
            raise AsrlabError("Give a WordNetwork, and then a dict from each word to its Hmm.")
        require_number(language_weight, "language weight")
        require_number(word_penalty, "word penalty", -math.inf)
        require_number(frame_step, "frame step in seconds")
        if beam not in (None, math.inf):
            require_number(beam, "beam")
        self._expansion = expand(network, models, language_weight, word_penalty, silence)
        self._beam, self._frame_step = math.inf if beam is None else float(beam), frame_step

    def start(self) -> "Search":
        """Begin a search that takes its frames as they come, with `push`, `so_far` and `finish`."""
        return Search(self._expansion, self._beam, self._frame_step)

    def decode(self, observations: Any, *, keep_working: bool = False) -> Decoded:
        """Search a whole utterance. `keep_working` stores every token, for `widgets.step`."""
        search = self.start()
        if not keep_working:
            search.push(observations)
            return search.finish()
        log_b = self._expansion.emissions.scores(observations)
        require_grid_fits(len(log_b), len(search.tokens.score), "Leave out keep_working.")
        stages = [[part.copy() for part in search.tokens]]
        for scores in log_b:
            search.push_scores(scores[None])
            stages.append([part.copy() for part in search.tokens])
        score, link, came_from = map(np.array, zip(*stages, strict=True))
        best = search.finish()
        working = TokenHistory(search, score, link, came_from, log_b)
        return replace(best, working=working)

    def sentence_hmm(self) -> Hmm:
        """The network and its words as one HMM, in which `viterbi` finds the same best score.

        Weights, penalties and silence can leave its rows adding up to something other than 1.
        """
        return self._expansion.sentence_hmm


Known: TypeAlias = tuple[int, tuple[TimedWord, ...]]  # A link, and the words that end with it.


class Search:
    """A search under way. Its public parts are `push`, `hypotheses`, `so_far` and `finish`."""

    def __init__(self, expansion: Expansion, beam: float, frame_step: Seconds) -> None:
        self.expansion, self.beam, self._frame_step = expansion, beam, frame_step
        size = expansion.states + len(expansion.endings)
        self.tokens = Tokens(np.full(size, -np.inf), np.full(size, NO_WORD), np.full(size, -1))
        self.tokens.score[expansion.states] = 0.0
        self.frames = self._linked = self._kept = 0
        self.history = np.empty((0, size)), np.empty((0, len(expansion.emissions)))
        none = np.empty(0, np.int64)
        self._links = WordLinks(none, none, np.empty(0), none)
        self._word_ends = int(np.isfinite(expansion.graph.log_exit).sum())
        # A beam spares the loop most of the arcs.
        self._work = len(expansion.graph.target) // (1 if beam == math.inf else 10)

    def push(self, observations: Any) -> None:
        """Take one or more frames."""
        emissions = self.expansion.emissions
        if not hasattr(observations, "__len__") or len(observations) <= 2 * BLOCK_FRAMES:
            return self.push_scores(emissions.scores(observations))
        # A last block is never short, since a few numbers could be mistaken for one point.
        edges = [*range(0, len(observations) - BLOCK_FRAMES, BLOCK_FRAMES), None]
        for first, after in pairwise(edges):
            self.push_scores(emissions.scores(observations[first:after]))

    def push_all(self, log_b: Floats) -> None:
        """Take all the frames' scores, and keep the `history` from which a lattice is made."""
        kept = np.empty((len(log_b), len(self.tokens.score)))
        for first in range(0, len(log_b), BLOCK_FRAMES):
            block = slice(first, first + BLOCK_FRAMES)
            self.push_scores(log_b[block], kept[block])
        least = kept[:, : self.expansion.states].max(axis=1, keepdims=True) - self.beam
        kept[kept < least] = -np.inf
        self.history = kept, np.ascontiguousarray(log_b, float)

    def push_scores(self, log_b: Floats, history: Floats | None = None) -> None:
        if len(log_b) > (most := max(1, MOST_NEW_LINKS // max(self._word_ends, 1))):
            for first in range(0, len(log_b), most):
                block = slice(first, first + most)
                self.push_scores(log_b[block], None if history is None else history[block])
            return
        history = np.empty((0, 0)) if history is None else history
        graph, needed = self.expansion.graph, self._linked + len(log_b) * self._word_ends
        if log_b.shape[1:] != (len(self.expansion.emissions),):
            raise AsrlabError(f"The emissions gave scores of shape {log_b.shape}. Mend them.")
        if needed > len(self._links.score):
            self._links = WordLinks._make(np.pad(part, (0, needed)) for part in self.links)
        loop = pass_tokens_at_once if IN_BROWSER else pass_tokens.sized(len(log_b) * self._work)
        log_b = np.ascontiguousarray(log_b, float)
        self._linked, kept = loop(
            graph, self.tokens, log_b, self.beam, self.frames, self._links, self._linked, history
        )
        self.frames, self._kept = self.frames + len(log_b), self._kept + int(kept)

    @property
    def links(self) -> WordLinks:
        return WordLinks._make(part[: self._linked] for part in self._links)

    def hypotheses(self) -> list[tuple[tuple[TimedWord, ...], float]]:
        """Each different string of words that a token within the beam holds, and its best score.

        The best comes first. A string includes the word that its token is still in.
        """
        score, link = self.tokens.score[: self.expansion.states], self.tokens.link
        alive = np.flatnonzero((score >= score.max() - self.beam) & (score > -np.inf))
        alive = alive[np.argsort(-score[alive], kind="stable")]
        # Tokens in the same word with the same link hold the same words, so the best will do.
        keys = link[alive] * len(self.expansion.copies) + self.expansion.owners[alive]
        found: dict[Words, tuple[tuple[TimedWord, ...], float]] = {}
        alive = alive[np.sort(np.unique(keys, return_index=True)[1])]
        shared = self._last_shared(link[alive])
        settled = shared, self.read(shared)
        for state in alive.tolist():
            times = self._read_back(state, self.frames, link[state], settled)
            found.setdefault(tuple(one.word for one in times), (times, float(score[state])))
        return list(found.values())

    @property
    def so_far(self) -> Words:
        """The words of the best token, with the one that it is in. They may still change."""
        return tuple(one.word for times, _ in self.hypotheses()[:1] for one in times)

    @property
    def _totals(self) -> Floats:
        return np.asarray(self.tokens.score[self.expansion.states :] + self.expansion.endings)

    @property
    def best(self) -> float:
        return float(self._totals.max())

    @property
    def can_finish(self) -> bool:
        return self.frames > 0 and self.best > -np.inf

    def finish(self) -> Decoded:
        """The best whole sentence for the frames so far."""
        link, totals = self.tokens.link[self.expansion.states :], self._totals
        if not self.can_finish:
            remedy = "Widen the beam, or give" if self.beam < math.inf else "Give"
            raise AsrlabError(
                f"No sentence of the network ends after these {self.frames} frames. "
                f"{remedy} more frames, or allow other sentences."
            )
        times = self.read(int(link[totals.argmax()]))
        searched = self._kept / (self.frames * self.expansion.states)
        return Decoded(tuple(one.word for one in times), self.best, times, searched)

    def read(self, link: int) -> tuple[TimedWord, ...]:
        """The words that end with this link, without the silences."""
        state, frame, _, previous = self._links
        return () if link == NO_WORD else self._read_back(state[link], frame[link], previous[link])

    def _last_shared(self, links: Integers) -> int:
        """The latest link that all of these lead back to. A link points to an earlier one."""
        ends = set(links.tolist())
        while len(ends) > 1:
            ends.remove(latest := max(ends))
            ends.add(int(self._links.previous[latest]))
        return int(min(ends, default=NO_WORD))

    def _read_back(
        self, state: int, after: int, link: int, known: Known = (NO_WORD, ())
    ) -> tuple[TimedWord, ...]:
        """The words up to the one that has this state, ends there, and follows this link."""
        ends, links = [(state, int(after))], self._links
        while link != known[0]:
            ends.append((links.state[link], int(links.frame[link])))
            link = links.previous[link]
        words, first = list(known[1]), 0 if link == NO_WORD else int(links.frame[link])
        for state, after in reversed(ends):
            if (word := self.expansion.word_of(state)) != SILENCE:
                follows = words and (first - words[-1].after) * self._frame_step < LONGEST_BREATH
                if follows and word == words[-1].word == BACKGROUND:
                    first = words.pop().first
                start, end = round(first * self._frame_step, 9), round(after * self._frame_step, 9)
                words.append(TimedWord(word, start, end, first, after))
            first = after
        return tuple(words)


def best_sentence(
    network: WordNetwork, words: Sequence[str], log_likelihoods: ArrayLike
) -> Decoded:
    """Decode words whose boundaries are known: a row for each, and a column for each of `words`."""
    once, emissions = MarkovChain.left_to_right(1, stay=0), Scored(len(words))
    models = {word: Hmm(once, emissions, [column]) for column, word in enumerate(words)}
    return Decoder(network, models).decode(log_likelihoods)
