"""Train the shipped model `digits` on four corpora. data/README.md says what it needs.

python -m data.recipes.make_digits [--tiny]

Run it again after an interruption, and it goes on from its last checkpoint.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from asrlab import corpora
from asrlab.recognizer import Recognizer
from asrlab.recognizer._examples import Example, read_examples
from asrlab.recognizer.background import background_model
from asrlab.recognizer.model import Model
from asrlab.recognizer.network_training import NetworkTrainer
from asrlab.recognizer.recipes import DIGITS_RECIPE
from asrlab.recognizer.scorers import Scorer
from asrlab.recognizer.settings import SearchSettings
from asrlab.recognizer.training import train_model
from data.recipes.alterations import FRONT_END
from data.recipes.sources import RATE, VOCABULARY, Sources, lexicon, speech_commands, speechocean
from data.recipes.stages import Run
from data.recipes.synthesis import synthetic_examples

MIXTURES_RECIPE = replace(DIGITS_RECIPE, tied_states=600)
SYNTHETIC_FOR_EACH_SENTENCE = 3
BACKGROUND_WEIGHT = 2.0  # More would make a long word dear, and so split a digit off it.
TRAINING_SEARCH = SearchSettings(language_weight=4, word_penalty=7, background_penalty=15)
SEARCH = replace(TRAINING_SEARCH, word_penalty=1, background_penalty=26, beam=80, reject=0.2)


def training_sources() -> Sources:
    return {
        "fsdd": corpora.fsdd("train"),
        "an4": corpora.an4("train"),
        "speech_commands": speech_commands()["train"],
        "speechocean762": speechocean()["train"],
    }


def train_mixtures(sources: Sources) -> tuple[Model, list[Example]]:
    """Mixtures give the tied states, and the first alignment. The examples come back trimmed."""
    utterances = [
        replace(one, speaker=f"{corpus}/{one.speaker}")
        for corpus, own in sources.items()
        for one in own
    ]
    teachers = []

    def no_network(teacher: NetworkTrainer) -> Scorer:
        teachers.append(teacher)
        return teacher.trainer.mixtures

    examples = read_examples(utterances, RATE)
    model = train_model(examples, lexicon(), MIXTURES_RECIPE, True, no_network)
    return replace(model, inventory=teachers[0].trainer.inventory), list(teachers[0].examples)


def synthesize(sources: Sources) -> list[Example]:
    sentences = [one.text for one in sources["speechocean762"]]
    count = SYNTHETIC_FOR_EACH_SENTENCE * len(sentences)
    return list(synthetic_examples(sentences, lexicon(), count))


def for_digits(mixtures: Model) -> Model:
    """The default model, all but its scorer. It hears the digits, and the background."""
    inventory = mixtures.inventory
    return replace(
        mixtures,
        front_end=FRONT_END,
        inventory=replace(inventory, lexicon={one: inventory.lexicon[one] for one in VOCABULARY}),
        background=background_model(inventory, mixtures.tree, VOCABULARY, BACKGROUND_WEIGHT),
        settings=TRAINING_SEARCH,
    )


def main() -> None:
    run = Run.from_command_line("digits", __doc__)
    from data.recipes.delay_training import train_network  # Only this part needs PyTorch.

    sources = run.begin(training_sources())
    with ThreadPoolExecutor() as beside:
        synthetic = beside.submit(run.stage, "synthesis", lambda: synthesize(sources))
        mixtures, recorded = run.stage("mixtures", lambda: train_mixtures(sources))
    model = for_digits(mixtures)
    scorer = train_network(model, mixtures, [*recorded, *synthetic.result()], run)
    run.finish(Recognizer(replace(model, scorer=scorer, settings=SEARCH)).save)


if __name__ == "__main__":
    main()
