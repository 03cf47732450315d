"""Each step from word mixtures to a trigram, on the toy language, for the seeds 0 to 9.

    python -m benchmarks.toy_ladder

Every figure is 100% less the word error rate, on test data that the same seed generates.
"""

from collections.abc import Callable, Sequence

import numpy as np

from asrlab import corpora, models
from asrlab.corpora.toy import ToySentence
from asrlab.decoding import Decoder, WordNetwork, best_sentence, word_errors

SEEDS = range(10)


def ladder(seed: int) -> dict[str, float]:
    toy = corpora.toy_language(seed)
    words, text = list(toy.lexicon), [sentence.words for sentence in toy.train.sentences]
    mixtures, hmms = {}, {}
    for word, takes in toy.train.words.items():
        mixtures[word] = models.fit_mixture(np.concatenate(takes), 3).model
        start = models.linear_start(takes, len(toy.lexicon[word].split()), covariance="full")
        hmms[word] = models.baum_welch(start, takes).model
    networks = {
        "loop": WordNetwork.loop(words),
        "bigram": WordNetwork.from_ngrams(models.fit_ngrams(text, 2)),
        "trigram": WordNetwork.from_ngrams(models.fit_ngrams(text, 3)),
    }

    def isolated(classifier: models.Classifier) -> float:
        tests = [(word, take) for word, takes in toy.test.words.items() for take in takes]
        return float(np.mean([classifier.classify(take) == word for word, take in tests]))

    def in_sentences(hear: Callable[[ToySentence], Sequence[str]]) -> float:
        errors = [word_errors(one.words, hear(one)) for one in toy.test.sentences]
        return 1 - sum(errors[1:], errors[0]).rate

    def cut(network: WordNetwork) -> float:
        def hear(sentence: ToySentence) -> Sequence[str]:
            table = [[hmms[w].log_likelihood(piece) for w in words] for piece in sentence.pieces]
            return best_sentence(network, words, table).words

        return in_sentences(hear)

    def continuous(network: WordNetwork) -> float:
        decoder = Decoder(network, hmms)
        return in_sentences(lambda sentence: decoder.decode(sentence.frames).words)

    return {
        "GMM, isolated": isolated(models.Classifier(mixtures)),
        "HMM, isolated": isolated(models.Classifier(hmms)),
        "bigram, boundaries given": cut(networks["bigram"]),
        "trigram, boundaries given": cut(networks["trigram"]),
        **{f"{name}, continuous": continuous(network) for name, network in networks.items()},
    }


def main() -> None:
    ladders = [ladder(seed) for seed in SEEDS]
    for rung in ladders[0]:
        shares = [one[rung] for one in ladders]
        print(f"{rung:26} mean {np.mean(shares):.1%}, from {min(shares):.1%} to {max(shares):.1%}")


if __name__ == "__main__":
    main()
