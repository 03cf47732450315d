import gzip
import math
import re
import tracemalloc
import unicodedata
from itertools import product

import pocketsphinx
import pytest

from asrlab import AsrlabError, AsrlabWarning
from asrlab._support.words import spelled, spoken_words
from asrlab.corpora.an4 import ARCHIVE
from asrlab.decoding import WordErrors, WordNetwork, read_lexicon, word_errors
from asrlab.decoding.lexicon import as_lexicon
from asrlab.models import NgramModel, fit_ngrams, read_arpa, write_arpa
from asrlab.recognizer import Recognizer

TEXT = "you are here\nwe are here\nwhy are you here\nyou hear why\nwe hear why you are here"
SMOOTHINGS = ["none", "add-one", "witten-bell"]
ARPA = """\\data\\
ngram 1=4
ngram 2=1

\\1-grams:
-99 <s> -0.5
-0.5 café -0.25
-0.6 tea
-0.4 </s>

\\2-grams:
-0.1 café tea

\\end\\
"""
LEXICON = "café k a f e\ntea t i\ntea(2) t e\n"
VARIANTS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "decomposed": lambda text: text.replace("é", "e\u0301").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "blank lines": lambda text: text.replace("\n", "\n \n").encode(),
    "title": lambda text: ("Word Pronunciation\n" + text).encode(),
    "case": lambda text: text.title().encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "commas": lambda text: text.replace(" ", ",").encode(),
    "semicolons": lambda text: text.replace(" ", ";").replace(".", ",").encode(),
}


def test_counts_and_smoothing_by_hand():
    # "you" is followed by "are" twice, and by "here" and "hear" once. "are" is 4 of 24 tokens.
    assert fit_ngrams(TEXT, smoothing="none").probability("are", "you") == pytest.approx(2 / 4)
    assert fit_ngrams(TEXT, smoothing="add-one").probability("are", "YOU") == pytest.approx(3 / 11)
    unigram = (4 + 7 / 7) / (24 + 7)
    assert fit_ngrams(TEXT).probability("are", "you") == pytest.approx((2 + 3 * unigram) / (4 + 3))
    assert fit_ngrams(TEXT, smoothing="none").perplexity("we are here") == pytest.approx(
        0.15**-0.25
    )
    assert fit_ngrams(TEXT, smoothing="none").perplexity("we hear you") == math.inf


@pytest.mark.parametrize("smoothing", SMOOTHINGS)
@pytest.mark.parametrize("order", [1, 2, 3])
def test_every_history_sums_to_one_and_the_network_and_the_file_agree(order, smoothing, tmp_path):
    model = fit_ngrams(TEXT, order, smoothing=smoothing, vocabulary=["never"])
    for history in product(["<s>", *model.words], model.words):
        total = sum(model.probability(word, history) for word in [*model.words, "</s>"])
        assert total == pytest.approx(1)
    write_arpa(tmp_path / "model.arpa", model)
    network, reread = WordNetwork.from_ngrams(model), read_arpa(tmp_path / "model.arpa")
    for sentence in [*product(model.words, repeat=3), *TEXT.splitlines()]:
        expected = model.log_likelihood(sentence)
        assert network.log_probability(sentence) == pytest.approx(expected)
        assert reread.log_likelihood(sentence) == pytest.approx(expected, abs=1e-4)


def test_pocketsphinx_reads_our_file_and_backs_off_as_we_do(tmp_path):
    model, logs = fit_ngrams(TEXT, 3), pocketsphinx.LogMath()
    write_arpa(tmp_path / "model.arpa", model)
    peer = pocketsphinx.NGramModel(pocketsphinx.Config(), logs, str(tmp_path / "model.arpa"))
    for *history, word in product(model.words, repeat=3):
        theirs = logs.log_to_ln(peer.prob([word, *history[::-1]]))
        assert model.log_probability(word, history) == pytest.approx(theirs, abs=2e-3)


