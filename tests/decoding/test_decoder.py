from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest

from asrlab import AsrlabError, corpora, models
from asrlab.decoding import Decoder, WordNetwork, best_sentence, word_models
from asrlab.models import Gaussians, Hmm, MarkovChain, NgramModel, fit_ngrams
from benchmarks.toy_ladder import ladder
from tests.random_models import every_path, random_frames, random_hmm

TEXT = "a b\nb c a\nc c\na b c\nb"
NETWORKS = {
    "parallel": WordNetwork.parallel("a b c"),
    "loop": WordNetwork.loop("a b c"),
    "grammar": WordNetwork.from_grammar("a [b | c] {a}\nc b"),
    "sentence": WordNetwork.sentence("b a"),
    "bigram": WordNetwork.from_ngrams(fit_ngrams(TEXT, 2)),
    "trigram": WordNetwork.from_ngrams(fit_ngrams(TEXT, 3)),
}
WORDS = ["why", "you", "we", "are", "hear", "here"]
PUBLISHED_SCORES = [
    [-275.4, -390.9, -270.7, -421.9, -607.9, -597.3],
    [-1435.1, -1406.7, -1398.6, -918.6, -795.2, -797.7],
    [-651.1, -806.2, -714.7, -968.9, -804.9, -802.4],
    [-520.3, -420.8, -504.3, -692.5, -530.6, -528.4],
    [-923.0, -1071.5, -1050.4, -550.6, -691.2, -693.5],
    [-251.0, -277.2, -240.0, -285.1, -195.2, -195.3],
]
PUBLISHED_PAIRS = ["1111110", "0111111", "1001111", "0001111", "0110011", "1100011", "0111001"]


def every_sentence(network, hmms, frames, weight, penalty):
    """The score of each way of cutting the frames, with each word or silence for each piece."""

    @cache
    def acoustic(word, first, after):
        with np.errstate(divide="ignore"):
            return np.log(max(every_path(hmms[word], frames[first:after]).values()))

    for cuts in product([False, True], repeat=len(frames) - 1):
        pieces = list(pairwise([0, *np.flatnonzero(cuts) + 1, len(frames)]))
        for labels in product(hmms, repeat=len(pieces)):
            timed = [(word, *piece) for word, piece in zip(labels, pieces, strict=True)]
            spoken = tuple(one for one in timed if one[0] != "silence")
            language = network.log_probability([word for word, _, _ in spoken])
            yield (
                spoken,
                sum(acoustic(*one) for one in timed) + weight * language - penalty * len(spoken),
            )


@pytest.mark.parametrize("name", NETWORKS)
def test_the_decoder_equals_brute_force_and_viterbi_on_the_sentence_hmm(name, both_ways):
    for seed in range(8):
        random = np.random.default_rng(seed)
        names = [*"abc", "silence"][: 3 + seed % 2]
        hmms = {word: random_hmm(random, "diagonal", int(random.integers(1, 3))) for word in names}
        frames, weight, penalty = (
            random_frames(random, "diagonal", 5),
            *random.uniform([0.2, -2], 2),
        )
        decoder = Decoder(
            NETWORKS[name],
            hmms,
            language_weight=weight,
            word_penalty=penalty,
            silence=hmms.get("silence"),
        )
        best, scores = (
            decoder.decode(frames),
            list(every_sentence(NETWORKS[name], hmms, frames, weight, penalty)),
        )
        found = tuple((one.word, one.first, one.after) for one in best.times)
        assert best.score == pytest.approx(max(score for _, score in scores))
        assert best.score == pytest.approx(max(score for timed, score in scores if timed == found))
        assert best.score == pytest.approx(
            models.viterbi(decoder.sentence_hmm(), frames).log_likelihood
        )


def test_the_published_sentence_needs_its_bigram():
    allowed = np.array([list(map(int, row)) for row in PUBLISHED_PAIRS])
    bigram = NgramModel.from_table(WORDS, allowed / allowed.sum(axis=1, keepdims=True))
    alone = best_sentence(WordNetwork.loop(WORDS), WORDS, PUBLISHED_SCORES)
    together = best_sentence(WordNetwork.from_ngrams(bigram), WORDS, PUBLISHED_SCORES)
    assert alone.text == "we hear why you are hear"
    assert together.text == "we hear why you are here"
    assert together.score == pytest.approx(-2894.44, abs=0.005)


@pytest.fixture(scope="module")
def toy():
    return corpora.toy_language()


def test_frames_can_come_in_any_pieces_and_words_get_their_times(toy, both_ways):
    pieces = [piece for one in toy.test.sentences[:25] for piece in one.pieces]
    frames, decoder = np.concatenate(pieces), Decoder(WordNetwork.loop(WORDS), toy.models, beam=40)
    whole, search = decoder.decode(frames), decoder.start()
    assert search.so_far == ()
    for frame in frames:
        search.push(frame)
    assert search.finish().times == whole.times == decoder.decode(frames, keep_working=True).times
    assert search.so_far[:-1] == whole.words[:-1]
    true_ends = np.cumsum([len(piece) for piece in pieces]) / 100
    assert whole.times[-1].end == true_ends[-1] > 10
    assert np.median([np.abs(true_ends - one.end).min() for one in whole.times]) == 0


