import ast
import inspect
import itertools
import os
import subprocess
import sys

import jiwer
import numpy as np
import pytest
from scipy.fft import dct
from scipy.stats import multivariate_normal

from asrlab import AsrlabError, audio, corpora, features, models, projects
from asrlab.workbook.lessons.chapters import stubs
from asrlab.workbook.projects.assembly import assemble, library
from asrlab.workbook.projects.tasks import PROJECTS, TASKS
from tests.widget_calls import block, shown
from tests.workbook.projects import reference
from tests.workbook.projects.files import REFERENCE, looped, written

SEVEN = corpora.synthetic_audio("john/seven_0").resample(8000)


def test_the_stubs_are_the_reference_without_its_solutions():
    tree = ast.parse(REFERENCE.read_text("utf-8"))
    for node in tree.body:
        if getattr(node, "name", "") in TASKS:
            node.body[1:] = ast.parse("raise NotImplementedError").body
    assert ast.dump(tree) == ast.dump(ast.parse(stubs().read_text("utf-8")))
    assert library().own == []
    assert all(verdict.blank for verdict in library().verdicts.values())


@pytest.mark.parametrize("name", TASKS)
def test_a_stand_in_takes_the_stubs_arguments_by_name(name):
    ours = [one for one in inspect.signature(TASKS[name].library).parameters if one != "parts"]
    assert ours == list(inspect.signature(getattr(reference, name)).parameters)


def test_the_diagram_and_the_notebooks_have_every_task_once():
    for number, project in enumerate(PROJECTS, 1):
        names = [task.library.__name__ for task in project.TASKS]
        assert sorted(project.FLOW.replace(">", " ").split()[1:]) == sorted(names)
        (notebook,) = stubs().parent.glob(f"project_{number}_*.ipynb")
        asked = notebook.read_text("utf-8").split('projects.check(\\"')[1:]
        assert [one.split("\\")[0] for one in asked] == names


def test_the_references_parts_agree_with_the_library_and_its_peers():
    x = SEVEN.samples - SEVEN.samples.mean()
    power = reference.power_spectra(
        reference.cut_frames(reference.pre_emphasis(x, 0.97), 200, 80), 256
    )
    bands = reference.log_bands(power, reference.mel_filters(8000, 256, 20, 100, 3800), 0)
    expected = features.mfcc(SEVEN, filters=20, low=100, high=3800, lifter=0)
    assert np.allclose(reference.dct(bands, 13), expected)
    assert np.allclose(dct(bands, norm="ortho")[:, :13], expected)

    sequences = np.array_split(expected[15:65, :3], 2)
    start, frames = models.linear_start(sequences, 3), np.vstack(sequences)
    with np.errstate(divide="ignore"):
        own = reference.Hmm(
            np.log(start.chain.matrix), start.emissions.means, start.emissions.covariances
        )
    density = multivariate_normal(own.means[1], own.variances[1]).logpdf(frames)
    assert np.allclose(reference.log_gaussians(frames, *own[1:])[:, 1], density)
    ours = models.baum_welch(start, sequences, rounds=3, floor=0.05, tolerance=0).model
    own = reference.baum_welch(own, sequences, 3, 0.05 * frames.var(axis=0))
    assert np.allclose(np.exp(own.log_a), ours.chain.matrix, atol=1e-6)
    assert np.allclose(own.variances, ours.emissions.covariances)

    said, heard = ["a b c d", "e f"], ["a x c", "g e f h"]
    split = ([one.split() for one in text] for text in (said, heard))
    assert reference.word_error_rate(*split) == pytest.approx(jiwer.wer(said, heard))


@pytest.mark.parametrize("parts", [reference, library().parts], ids=["reference", "library"])
def test_token_passing_finds_the_sentence_that_brute_force_does(parts):
    random, words = np.random.default_rng(1), ["a", "b"]
    table = parts.bigram([["a", "b", "b"], ["b"]], words)
    arcs = [(node, 3 + w, table[node, w]) for node in range(3) for w in range(2)]
    arcs += [(3, 3, -0.5), (4, 4, -0.7)]
    exits = [(3, 1, -0.9, "a"), (4, 2, -0.6, "b")]
    for scores in random.normal(size=(10, 6, 2)):

        def total(path, scores=scores):
            """Each frame of a path has a word, and whether that word starts there."""
            log_p, node = 0, 0
            for (w, starts), row, after in zip(path, scores, [*path[1:], (0, True)], strict=True):
                if not after[1] and after[0] != w:
                    return -np.inf
                log_p += row[w] + (table[node, w] if starts else arcs[6 + w][2])
                log_p, node = log_p + after[1] * exits[w][2], w + 1
            return log_p + table[node, -1]

        steps = list(itertools.product(range(2), (True, False)))
        best = max((path for path in itertools.product(steps, repeat=6) if path[0][1]), key=total)
        score, link, links = np.array([0, *[-np.inf] * 4]), np.full(5, -1), []
        for row in scores:
            score, link = parts.pass_tokens(score, link, arcs, np.array([*[-np.inf] * 3, *row]))
            score, link = parts.end_words(score, link, exits, links)
        ended = score[:3] + table[:, -1]
        assert ended.max() == pytest.approx(total(best))
        heard = parts.word_backtrace(links, link[ended.argmax()])
        assert heard == [words[w] for w, starts in best if starts]


