import matplotlib.pyplot as plt
import numpy as np
import pytest

from asrlab import AsrlabError, corpora, plots, widgets
from asrlab.audio.sound import Audio, wav_bytes
from asrlab.decoding import confusions
from asrlab.matching import STEP_PATTERNS, Band, Beam, Template, connected_dtw, dtw, edit_distance
from asrlab.matching.warping import search
from asrlab.workbook.ui.panel.typed_numbers import read_number, read_numbers
from tests.typed_numbers import NOT_NUMBERS, NUMBERS
from tests.widget_calls import block, call, shown

TOY = [Template("up", [1, 5, 9]), Template("down", [9, 5, 1]), Template("hum", [4])]


def results():
    random = np.random.default_rng(0)
    yield edit_distance("BAKERY", "BRAKES", substitution=1.5, deletion=2)
    yield edit_distance("", "")
    for steps in STEP_PATTERNS.values():
        for window, beam in [(None, None), (Band(2), None), (None, Beam(count=3))]:
            yield search(random.integers(0, 9, (7, 6)), steps, window, beam)
    for options in [
        {},
        {"word_penalty": 2, "silence": [0]},
        {"beam": Beam(count=3)},
        {"jumps": False},
    ]:
        yield connected_dtw(random.integers(0, 9, 10), TOY, **options)


@pytest.mark.parametrize("result", list(results()))
def test_the_working_that_is_shown_gives_the_grid_that_was_computed(result):
    stepper, filled = block(shown(widgets.step(result)), "stepper"), set()
    for cell in stepper["cells"]:
        totals = []
        for way in cell["candidates"]:
            terms = [
                [read_number(n) for n in term.split("×")] for term in way["numbers"].split("+")
            ]
            totals.append(sum(map(np.prod, terms)))
            assert totals[-1] == read_number(way["total"])
            assert way["source"] is None or tuple(way["source"]) in filled
        assert min(totals) == totals[cell["winner"]] == result.total[tuple(cell["at"])]
        assert read_number(cell["value"]) == min(totals)
        filled.add(tuple(cell["at"]))
    assert len(filled) == np.isfinite(result.total).sum()
    retraced = [point for retreat in stepper["backtrace"] for point in retreat["points"]]
    assert retraced[::-1] == result.path.tolist()


def test_a_grid_too_large_to_step_is_shown_as_a_picture():
    result = dtw(np.sin(np.arange(1500) / 9), np.sin(np.arange(1200) / 7))
    stepper = block(shown(widgets.step(result)), "stepper")
    assert stepper["cells"] == []
    assert "too many to step" in stepper["remark"]
    assert (stepper["shade"]["width"], stepper["shade"]["height"]) == (600, 600)


@pytest.mark.parametrize(("typed", "number"), NUMBERS.items())
def test_typed_numbers_are_understood(typed, number):
    assert read_number(typed) == pytest.approx(number)


@pytest.mark.parametrize("typed", NOT_NUMBERS)
def test_other_text_is_not_a_number(typed):
    with pytest.raises(AsrlabError, match="not a number"):
        read_number(typed)


def test_lists_of_typed_numbers():
    assert read_numbers(" 1, 2;3  4,5,", "A frame") == [1, 2, 3, 4.5]


def test_every_dtw_control_reaches_the_search():
    test, reference = [1, 1, 1, 1, 2, 7, 6, 2], [1, 2, 6, 7, 7, 3, 2]
    changes = [
        ({"steps": "itakura"}, {"steps": "itakura"}),
        ({"steps": "own", "own": [["", "1"], ["1", "1"]]}, {"steps": "unweighted"}),
        (
            {"weights": "test", "smoothed": True, "steps": "type3"},
            {"steps": STEP_PATTERNS["type3"].weighted("test", smoothed=True)},
        ),
        ({"window": "band", "width": 1}, {"window": Band(1)}),
        ({"beam": "count", "count": 1}, {"beam": Beam(count=1)}),
    ]
    for settings, options in changes:
        panel = widgets.dtw_stepper(dtw(test, reference).local, options=["steps", "window", "beam"])
        expected = dtw(test, reference, **options).cost
        assert f"costs {expected:g}." in shown(panel, **settings)["summary"]