def test_hypotheses_hold_the_words_that_each_tokens_own_links_spell(toy):
    frames = np.concatenate([piece for one in toy.test.sentences[:4] for piece in one.pieces])
    search, most = Decoder(WordNetwork.loop(WORDS), toy.models, beam=60).start(), 0
    for frame in frames:
        search.push(frame)
        scores, links, truth = search.tokens.score[: search.expansion.states], search.links, {}
        for state in np.flatnonzero(scores >= scores.max() - 60):
            words, link = [search.expansion.word_of(state)], search.tokens.link[state]
            while link >= 0:
                words.insert(0, search.expansion.word_of(links.state[link]))
                link = links.previous[link]
            truth[tuple(words)] = max(scores[state], truth.get(tuple(words), -np.inf))
        found = search.hypotheses()
        assert {tuple(one.word for one in times): score for times, score in found} == truth
        for times, _ in found:
            assert [0, *(one.after for one in times)] == [
                *(one.first for one in times),
                search.frames,
            ]
        most = max(most, len(found))
    assert most > 5


def test_a_narrow_beam_saves_jugs_and_can_lose_the_best_path():
    chain = MarkovChain.left_to_right(2)
    hmms = {
        "early": Hmm(chain, Gaussians([0, 5], [1, 1])),
        "late": Hmm(chain, Gaussians([3, 9], [1, 1])),
    }
    wide, narrow = (
        Decoder(WordNetwork.parallel(hmms), hmms, beam=beam).decode([0, 9, 9], keep_working=True)
        for beam in (4.6, 4.4)  # "late" starts 4.5 behind.
    )
    assert (wide.text, narrow.text) == ("late", "early")
    assert narrow.searched == np.isfinite(narrow.working.score[1:, :4]).mean() < wide.searched


def test_pronunciations_stand_side_by_side():
    sounds, chain = Gaussians([0, 5, 10], [1, 1, 1]), MarkovChain.left_to_right(2, stay=0.3)
    phones = {name: Hmm(chain, sounds, [k, k]) for k, name in enumerate("abc")}
    words = word_models({"both": ["a b", ["c"]], "ab": "A B", "c": "c"}, phones)
    frames = [1, 2, 7, 8, 9]
    ways = [words[word].log_likelihood(frames) for word in ("ab", "c")]
    cuts = [
        phones["a"].log_likelihood(frames[:t]) + phones["b"].log_likelihood(frames[t:])
        for t in (2, 3)
    ]
    assert ways[0] == pytest.approx(np.logaddexp(*cuts))
    assert words["both"].log_likelihood(frames) == pytest.approx(np.logaddexp(*ways) - np.log(2))
    with pytest.raises(AsrlabError, match="“hm” has no pronunciation"):
        word_models({"hm": ""}, phones)
    with pytest.raises(AsrlabError, match="“ad” has the phone “d”"):
        word_models({"ad": "a d"}, phones)


def test_a_trigram_forbids_are_you_hear_and_a_bigram_cannot(toy):
    text = [one.words for one in toy.train.sentences]
    assert fit_ngrams(text, 2, smoothing="none").probability("hear", "are you") > 0.1
    assert fit_ngrams(text, 3, smoothing="none").probability("hear", "are you") == 0
    assert sum(hmm.chain.states for hmm in toy.models.values()) == 13


@pytest.mark.parametrize("seed", range(4))
def test_the_toy_language_climbs_the_ladder(seed):
    rungs = ladder(seed)
    # Two pairs of the six words are a coin toss for a GMM, and one pair for an HMM.
    assert rungs["GMM, isolated"] == pytest.approx(4 / 6, abs=0.05)
    assert rungs["HMM, isolated"] == pytest.approx(5 / 6, abs=0.035)
    assert rungs["trigram, boundaries given"] > rungs["bigram, boundaries given"] >= 0.89
    assert rungs["trigram, continuous"] > rungs["bigram, continuous"] >= 0.86


def test_bad_input_gets_a_message(toy):
    loop, frames = WordNetwork.loop(WORDS), toy.test.sentences[0].frames
    calls = {
        "“sing” is in the network": lambda: Decoder(WordNetwork.loop("you sing"), toy.models),
        "after these 1 frames": lambda: Decoder(loop, toy.models).decode(frames[:1]),
        "after these 0 frames": lambda: Decoder(loop, toy.models).start().finish(),
        "3 dimensions": lambda: Decoder(loop, toy.models).decode(np.ones((5, 3))),
        "NaN": lambda: Decoder(loop, toy.models).decode(frames * np.nan),
        "beam is -1": lambda: Decoder(loop, toy.models, beam=-1),
        "penalty is nan": lambda: Decoder(loop, toy.models, word_penalty=np.nan),
        "Give a WordNetwork": lambda: Decoder(toy.models, loop),
        "rows of 6": lambda: best_sentence(loop, WORDS, [[0, 0]]),
    }
    for message, call in calls.items():
        with pytest.raises(AsrlabError, match=message):
            call()
