"""Word errors on AN4, from single Gaussians to a network, with two language models.

    python -m benchmarks.an4_ladder [--development] [--only NAME]

The systems are trained on the training split and scored on the test split, and the counts go into
data/an4_ladder.json. The hybrid is the shipped model. --development holds out a fifth of the
training speakers instead, trains the hybrid too, and tries several language weights. --only
measures the systems whose names start with NAME, and keeps the stored counts of the others.

The flat unigram is AN4's own an4.lm, which Kaldi's figures use. The bigram is counted from the
training transcripts.
"""

import argparse
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace

from asrlab import corpora
from asrlab._support.files import shipped_folder
from asrlab.corpora import Utterance
from asrlab.corpora.an4 import ARCHIVE
from asrlab.models import fit_ngrams, read_arpa
from asrlab.recognizer import Recipe, Recognizer, SearchSettings, evaluate
from asrlab.recognizer.recipes import AN4_RECIPE, an4_lexicon
from benchmarks.held_out import split_speakers

TIED = replace(AN4_RECIPE, scorer="gmm", search=SearchSettings(language_weight=16, word_penalty=0))
MONOPHONES = replace(
    TIED, tied_states=0, adapts=False, skips=False, search=replace(TIED.search, language_weight=11)
)
RECIPES: dict[str, Recipe] = {
    "monophones, 1 Gaussian": replace(
        MONOPHONES, gaussians=1, search=replace(TIED.search, language_weight=14)
    ),
    "monophones, 16 Gaussians": replace(MONOPHONES, gaussians=16),
    "tied triphones": TIED,
    "tandem": replace(
        TIED, scorer="tandem", search=replace(TIED.search, language_weight=20, beam=300)
    ),
    "hybrid": AN4_RECIPE,
}


def systems(
    names: Sequence[str], train: Sequence[Utterance], shipped: bool
) -> Iterator[tuple[str, Recognizer, bool]]:
    """Each name, its recognizer, and whether that adapts."""
    for name in names:
        recipe = RECIPES[name]
        if shipped and recipe is AN4_RECIPE:
            recognizer = Recognizer.load("an4")
        else:
            recognizer = Recognizer.train(train, an4_lexicon(), recipe)
        yield name, recognizer, False
        if recognizer.adapts:
            yield f"{name} + fMLLR", recognizer, True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--development", action="store_true")
    parser.add_argument("--only", default="", metavar="NAME")
    options = parser.parse_args()
    if not (names := [name for name in RECIPES if name.startswith(options.only)]):
        parser.error(f"No system starts with “{options.only}”. They are: {'; '.join(RECIPES)}.")
    development, train = options.development, corpora.an4("train")
    train, test = split_speakers(train) if development else (train, corpora.an4("test"))
    languages = {
        "flat": read_arpa(ARCHIVE.fetch() / "etc" / "an4.lm"),
        "bigram": fit_ngrams([one.text for one in train], vocabulary=an4_lexicon()),
    }
    counts = {kind: corpora.an4_ladder(kind) if options.only else {} for kind in languages}
    for name, recognizer, adapt in systems(names, train, shipped=not development):
        for kind, language in languages.items():
            for factor in (0.7, 1, 1.4) if development and not adapt else (1,):
                weight = factor * recognizer.settings.language_weight
                tuned = recognizer.changed(language=language, language_weight=weight)
                result = evaluate(tuned, test, adapt=adapt)
                counts[kind][name] = result.errors
                print(f"{name:26} {kind:6} weight {weight:4.1f}: {result}", flush=True)
    if not development:
        stored = json.dumps({"version": 1, "languages": counts}, indent=1, default=asdict)
        (shipped_folder("data") / "an4_ladder.json").write_text(stored + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
