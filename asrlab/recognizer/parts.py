"""Everything that a recognizer is made of."""

from dataclasses import dataclass

from asrlab.features import FrontEnd
from asrlab.models import Mixtures, NgramModel
from asrlab.models.tying import Tree
from asrlab.recognizer.phones import Inventory
from asrlab.recognizer.scorers import Scorer
from asrlab.recognizer.settings import SearchSettings


@dataclass(frozen=True, eq=False)
class Parts:
    """`guide` holds the mixtures to which a speaker's frames are adapted, if that is wanted.

    `unheard` are the words of the lexicon that training never met.
    """

    front_end: FrontEnd
    inventory: Inventory
    tree: Tree
    scorer: Scorer
    guide: Mixtures | None
    language: NgramModel
    settings: SearchSettings
    unheard: frozenset[str]
