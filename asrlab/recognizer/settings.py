"""The choices that training and searching depend on."""

import math
from dataclasses import dataclass, field, replace

from asrlab._support.arrays import choose, require_count, require_number
from asrlab._support.words import as_words
from asrlab.errors import AsrlabError
from asrlab.features import FrontEnd
from asrlab.features.words import WORD_FRONT_END
from asrlab.models.network import require_layers
from asrlab.models.ngrams import HIGHEST_ORDER

SCORERS = dict.fromkeys(["gmm", "hybrid", "tandem"])
# Every microphone has the telephone band, and a relative level does not depend on the volume.
TELEPHONE_BAND = replace(WORD_FRONT_END, deltas=2, delta_weight=1.0)


@dataclass(frozen=True, kw_only=True)
class SearchSettings:
    """The knobs of a `Decoder`. Words with less confidence than `reject` are left out.

    If there is a model of other speech, each word that it takes loses `background_penalty`.
    """

    language_weight: float = 12.0
    word_penalty: float = 20.0
    beam: float = 250.0
    reject: float = 0.0
    background_penalty: float = 0.0

    def __post_init__(self) -> None:
        require_number(self.language_weight, "language weight")
        require_number(self.word_penalty, "word penalty", -math.inf)
        require_number(self.beam, "beam")
        require_number(self.reject, "confidence below which to reject")
        require_number(self.background_penalty, "background penalty", -math.inf)


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """How to train. The defaults suit a few recordings of a few words.

    Each density has up to `gaussians`, as far as its frames allow, and none has a variance below
    `floor` times that of all frames. `tied_states` is the most densities that contexts may get,
    and 0 leaves phones without contexts. Each utterance is joined by `copies` that are altered in
    speed, room, channel and noise. The language model is an n-gram of `order`; 0 is a flat one.
    With a `vocabulary`, all the words teach the phones, but only those can be heard. With
    `background`, the other words also make a model of all other speech. With `skips`, a phone may
    leave out its middle state, which helps small models and harms monophones of many words.

    The `scorer` is "gmm", or else "hybrid" or "tandem" with a network of `hidden` layers. That is
    trained in `passes` over newly altered speech, of which the share `harsh` gets rooms and noise.
    A recognizer that `adapts` can fit itself to a speaker.
    """

    front_end: FrontEnd = TELEPHONE_BAND
    gaussians: int = 4
    floor: float = 0.2
    tied_states: int = 0
    copies: int = 2
    order: int = 0
    vocabulary: tuple[str, ...] = ()
    scorer: str = "gmm"
    hidden: tuple[int, ...] = (128, 128)
    passes: int = 8
    harsh: float = 0.8
    adapts: bool = False
    search: SearchSettings = field(default_factory=SearchSettings)
    seed: int = 0
    background: bool = False
    skips: bool = True

    def __post_init__(self) -> None:
        if not isinstance(self.front_end, FrontEnd) or not isinstance(self.search, SearchSettings):
            raise AsrlabError("A recipe's front_end is a FrontEnd, and its search SearchSettings.")
        choose(SCORERS, self.scorer, "scorer")
        for name in ("tied_states", "copies", "order", "seed"):
            require_count(getattr(self, name), f"setting {name}", 0)
        require_layers(self.hidden)
        for count in (self.gaussians, self.passes, *self.hidden):
            require_count(count, "number of Gaussians, passes or hidden units")
        require_number(self.floor, "variance floor")
        require_number(self.harsh, "share of harsh copies")
        if self.harsh > 1 or self.order > HIGHEST_ORDER:
            raise AsrlabError(
                f"harsh is {self.harsh:g} and order is {self.order}. Give a share of up to 1, and "
                f"an order of up to {HIGHEST_ORDER}."
            )
        object.__setattr__(self, "vocabulary", tuple(as_words(self.vocabulary)))