def test_an_edit_takes_effect_at_once_and_later_parts_use_it(tmp_path):
    marked = looped("dtw_grid").replace("    D = ", "    CALLS.append(d.shape)\n    D = ")
    mine = projects.load(file=(path := written(tmp_path)))
    test, templates = np.ones((2, 1)), [("far", np.zeros((13, 1))), ("near", np.ones((17, 1)))]
    assert repr(mine) == "my_recognizer.py: 0 of 27 parts are yours."
    assert mine.nearest_template(test, templates) == "near"
    before = path.stat()
    written(tmp_path, "CALLS = []", marked)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert mine.nearest_template(test, templates) == "near"
    assert mine.CALLS[-2:] == [(2, 13), (2, 17)] and "1 of 27" in repr(mine)
    assert [one.name for one in tmp_path.iterdir()] == ["my_recognizer.py"]


def test_a_wrong_part_spoils_no_other(tmp_path):
    wrong = looped("local_distances").replace("math.sqrt(total)", "-total")
    path = written(tmp_path, wrong, looped("nearest_template"))
    assert assemble(path).own == ["nearest_template"]
    assert projects.load(file=path).local_distances(np.zeros((1, 2)), np.array([[3.0, 4]])) == 5
    lanes = block(shown(projects.diagram(file=path)), "parts")["lanes"]
    states = {one["name"]: one["state"] for stage in lanes[1]["stages"] for one in stage}
    assert [states[name] for name in ("local_distances", "dtw_grid", "nearest_template")] == [
        "wrong",
        "plain",
        "right",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("def f(:", "Python cannot read line 1 of my_recognizer.py"),
        ("\nreturn 1", "cannot read line 2 .* outside function"),
        ("def f():\n\tx = 1\n        y = 2", "cannot read line 3 .* tabs"),
        ("\nfrom asrlab.features import deltas", "Line 2 of my_recognizer.py imports asrlab"),
        ("def f():\n    import os, scipy.fft", "imports scipy"),
        ("x = 1\ny = x / 0", "stopped at line 2, “y = x / 0”, with ZeroDivisionError"),
        ("raise SystemExit(3)", "stopped at line 1.* SystemExit"),
        ("while True: pass", "was stopped at line 1.* endless"),
    ],
)
def test_a_file_that_cannot_run_gets_a_sentence_with_its_line(text, message, tmp_path):
    (path := tmp_path / "my_recognizer.py").write_text(text)
    with pytest.raises(AsrlabError, match=message):
        assemble(path)
    assert "my_recognizer.py" in shown(projects.check("dct", file=path))["problem"]


def test_a_missing_file_function_task_or_project_is_named(tmp_path):
    path = tmp_path / "my_recognizer.py"
    assert "There is no file my_recognizer.py" in repr(projects.diagram(file=path))
    path.write_text("")
    assert "has no function called dct" in repr(projects.check("dct", file=path))
    assert "mfcc" in shown(projects.on_voice(1, file=path))["problem"]
    with pytest.raises(AsrlabError, match="dtw_grid"):
        projects.check("dtw")
    with pytest.raises(AsrlabError, match="project"):
        projects.on_corpus(5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_is_the_same(encoding, tmp_path):
    text = ("# Zoé\n" + REFERENCE.read_text("utf-8")).replace("\n", "\r\n")
    (path := tmp_path / "my_recognizer.py").write_bytes(text.encode(encoding))
    assert len(assemble(path).own) == len(TASKS)


def test_the_finished_file_recognizes_a_number_with_numpy_alone(tmp_path):
    for one in corpora.synthetic("word", speaker="john")[::2]:
        audio.write(tmp_path / f"{one.text} {one.take}.wav", one.read().resample(44100))
    (tmp_path / "test").mkdir()
    audio.write(number := tmp_path / "test" / "n.wav", corpora.synthetic_audio("john/string_1"))
    script = (
        "import runpy, sys; sys.modules.update(asrlab=None, scipy=None, numba=None);"
        "runpy.run_path(sys.argv.pop(1), run_name='__main__')"
    )

    def run(*arguments, file=REFERENCE):
        command = [sys.executable, "-c", script, file, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True)
        return (done.stdout + done.stderr).strip()

    assert run(tmp_path, number) == "three one four"
    assert run(tmp_path, number, file=stubs()) == "The task pre_emphasis is not done yet."
    assert run(tmp_path / "none", number).startswith("There are no WAV files")
    assert run(tmp_path, REFERENCE).startswith("Cannot read")
