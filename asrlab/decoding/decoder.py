"""One search for isolated words, loops, grammars, n-grams and alignments (chapter 13)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, NamedTuple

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
NOWHERE = -1  # where a token came from, before it has moved
BEAM_SAVING = 10  # A beam leaves about one arc in this many to follow.
TIME_DECIMALS = 9  # Rounding turns a time such as 0.30000000000000004 into 0.3.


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
    """The best sentence that a search found (chapter 13).

    Attributes:
        words: The words of the sentence, without the silences.
        score: The log-likelihood of the sentence's best path, as a natural log. It includes the
            weighted language model and the word penalties.
        times: An entry for each word. It has the `word`, and its `start` and `end` in seconds. The
            word takes the frames from `first` up to, but not including, `after`.
        searched: The share of the states that held a token, over all the frames. It is between 0
            and 1, and a narrower beam makes it smaller.

    Examples:
        >>> from asrlab.decoding import WordNetwork, best_sentence
        >>> network = WordNetwork.sentence("we are")
        >>> best = best_sentence(network, ["we", "are"], [[-1, -5], [-4, -2]])
        >>> best.words, best.score
        (('we', 'are'), -3.0)
        >>> best.times[1]
        TimedWord(word='are', start=0.01, end=0.02, first=1, after=2)
    """

    words: Words
    score: float
    times: tuple[TimedWord, ...] = field(repr=False)
    searched: float = field(repr=False)
    working: TokenHistory | None = field(default=None, repr=False)

    @property
    def text(self) -> str:
        """The words, with a space between each two."""
        return " ".join(self.words)


class Decoder:
    """Finds the best path through a network of words, by token passing (chapter 13).

    Args:
        network: The sentences that may be found, and how likely each one is.
        models: The HMM of each word of the network.
        language_weight: The network's log probabilities are multiplied by this. It is 0 or more.
        word_penalty: Each word takes this much from a path's score, which is a natural log. A
            higher penalty gives fewer words, and a negative one gives more.
        beam: A token whose score is more than this below the best one is dropped. With None, no
            token is dropped, and the search is exact.
        silence: The HMM of a silence, which may come before, between and after the words.
        frame_step: The time from one frame to the next, in seconds. It gives the words' times.

    Examples:
        One word rises from 0 to 9, and the other falls from 9 to 0.

        >>> from asrlab.decoding import WordNetwork
        >>> from asrlab.models import Gaussians, Hmm, MarkovChain
        >>> chain = MarkovChain.left_to_right(2)
        >>> up = Hmm(chain, Gaussians([0, 9], [1, 1]))
        >>> down = Hmm(chain, Gaussians([9, 0], [1, 1]))
        >>> decoder = Decoder(WordNetwork.loop("up down"), {"up": up, "down": down})
        >>> decoder.decode([0, 9, 9, 0]).text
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
        self._beam = math.inf if beam is None else float(beam)
        self._frame_step = frame_step

    def start(self) -> "Search":
        """Begin a search that takes its frames as they come.

        Returns:
            A search that has seen no frames. Its `push(observations)` takes one or more frames.
                Its `so_far` has the words of the best token, and `hypotheses()` lists the timed
                words and the score of each rival, with the best first. Its `finish()` gives what
                `decode` would give for all the frames so far.

        Examples:
            >>> from asrlab.decoding import Decoder, WordNetwork
            >>> from asrlab.models import Gaussians, Hmm, MarkovChain
            >>> chain = MarkovChain.left_to_right(1, stay=0.9)
            >>> low = Hmm(chain, Gaussians([0], [1]))
            >>> high = Hmm(chain, Gaussians([9], [1]))
            >>> search = Decoder(WordNetwork.loop("low high"), {"low": low, "high": high}).start()
            >>> search.push([0, 1])
            >>> search.so_far
            ('low',)
            >>> search.push([9, 8])
            >>> search.finish().text
            'low high'
        """
        return Search(self._expansion, self._beam, self._frame_step)

    def decode(self, observations: Any, *, keep_working: bool = False) -> Decoded:
        """Search a whole utterance.

        Args:
            observations: What the words' models emit. That is frames with the shape
                `(frames, dimensions)`, or a symbol for each frame if the models are discrete.
            keep_working: Whether to store every token, so that `widgets.step` can show the search.

        Returns:
            The best sentence, with its score and the times of its words.

        Examples:
            >>> from asrlab.decoding import Decoder, WordNetwork
            >>> from asrlab.models import Gaussians, Hmm, MarkovChain
            >>> chain = MarkovChain.left_to_right(1)
            >>> low = Hmm(chain, Gaussians([0], [1]))
            >>> high = Hmm(chain, Gaussians([9], [1]))
            >>> aligner = Decoder(WordNetwork.sentence("low high"), {"low": low, "high": high})
            >>> [(one.word, one.end) for one in aligner.decode([0, 1, 0, 9, 8]).times]
            [('low', 0.03), ('high', 0.05)]
        """
        search = self.start()
        if not keep_working:
            search.push(observations)
            return search.finish()
        log_b = self._expansion.emissions.scores(observations)
        working = _record_tokens(search, log_b)
        return replace(search.finish(), working=working)

    def sentence_hmm(self) -> Hmm:
        """Join the network and the models of its words into one HMM.

        Returns:
            An HMM in which `viterbi` finds the same best score as a search without a beam. Weights,
                penalties and silence can leave its rows adding up to something other than 1.
        """
        return self._expansion.sentence_hmm


