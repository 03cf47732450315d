"""Everything that a recognizer has learned, and the word models and decoders made from that."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from asrlab._support.arrays import Floats, Seconds
from asrlab.decoding import Decoder, WordNetwork
from asrlab.decoding.graph import BACKGROUND, SILENCE
from asrlab.errors import AsrlabError
from asrlab.features import FrontEnd
from asrlab.features.frames import true_step
from asrlab.models import Hmm, Mixtures, NgramModel
from asrlab.models.time_delay import TimeDelayNetwork
from asrlab.models.tying import Tree
from asrlab.recognizer.phones import Inventory
from asrlab.recognizer.scorers import Hybrid, Scorer
from asrlab.recognizer.settings import SearchSettings

GAUSSIAN_SCALE = 0.25  # Mixtures are too sure of a single frame, which a network is not.
PADDING = 3  # frames
NO_WORD_LOG = -8.0  # Where one word is expected, only clear noise may go without.


@dataclass(frozen=True, eq=False)
class Model:
    """`guide` holds the mixtures to which a speaker's frames are adapted, if that is wanted.

    `unheard` are the words of the lexicon that training never met, and `background` is the model
    of all other speech.
    """

    front_end: FrontEnd
    inventory: Inventory
    tree: Tree
    scorer: Scorer
    guide: Mixtures | None
    language: NgramModel
    settings: SearchSettings
    unheard: frozenset[str]
    background: Hmm | None = None

    @property
    def step(self) -> Seconds:
        return true_step(self.front_end.frame_step, self.front_end.rate)

    @property
    def frame_scale(self) -> float:
        """What the scores of one frame are multiplied by, before they become probabilities."""
        return 1.0 if isinstance(self.scorer, Hybrid) else GAUSSIAN_SCALE

    @property
    def path_scale(self) -> float:
        """Brings a path's score back to the scale of the language model's probabilities."""
        return 1 / max(self.settings.language_weight, 1)

    @property
    def padding(self) -> int:
        """Frames of silence for each end of a tightly cut word. A time-delay network judges a
        frame by far neighbours, and its frames may be too few for all the word's states."""
        if isinstance(self.scorer, Mixtures):
            return 0
        return PADDING if isinstance(self.scorer.network, TimeDelayNetwork) else 0

    @property
    def memory(self) -> int:
        """How many earlier frames a frame's scores depend on."""
        if isinstance(self.scorer, Mixtures):
            return 0
        earlier, _ = self.scorer.network.context
        return earlier

    @property
    def reach(self) -> int:
        """How many later frames a frame's scores have to wait for."""
        for_deltas = self.front_end.deltas * self.front_end.delta_reach
        if isinstance(self.scorer, Mixtures):
            return for_deltas
        _, later = self.scorer.network.context
        return later + for_deltas

    def scores(self, frames: Floats) -> Floats:
        """What the word models take as their observations."""
        scores = self.scorer.scores(frames)
        return self.tree.with_pooled(scores) if self.unheard else scores

    @cached_property
    def network(self) -> WordNetwork:
        words = [word for word in self.language.words if word in self.inventory.lexicon]
        if not words:
            raise AsrlabError(
                "No word of the language model has a pronunciation. Use another model."
            )
        return WordNetwork.from_ngrams(self.language, words)

    @cached_property
    def word_models(self) -> dict[str, Hmm]:
        models = self.inventory.word_models(self.tree, self.unheard)
        if self.background:
            # The penalty is paid on the arcs from the entry, and so once for each word.
            chain = self.background.chain
            penalties = np.where(chain.sources == 0, self.settings.background_penalty, 0)
            chain = replace(chain, log_a=chain.log_a - penalties)
            models[BACKGROUND] = Hmm(chain, models[SILENCE].emissions, self.background.tying)
        return models

    @cached_property
    def _decoders(self) -> dict[tuple[bool, bool], Decoder]:
        return {}

    def decoder(self, isolated: bool, pruned: bool) -> Decoder:
        if (isolated, pruned) not in self._decoders:
            self._decoders[isolated, pruned] = self.decoder_for(self.network, isolated, pruned)
        return self._decoders[isolated, pruned]

    def decoder_for(self, network: WordNetwork, isolated: bool, pruned: bool) -> Decoder:
        if isolated:
            one_word = WordNetwork.parallel(network.words).arcs
            endings = {0: NO_WORD_LOG, 1: 0.0}  # Node 0 is before the word, and node 1 after it.
            network = WordNetwork(one_word, endings)
        elif self.background:  # After other speech, a sentence starts afresh.
            others = [(node, 0, BACKGROUND) for node in range(network.nodes)]
            if self.settings.word_penalty >= 0:  # Or else a pause would earn a reward.
                others += [(node, 0, SILENCE) for node in no_worse_than_start(network)]
            network = WordNetwork([*network.arcs, *others], network.endings)
        return Decoder(
            network,
            self.word_models,
            language_weight=self.settings.language_weight,
            word_penalty=self.settings.word_penalty,
            beam=self.settings.beam if pruned else None,
            silence=self.word_models[SILENCE],
            frame_step=self.step,
        )


def no_worse_than_start(network: WordNetwork) -> list[int]:
    """The nodes from which every way on is at least as likely as from the start.

    A token gains nothing by going from one of them to the start's silence. But there it ousts the
    rivals that it has beaten, which would else last through a pause and keep a word unsettled.
    """
    logs = {(source, target, word): log for source, target, word, log in network.arcs}
    first_arcs = [arc for arc in network.arcs if arc.source == 0]

    def is_no_worse(node: int) -> bool:
        if network.endings.get(node, -math.inf) < network.endings.get(0, -math.inf):
            return False
        return all(
            logs.get((node, target, word), -math.inf) >= log_from_start
            for _, target, word, log_from_start in first_arcs
        )

    return [node for node in range(1, network.nodes) if is_no_worse(node)]
