import shutil
from pathlib import Path

import numpy as np
import pytest

from asrlab import audio, corpora, projects
from asrlab.audio.sound import wav_bytes
from asrlab.workbook.lessons.chapters import stubs
from asrlab.workbook.projects import runs, speech
from asrlab.workbook.projects.assembly import assemble
from asrlab.workbook.projects.attempts import read_attempts
from asrlab.workbook.ui.panel.job import Presses
from tests.widget_calls import block, call, shown
from tests.workbook.projects.files import REFERENCE, written

STORED = Path(__file__).parents[2] / "stored" / "version_1_attempts.json"


@pytest.fixture
def no_corpora(monkeypatch, tmp_path):
    monkeypatch.setenv("ASRLAB_DATA", str(tmp_path / "empty"))


@pytest.fixture
def finished(tmp_path):
    return Path(shutil.copy(REFERENCE, tmp_path / "my_recognizer.py"))


def quietly(*_):
    pass


def upload(panel, name, sound):
    call(panel, "piece", {"id": name, "offset": 0}, [wav_bytes(sound)])
    call(panel, "receive", {"id": name, "name": name, "convert": False})
    return {"source": "own", "id": name}


@pytest.mark.slow
def test_the_reference_gets_fsdds_test_digits_alone_and_in_strings(fsdd):
    own, split = assemble(REFERENCE), speech.digits(whole=True)
    assert (len(split.train), len(split.test), len(own.own)) == (2700, 300, 27)
    hmms = runs.trained(own, speech.by_word(split.train), quietly)
    heard = [[own.parts.best_word(hmms, runs.one_word(own, one.samples))] for one in split.test]
    assert runs.errors_in(split.test, heard).rate <= 0.05
    strings, network = speech.joined(split.test), own.parts.build_network(hmms, [])
    errors = runs.errors_in(strings, [own.parts.recognize(network, one.samples) for one in strings])
    assert errors.words == 300 and errors.rate <= 0.10


@pytest.mark.slow
@pytest.mark.parametrize("project", [1, 2, 3, 4])
def test_without_a_corpus_a_project_ends_on_synthetic_digits(project, no_corpora, finished):
    panel = projects.on_corpus(project, file=finished)
    *progress, reply = call(panel, "draw", {"amount": "some", "run": 1})
    assert "error" not in reply and all(0 <= one["share"] < 1 for one in progress)
    assert {one["progress"].split(":")[0] for one in progress} == {"Yours", "The library"}
    table = block(shown(panel), "table")
    yours, theirs = (row["texts"][:-1] for row in table["rows"])
    assert table["label"].startswith("Synthetic") and yours == theirs
    assert project == 1 or float(yours[0].rstrip("%")) <= 15


def without(task, path):
    """The finished file, with one task back to its stub."""
    with path.open("a") as file:
        file.write(f"\ndef {task}(*given):\n    raise NotImplementedError\n")
    return path


@pytest.mark.parametrize(("task", "is_credited"), [("deltas", True), ("dct", False)])
def test_mfccs_are_the_learners_only_if_no_stand_in_made_them(
    task, is_credited, no_corpora, finished
):
    path = without(task, finished)
    for view in (
        shown(projects.on_voice(1, file=path)),
        shown(projects.on_corpus(1, file=path), run=1),
    ):
        assert ("less than a millionth" in view["summary"]) == is_credited
        assert block(view, "note")["text"] == f"The library stood in for {task}."
    assert block(view, "table")["rows"][0]["name"] == "Yours with stand-ins"


@pytest.mark.slow
def test_the_challenge_names_stand_ins_for_parts_that_are_not_written(no_corpora, finished):
    view = shown(projects.challenge(file=without("forward", finished)), development=1)
    assert view["blocks"][1]["text"].endswith("In project 3, the library stood in for forward.")


def test_a_press_acts_once_whatever_a_page_sends_later():
    presses = Presses()
    sent = [0, 5, 5, 9, 5, 0, 9, 12]
    assert [time for time in sent if presses.take({"run": time}, "run")] == [5, 9, 12]