def _record_tokens(search: "Search", log_b: Floats) -> TokenHistory:
    """Push the frames one at a time, and copy the tokens after each."""
    tokens = search.tokens  # The search changes these arrays in place.
    require_grid_fits(len(log_b), len(tokens.score), "Leave out keep_working.")
    scores = [tokens.score.copy()]
    links = [tokens.link.copy()]
    came_from = [tokens.came_from.copy()]
    for t in range(len(log_b)):
        search.push_scores(log_b[t : t + 1])
        scores.append(tokens.score.copy())
        links.append(tokens.link.copy())
        came_from.append(tokens.came_from.copy())
    return TokenHistory(search, np.array(scores), np.array(links), np.array(came_from), log_b)


class Settled(NamedTuple):
    """A link at which reading back can stop, because the words that end with it are known."""

    link: int
    words: tuple[TimedWord, ...]


NOTHING_SETTLED = Settled(NO_WORD, ())


class Search:
    """A search under way.

    Its public parts are `push`, `hypotheses`, `so_far`, `can_finish` and `finish`.
    """

    def __init__(self, expansion: Expansion, beam: float, frame_step: Seconds) -> None:
        self.expansion = expansion
        self.beam = beam
        self._frame_step = frame_step
        self.frames = 0

        places = expansion.states + len(expansion.endings)  # the states, and then the nodes
        self.tokens = Tokens(
            score=np.full(places, -np.inf),
            link=np.full(places, NO_WORD),
            came_from=np.full(places, NOWHERE),
        )
        start_node = expansion.states
        self.tokens.score[start_node] = 0.0
        self._tokens_kept = 0

        empty = np.empty(0, np.int64)
        self._links = WordLinks(state=empty, frame=empty, score=np.empty(0), previous=empty)
        self._link_count = 0
        self._exit_count = int(np.isfinite(expansion.graph.log_exit).sum())

        no_scores = np.empty((0, places))
        no_frames = np.empty((0, len(expansion.emissions)))
        self.history = (no_scores, no_frames)

        self._work_per_frame = len(expansion.graph.target)
        if beam < math.inf:
            self._work_per_frame //= BEAM_SAVING

    def push(self, observations: Any) -> None:
        """Take one or more frames.

        Args:
            observations: The next frames, in the form that `Decoder.decode` takes.
        """
        emissions = self.expansion.emissions
        is_long = hasattr(observations, "__len__") and len(observations) > 2 * BLOCK_FRAMES
        if not is_long:
            self.push_scores(emissions.scores(observations))
            return
        # A last block is never short, since a few numbers could be mistaken for one point.
        starts = range(0, len(observations) - BLOCK_FRAMES, BLOCK_FRAMES)
        for first, after in pairwise([*starts, None]):
            block = observations[first:after]
            self.push_scores(emissions.scores(block))

    def push_all(self, log_b: Floats) -> None:
        """Take all the frames' scores, and keep the `history` from which a lattice is made."""
        scores = np.empty((len(log_b), len(self.tokens.score)))
        for first in range(0, len(log_b), BLOCK_FRAMES):
            block = slice(first, first + BLOCK_FRAMES)
            self.push_scores(log_b[block], scores[block])
        best = scores[:, : self.expansion.states].max(axis=1, keepdims=True)
        is_dropped = scores < best - self.beam
        scores[is_dropped] = -np.inf
        self.history = (scores, np.ascontiguousarray(log_b, float))

    def push_scores(self, log_b: Floats, history: Floats | None = None) -> None:
        """Take frames that are scored already. `history` gets the tokens' scores before each."""
        if log_b.shape[1:] != (len(self.expansion.emissions),):
            raise AsrlabError(f"The emissions gave scores of shape {log_b.shape}. Mend them.")
        if history is None:
            history = np.empty((0, 0))
        links_per_frame = max(self._exit_count, 1)
        frames_at_once = max(MOST_NEW_LINKS // links_per_frame, 1)
        for first in range(0, len(log_b), frames_at_once):
            block = slice(first, first + frames_at_once)
            self._pass_tokens(log_b[block], history[block])

    def _pass_tokens(self, log_b: Floats, history: Floats) -> None:
        frames = len(log_b)
        self._make_room(frames * self._exit_count)
        work = frames * self._work_per_frame
        loop = pass_tokens_at_once if IN_BROWSER else pass_tokens.sized(work)
        self._link_count, kept = loop(
            self.expansion.graph,
            self.tokens,
            np.ascontiguousarray(log_b, float),
            self.beam,
            self.frames,
            self._links,
            self._link_count,
            history,
        )
        self.frames += frames
        self._tokens_kept += int(kept)

    def _make_room(self, new_links: int) -> None:
        needed = self._link_count + new_links
        if needed > len(self._links.score):
            # More room is added than is needed now, so that the links are seldom copied.
            longer = [np.pad(column, (0, needed)) for column in self.links]
            self._links = WordLinks._make(longer)

    @property
    def links(self) -> WordLinks:
        """The links that have been written, without the spare room."""
        return WordLinks._make(column[: self._link_count] for column in self._links)

    def hypotheses(self) -> list[tuple[tuple[TimedWord, ...], float]]:
        """List each different string of words that a token within the beam holds.

        Returns:
            For each string, its timed words and its best score. The best string comes first. A
                string includes the word that its token is still in.
        """
        states = self._rival_states()
        shared_link = self._last_shared(self.tokens.link[states])
        settled = Settled(shared_link, self.read(shared_link))
        found: dict[Words, tuple[tuple[TimedWord, ...], float]] = {}
        for state in states.tolist():
            times = self._read_back(state, self.frames, self.tokens.link[state], settled)
            words = _words_of(times)
            if words not in found:
                found[words] = (times, float(self.tokens.score[state]))
        return list(found.values())

    def _rival_states(self) -> Integers:
        """The states of the tokens within the beam that may hold different words, best first."""
        score = self.tokens.score[: self.expansion.states]
        threshold = score.max() - self.beam
        survivors = np.flatnonzero((score >= threshold) & (score > -np.inf))
        ranked = survivors[np.argsort(-score[survivors], kind="stable")]
        # Tokens in the same word with the same link hold the same words, so the best will do.
        links = self.tokens.link[ranked]
        copies = self.expansion.owners[ranked]
        pair_numbers = links * len(self.expansion.copies) + copies
        _, first_of_each = np.unique(pair_numbers, return_index=True)
        return ranked[np.sort(first_of_each)]

    @property
    def so_far(self) -> Words:
        """The words of the best token, with the one that it is in. They may still change."""
        hypotheses = self.hypotheses()
        if not hypotheses:
            return ()
        times, _ = hypotheses[0]
        return _words_of(times)

    @property
    def _final_scores(self) -> Floats:
        """The score of a sentence that ends now, at each node."""
        at_nodes = self.tokens.score[self.expansion.states :]
        return np.asarray(at_nodes + self.expansion.endings)

    @property
    def best(self) -> float:
        """The score of the best sentence that ends now."""
        return float(self._final_scores.max())

    @property
    def can_finish(self) -> bool:
        """Whether any sentence of the network can end after the frames so far."""
        return self.frames > 0 and self.best > -np.inf

    def finish(self) -> Decoded:
        """End the sentence after the frames so far.

        Returns:
            The best whole sentence, with its score and the times of its words.
        """
        if not self.can_finish:
            remedy = "Widen the beam, or give" if self.beam < math.inf else "Give"
            raise AsrlabError(
                f"No sentence of the network ends after these {self.frames} frames. "
                f"{remedy} more frames, or allow other sentences."
            )
        best_node = self._final_scores.argmax()
        last_link = int(self.tokens.link[self.expansion.states + best_node])
        times = self.read(last_link)
        searched = self._tokens_kept / (self.frames * self.expansion.states)
        return Decoded(_words_of(times), self.best, times, searched)

    def read(self, link: int) -> tuple[TimedWord, ...]:
        """The words that end with this link, without the silences."""
        if link == NO_WORD:
            return ()
        links = self._links
        return self._read_back(links.state[link], links.frame[link], links.previous[link])

    def _last_shared(self, links: Integers) -> int:
        """The latest link that all of these lead back to. A link points to an earlier one."""
        ends = set(links.tolist())
        while len(ends) > 1:
            latest = max(ends)
            ends.remove(latest)
            ends.add(int(self._links.previous[latest]))
        return int(min(ends, default=NO_WORD))

    def _read_back(
        self, state: int, after: int, link: int, settled: Settled = NOTHING_SETTLED
    ) -> tuple[TimedWord, ...]:
        """The words up to the one that has this state, ends at `after`, and follows this link."""
        links = self._links
        word_ends = [(state, int(after))]
        while link != settled.link:
            word_ends.append((links.state[link], int(links.frame[link])))
            link = links.previous[link]

        words = list(settled.words)
        first = 0 if link == NO_WORD else int(links.frame[link])
        for state, after in reversed(word_ends):
            word = self.expansion.word_of(state)
            if word == BACKGROUND and self._continues_background(words, first):
                first = words.pop().first  # The two become one stretch.
            if word != SILENCE:
                start = round(first * self._frame_step, TIME_DECIMALS)
                end = round(after * self._frame_step, TIME_DECIMALS)
                words.append(TimedWord(word, start, end, first, after))
            first = after
        return tuple(words)

    def _continues_background(self, words: list[TimedWord], first: int) -> bool:
        """Whether the words end in other speech, at most a breath before the frame `first`."""
        if not words or words[-1].word != BACKGROUND:
            return False
        pause = (first - words[-1].after) * self._frame_step
        return pause < LONGEST_BREATH


def _words_of(times: Sequence[TimedWord]) -> Words:
    return tuple(timed.word for timed in times)


def best_sentence(
    network: WordNetwork, words: Sequence[str], log_likelihoods: ArrayLike
) -> Decoded:
    """Find the best sentence when the boundaries between its words are known (chapter 13).

    Args:
        network: The sentences that may be found, and how likely each one is.
        words: The word that each column stands for. Every word of the network must be among them.
        log_likelihoods: How well each word fits each piece of speech, as natural logs, with the
            shape `(pieces, words)`.

    Returns:
        The best sentence, which has one word for each piece. Its times count a piece as one frame.

    Examples:
        The second piece sounds more like "we", but the grammar does not allow "we we".

        >>> from asrlab.decoding import WordNetwork
        >>> network = WordNetwork.from_grammar("we are | are we")
        >>> best_sentence(network, ["we", "are"], [[-1, -9], [-2, -3]]).text
        'we are'
    """
    # Each word has one state, which takes exactly one row and reads the word's own column.
    one_row = MarkovChain.left_to_right(1, stay=0)
    emissions = Scored(len(words))
    models = {word: Hmm(one_row, emissions, [column]) for column, word in enumerate(words)}
    return Decoder(network, models).decode(log_likelihoods)