def test_an4s_files_are_read_past_their_preamble(an4):
    model, lexicon = (
        read_arpa(ARCHIVE.fetch() / "etc/an4.lm"),
        read_lexicon(ARCHIVE.fetch() / "etc/an4.dic"),
    )
    assert len(model.words) == 104
    assert model.probability("zero", "<s> one") == pytest.approx(10**-2.0253)
    assert len(set(model.words) - set(lexicon)) == 5
    assert set(lexicon) - set(model.words) == {"november", "thirteen"}
    assert model.probability("november") == model.probability("<unk>")
    assert lexicon["a"] == [("ah",), ("ey",)]


@pytest.mark.parametrize("variant", VARIANTS)
def test_text_files_read_the_same_however_they_were_saved(variant, tmp_path):
    path = tmp_path / "file"
    path.write_bytes(VARIANTS[variant](LEXICON))
    assert read_lexicon(path) == {"café": [tuple("kafe")], "tea": [tuple("ti"), tuple("te")]}
    path.write_bytes(VARIANTS[variant](ARPA))
    model = read_arpa(path)
    assert model.log_likelihood("café tea café") / math.log(10) == pytest.approx(-2.25)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-0.6 tea", "tea -0.6", "Line 8 .* cannot be read"),
        ("-0.6 tea", "0.6 tea", "Line 8 .* cannot be read"),
        ("-0.6 tea", "nan tea", "Line 8 .* cannot be read"),
        ("-0.6 tea", "-0.6 café", "Line 8 .* repeats"),
        ("café tea", "café milk", "“milk”"),
        ("\\end\\", "", "cut off"),
        (ARPA, "", "no line"),
    ],
)
def test_a_damaged_arpa_file_gets_a_message(old, new, message, tmp_path):
    (tmp_path / "model").write_text(ARPA.replace(old, new), "utf-8")
    with pytest.raises(AsrlabError, match=message):
        read_arpa(tmp_path / "model")


def test_a_word_without_phones_is_named(tmp_path):
    (tmp_path / "words").write_text(LEXICON + "milk\n", "utf-8")
    with pytest.raises(AsrlabError, match="“milk” has no pronunciation, in line 4"):
        read_lexicon(tmp_path / "words")


@pytest.mark.parametrize(
    "grammar",
    [
        "a [b] {c | a b}",
        "(a | a b) [b c]\n{b} c",
        "[a] [b]",
        "{[a] b} a",
        "a (b | c) | A c {c}",
        "{a} | b",
        "{{a} b [c]} {c}",
    ],
)
def test_a_grammar_allows_what_its_regular_expression_does(grammar):
    marks = {" ": "", "\n": "|", "[": "(", "]": ")?", "{": "(", "}": ")*"}
    pattern, network = (
        grammar.lower().translate(str.maketrans(marks)),
        WordNetwork.from_grammar(grammar),
    )
    for words in (one for length in range(6) for one in product("abc", repeat=length)):
        allowed = re.fullmatch(pattern, "".join(words)) is not None
        assert (network.log_probability(words) > -math.inf) == allowed, words
    assert all(re.fullmatch(pattern, "".join(network.sample(seed=seed))) for seed in range(20))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: WordNetwork.from_grammar("a\n(b | c"), r"Line 2 .* lacks a “\)”"),
        (lambda: WordNetwork.from_grammar("a ]"), "too many"),
        (lambda: WordNetwork.from_grammar("a | | b"), "no word in it"),
        (lambda: WordNetwork.from_grammar("(" * 5000), "deep"),
        (lambda: WordNetwork.from_grammar(" \n"), "empty"),
        (lambda: WordNetwork.loop(""), "no sentence"),
        (lambda: NgramModel.from_table("ab", [[1, 0, 0], [0.5, 0.5, 0], [0, 0, 1]]), "2 rows"),
        (lambda: NgramModel.from_table(["a"], [[1, 0], [0.5, 0.6]]), "Row “a” .* adds up to 1.1"),
        (lambda: fit_ngrams(TEXT).perplexity("you sing"), "“sing”"),
        (lambda: fit_ngrams("\n"), "no words"),
        (lambda: fit_ngrams(TEXT, 4), "1, 2 or 3"),
    ],
)
def test_bad_input_gets_a_message(call, message):
    with pytest.raises(AsrlabError, match=message):
        call()