def test_a_changed_or_broken_given_function_shows(tmp_path):
    path = written(tmp_path, "FILTERS = 26")
    assert "differ from the library's by up to" in repr(projects.on_voice(1, file=path))
    written(tmp_path, "def mfcc(samples):\n    return samples[0, 0]")
    assert "“return samples[0, 0]”, with IndexError" in repr(projects.on_voice(1, file=path))


@pytest.mark.slow
def test_own_recordings_teach_a_new_word_and_bad_input_gets_a_sentence(no_corpora, finished):
    panel = projects.on_voice(4, file=finished)
    assert "“three one four”, and the library “three one four”" in shown(panel, run=1)["summary"]

    def backwards(take):
        return audio.Audio(corpora.synthetic_audio(f"john/nine_{take}").samples[::-1], 16000)

    takes = [{"word": "enin", **upload(panel, f"take {n}", backwards(n))} for n in range(3)]
    test = audio.join([corpora.synthetic_audio("john/two_0"), backwards(4)], pause=0.1)
    settings = {"speech": upload(panel, "test", test), "text": "Two, enin."}
    assert "“enin”, which has no HMM" in shown(panel, **settings)["problem"]
    view = shown(panel, words={"source": "own", "speaker": "", "takes": takes})
    assert block(view, "headline")["text"] == "two enin"
    silence = upload(panel, "silence", audio.Audio(np.zeros(8000), 8000))
    assert "No speech was found" in shown(panel, speech=silence)["problem"]


def test_the_challenges_three_groups_share_no_speaker(fsdd, an4):
    development, test = speech.strangers("development"), speech.strangers("test")
    groups = [{one.speaker for one in some} for some in (test.train, development.test, test.test)]
    assert [len(one) for one in groups] == [6, 39, 39] and len(set().union(*groups)) == 84
    assert len(test.train) == 300
    assert round(np.mean([name[0] == "f" for name in groups[1] | groups[2]]), 1) == 0.3


@pytest.mark.slow
def test_the_challenge_adds_to_a_stored_record_and_its_ideas_help(fsdd, an4, finished):
    record = Path(shutil.copy(STORED, finished.with_name("my_attempts.json")))
    panel = projects.challenge(file=finished)
    (old,) = block(shown(panel, change="typing scores nothing"), "attempts")["rows"]
    assert old["texts"][:5] == [
        "nothing yet",
        "AN4, development",
        "22.6%",
        "19% to 27%",
        "65, 28, 11",
    ]
    shown(panel, development=1)
    faster = "np.interp(np.arange(0, len(x) - 1, s), np.arange(len(x)), x)"
    with finished.open("a") as file:
        file.write("FLOOR, plain_training = 0.4, train_word\ndef train_word(given):\n")
        file.write(
            f"    return plain_training([{faster} for x in given for s in (0.9, 1, 1.1, 1.2)])"
        )
        file.write("\ndef prune(score, beam): return score")
    view = shown(panel, development=2, change="faster copies")
    assert view["blocks"][2]["text"].endswith("your code there did not run: prune.")
    first, before, after = read_attempts(record)
    assert [first] == read_attempts(STORED) and (before.parts, after.parts) == (27, 26)
    assert 0.15 < before.errors / before.words < 0.25
    assert after.errors < 0.85 * before.errors and after.change == "faster copies"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "newer asrlab"),
        ("asrlab-attempts", "other", "not a whole record"),
        ("461", '"461"', "not a whole record"),
        ("461", "0", "not a whole record"),
        ("]", "", "not a whole record"),
    ],
)
def test_a_record_that_cannot_be_read_is_left_as_it_is(old, new, message, finished):
    text, record = (
        STORED.read_text("utf-8").replace(old, new),
        finished.with_name("my_attempts.json"),
    )
    record.write_text(text)
    assert message in shown(projects.challenge(file=finished), test=1)["problem"]
    assert record.read_text() == text


def test_nothing_is_written_into_the_installation():
    assert "copy of your own" in shown(projects.challenge(file=stubs()), test=1)["problem"]
    assert not stubs().with_name("my_attempts.json").exists()