def test_the_lessons_claims_about_the_band_and_the_beam():
    toy = dtw([1, 1, 1, 1, 2, 7, 6, 2], [1, 2, 6, 7, 7, 3, 2]).local
    band = widgets.dtw_stepper(toy, window=Band(3), options=["window"])
    assert "costs 13. " in shown(band, width=2)["summary"]
    tricky = dtw([1, 1, 9, 1, 6, 6], [1, 9, 4, 9, 9, 1, 6], "bakis")
    assert [1, 2] in tricky.path.tolist()
    assert tricky.total[1, 2] - tricky.total[1].min() == 3
    beam = widgets.dtw_stepper(tricky.local, "bakis", beam=Beam(threshold=2), options=["beam"])
    assert "A path that costs 3 was lost" in shown(beam)["summary"]
    assert "Nothing was lost" in shown(beam, threshold=3)["summary"]


def test_the_lessons_claims_about_speech():
    string = widgets.string_recognizer("john/string_4")
    assert block(shown(string), "headline")["text"] == "six zero three"
    applet = widgets.dtw_applet("john/seven_1", "john/seven_3")

    def distance(word):
        view = shown(applet, reference={"source": "synthetic", "id": f"john/{word}_3"})
        return float(view["summary"].split("= ")[1][:-1])

    assert min(corpora.DIGITS, key=distance) == "seven"


@pytest.mark.parametrize(
    ("make", "changes", "cause"),
    [
        (lambda: widgets.dtw_stepper([[1]]), {"local": [["x"]]}, "d(1, 1) is “x”"),
        (lambda: widgets.dtw_stepper([[1]]), {"local": [["-1"]]}, "negative"),
        (
            lambda: widgets.dtw_stepper([[1]], options=["steps"]),
            {"steps": "own", "own": [[""]]},
            "no steps",
        ),
        (lambda: widgets.connected_stepper([1], TOY), {"test": ""}, "is empty"),
        (
            lambda: widgets.endpoint_finder("john/six_0"),
            {"speech": {"source": "own", "id": ""}},
            "Press Record",
        ),
        (
            lambda: widgets.word_recognizer("john/six_0"),
            {"vocabulary": {"source": "own", "takes": []}},
            "no templates",
        ),
        (lambda: widgets.dtw_applet(Audio(np.zeros(8000), 8000), "john/six_0"), {}, "No speech"),
    ],
)
def test_a_problem_is_a_sentence_in_the_widget(make, changes, cause):
    assert cause in shown(make(), **changes)["problem"]


def send(panel, key, content):
    for offset in range(0, len(content), 5000):
        call(panel, "piece", {"id": key, "offset": offset}, [content[offset : offset + 5000]])
    return call(panel, "receive", {"id": key, "name": f"{key}.wav", "convert": False})[-1]


def test_a_recording_reaches_only_the_widget_it_was_sent_to_until_it_is_forgotten():
    mine, other = widgets.SpeechPicker(), widgets.SpeechPicker()
    sound, choice = corpora.synthetic_audio("cori/two_0"), {"source": "own", "id": "a"}
    send(mine, "a", wav_bytes(sound))
    shown(mine, speech=choice)
    np.testing.assert_array_equal(mine.audio.samples, sound.samples)
    assert "no recording" in shown(other, speech=choice)["problem"]
    call(mine, "forget", {"id": "a"})
    assert "no recording" in shown(mine, speech=choice)["problem"]


def test_a_long_or_cut_upload_is_reported():
    picker, minute = widgets.SpeechPicker(), wav_bytes(Audio(np.zeros(61 * 8000), 8000))
    assert "long.wav is longer than the limit of 60" in send(picker, "long", minute)["error"]
    assert "cut.wav is cut off" in send(picker, "cut", minute[:20000])["warning"]


def test_two_takes_that_disagree_bring_a_request_for_a_third():
    panel = widgets.word_recognizer("john/one_2")

    def advice(**takes):
        for key in takes:
            send(panel, key, wav_bytes(corpora.synthetic_audio(f"john/{key}")))
        listed = [{"id": key, "word": word} for key, word in takes.items()]
        view = shown(panel, vocabulary={"source": "own", "takes": listed})
        return [one["text"] for one in view["blocks"] if one["kind"] == "note"]

    assert advice(one_0="one", one_1="one", two_0="two") == []
    assert "record a third" in advice(one_0="one", two_1="one", two_0="two")[0]


def test_words_stay_text_in_plot_labels():
    word = r"$\nonsense{$"
    result = confusions([(word, word), ("<b>", word)])
    sound = corpora.synthetic_audio("john/one_0")
    figures = [
        plots.confusion_matrix(result),
        plots.accuracies({word: result}),
        plots.spectrograms({word: sound}),
        plots.alignment([1], [1], {word: [(0, 0)]}),
    ]
    for figure in figures:
        figure.canvas.draw()  # This raises if the word is read as mathematics.
        assert word in [text.get_text() for text in figure.findobj(plt.Text)]
        plt.close(figure)