def saved(tmp_path, text):
    (tmp_path / "file").write_text(text, "utf-8")
    return tmp_path / "file"


def test_a_miscounted_model_is_read_with_a_warning(tmp_path):
    with pytest.warns(AsrlabWarning, match="announces 5 1-grams, and holds 4"):
        assert read_arpa(saved(tmp_path, ARPA.replace("1=4", "1=5"))).words == ("café", "tea")


def test_a_no_break_space_stays_inside_its_word(tmp_path):
    model = read_arpa(saved(tmp_path, ARPA.replace("tea", "10\u00a0000")))
    write_arpa(tmp_path / "again", model)
    for one in (model, read_arpa(tmp_path / "again")):
        assert one.probability("10\u00a0000", "café") == pytest.approx(10**-0.1)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_a_cased_model_gives_each_word_the_sum_over_its_spellings(order, tmp_path):
    # The cased model is made with stand-ins for the capitals, which asrlab keeps apart.
    cased = fit_ngrams("_we are here\nwe hear _we\n_we hear\n_here we are\nare we _here", order)
    write_arpa(tmp_path / "apart", cased)
    text = (tmp_path / "apart").read_text("utf-8").replace("_we", "We").replace("_here", "HERE")
    model = read_arpa(saved(tmp_path, text))
    forms = {one: [one, *{f"_{one}"} & {*cased.words}] for one in (*model.words, "<s>", "</s>")}
    assert sorted(model.words) == ["are", "hear", "here", "we"]
    for before, word in product(["<s>", *model.words], [*model.words, "</s>"]):
        odds = {one: cased.probability(one) or 1 for one in forms[before]}
        joint = sum(odds[a] * cased.probability(b, a) for a in odds for b in forms[word])
        assert model.probability(word, before) == pytest.approx(joint / sum(odds.values()), 1e-4)
    for history in product(["<s>", *model.words], model.words):
        total = sum(model.probability(word, history) for word in [*model.words, "</s>"])
        assert total == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(
    "line",
    [
        "one 1.0 w ah n",
        "one 1 w ah n",
        "one\t0.99\t0.05\t1.0\t1.0\tw ah n",
        "one 1 1 0.5 1 w ah n",
        "one;0,5;w ah n",
        "one,5e-1,w ah n",
        "one w ah n # note 1.0",
        "one w ah n #1",
        "ONE(1)  W AH N ;;; note",
        "one [1] 0.5 w ah n",
        "word\tphones\tprobability\none\tw ah n\t0.5",
    ],
)
def test_numbers_and_comments_are_not_phones(line, tmp_path):
    assert read_lexicon(saved(tmp_path, line)) == {"one": [("w", "ah", "n")]}


def test_digits_and_marks_that_belong_to_an_entry_stay(tmp_path):
    lexicon = read_lexicon(saved(tmp_path, 'eux 2\nheure 9 r\nun e\n"QUOTE  k w\n3.5 t r'))
    assert list(lexicon) == ["eux", "heure", "un", '"quote', "3.5"]
    assert lexicon["heure"] == [("9", "r")]


def test_a_whole_dictionary_has_only_its_39_phones():
    lexicon = read_lexicon(pocketsphinx.get_model_path("en-us/cmudict-en-us.dict"))
    assert len({phone for ways in lexicon.values() for way in ways for phone in way}) == 39


def test_phones_that_differ_in_case_are_never_merged_in_silence(tmp_path):
    with pytest.warns(AsrlabWarning, match="kept apart"):
        lexicon = read_lexicon(saved(tmp_path, "sip s I p\nship S I p"))
    assert lexicon == {"sip": [("s", "i", "p")], "ship": [("^s", "i", "p")]}
    with pytest.warns(AsrlabWarning, match="taken for one"):
        assert read_lexicon(saved(tmp_path, "sip s i p\nSO S O"))["so"] == [("s", "o")]


@pytest.mark.parametrize("other", ["don’t", "DONʼT", "don´t", "do\u00adn't", "ｄｏｎ't"])
def test_spellings_that_look_alike_are_one_word_everywhere(other, tmp_path):
    assert word_errors("don't", other).errors == 0
    assert read_lexicon(saved(tmp_path, f"{other} d\ndon't o")) == {"don't": [("d",), ("o",)]}
    assert read_arpa(saved(tmp_path, ARPA.replace("tea", other))).words == ("café", "don't")
    assert fit_ngrams(f"{other} don't").words == ("don't",)
    assert WordNetwork.from_grammar(f"{other} | don't").words == ("don't",)


def test_lists_of_sentences_are_scored_pair_by_pair():
    said, heard = ["one two three", "four five"], ["one two tree", "four five"]
    for form in (list, lambda texts: [one.split() for one in texts]):
        found = word_errors(form(said), form(heard))
        assert (found.errors, found.words) == (1, 5)
    assert word_errors(["one", "two"], ["one", ""]).deletions == 1
    for other in (heard[:1], " ".join(heard), None):
        with pytest.raises(AsrlabError):
            word_errors(said, other)


def test_a_looped_grammar_grows_in_step_with_its_words():
    def peak(count):
        tracemalloc.start()
        network = WordNetwork.from_grammar("{" + " | ".join(f"w{n}" for n in range(count)) + "}")
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert (network.nodes, len(network.arcs)) == (1, count)
        return most

    assert peak(10_000) < 15 * peak(1000)
    with pytest.raises(AsrlabError, match="too many nodes"):
        WordNetwork.from_grammar("{a | b} a" + " (a | b)" * 30)


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("मैं हूँ।", "मैं हूँ"),
        ("मैं हूँ।तुम हो॥", "मैं हूँ तुम हो"),
        ("हूँ,तुम", "हूँ तुम"),
        ("نعم،لا؟", "نعم لا"),
        ("「はい」『いいえ』", "はい いいえ"),
        ("ሰላም፡ነው።", "ሰላም ነው"),
        ("‹oui› *non* / [si je] ― peux", "oui non si je peux"),
    ],
)
def test_the_punctuation_of_any_script_is_no_error(written, plain):
    assert word_errors(written, plain) == WordErrors(0, 0, 0, len(plain.split()))


def test_all_that_unicode_calls_punctuation_goes_unless_it_is_spelling_or_is_said():
    marks = [one for one in map(chr, range(0x20000)) if unicodedata.category(one)[0] == "P"]
    kept = {spelled(mark) for mark in marks if word_errors(f"a{mark} {mark}b", "a b").errors}
    assert kept <= set("'-%‰٪&@#§")
    for word in ["50%", "-5", "c#", "'em", "th-", "col·lega", "[noise]", "<unk>", "{breath}"]:
        assert spoken_words(f"({word}),") == [word]


def test_stress_digits_are_dropped_for_a_model_that_has_none(tmp_path):
    recognizer = Recognizer.load()
    for entries in (
        {"sheila": "SH IY1 L AH0"},
        read_lexicon(saved(tmp_path, "SHEILA SH IY1 L AH0")),
    ):
        assert recognizer.with_words(entries).lexicon["sheila"] == [("sh", "iy", "l", "ah")]
    both = recognizer.with_words({"she": ["SH IY1", "SH IY0"]})
    assert both.lexicon["she"] == [("sh", "iy")]
    with pytest.raises(AsrlabError, match="“iy4”, which has no model"):
        recognizer.with_words({"she": "sh iy4"})
    assert as_lexicon({"ma": "m a1 IY1"}, ["m", "a", "iy", "iy1"]) == {"ma": [("m", "a1", "iy1")]}
