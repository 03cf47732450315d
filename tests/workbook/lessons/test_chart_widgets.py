import io
from functools import partial

import numpy as np
import pytest
import soundfile

from asrlab import AsrlabError, corpora, features, widgets
from asrlab.audio import Audio, join
from tests.widget_calls import block, call, shown

WITH_SPEECH = [
    widgets.waveform_measures,
    widgets.band_limiter,
    widgets.frame_spectrum,
    widgets.mel_bands,
    widgets.cepstrum_lifter,
    widgets.mfcc_explorer,
    widgets.delta_explorer,
    widgets.levinson_stepper,
    widgets.lpc_explorer,
    widgets.predictor_forms,
    widgets.plp_explorer,
]
MEN = corpora.peterson_barney("men")
PLANE, AXES = MEN.formants[:, [1, 0]], ["F2", "F1"]
MAKERS = {one.__name__: partial(one, "john/sentence_0") for one in WITH_SPEECH} | {
    "vowel_synthesizer": widgets.vowel_synthesizer,
    "uniform_tube": widgets.uniform_tube,
    "tone_sampler": widgets.tone_sampler,
    "probe_tone": widgets.probe_tone,
    "pole_plane": widgets.pole_plane,
    "nearest_prototype": partial(
        widgets.nearest_prototype, PLANE, MEN.words, axes=AXES, test=(1500, 500)
    ),
    "kmeans_stepper": partial(widgets.kmeans_stepper, PLANE, 3, axes=AXES),
}


def heard(panel):
    """Every sound that the widget offers."""
    offered = [one for one in shown(panel)["blocks"] if one["kind"] == "sounds"]
    indices = range(len(offered[0]["labels"]) if offered else 0)
    files = [call(panel, "play", {"index": index})[-1]["buffers"][0] for index in indices]
    return [Audio(*soundfile.read(io.BytesIO(file))) for file in files]


def values_of(control):
    if control["kind"] == "slider":
        return [control["min"], control["value"], control["max"]]
    return [option for option, _ in control.get("options", [])] or [True, False]


@pytest.mark.parametrize("name", MAKERS)
def test_every_control_changes_what_is_seen_or_heard_up_to_its_ends(name):
    for control in MAKERS[name]()._form["controls"]:
        if control["kind"] != "speech":
            panel, outcomes = MAKERS[name](), set()
            if needs := control.get("onlyIf"):
                shown(panel, **{needs[0]: needs[1][0]})
            for value in values_of(control):
                view = shown(panel, **{control["name"]: value})
                assert "problem" not in view
                outcomes.add(str(view["blocks"]) + str([one.samples.std() for one in heard(panel)]))
            assert len(outcomes) > 1, control["name"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("make", WITH_SPEECH)
def test_awkward_recordings_are_drawn_or_refused_in_words(make):
    sentence = corpora.synthetic_audio("cori/sentence_1").resample(44100)
    assert "first 4 seconds" in str(shown(make(Audio(np.tile(sentence.samples, 20), 44100))))
    for samples in (np.zeros(8000), np.sin(np.arange(8000)), np.sin(np.arange(200))):
        panel = make(Audio(samples, 8000))
        assert shown(panel)["summary"]
        if "problem" not in shown(panel):
            heard(panel)


@pytest.mark.parametrize(
    "make",
    [
        widgets.mel_bands,
        widgets.cepstrum_lifter,
        widgets.mfcc_explorer,
        widgets.lpc_explorer,
        widgets.band_limiter,
    ],
)
def test_sounds_that_are_compared_are_played_at_one_level(make):
    levels = []
    for sound in heard(make("ljspeech/sentence_0")):
        energy = features.energy(sound) - 10 * np.log10(0.025 * sound.rate)
        levels.append(features.decibels(np.mean(10 ** (energy[energy > energy.max() - 30] / 10))))
    assert len(levels) >= 2
    assert np.ptp(levels) < 1.5


def test_the_levinson_working_adds_up():
    text = block(shown(widgets.levinson_stepper("john/sentence_0", order=5)), "note")["text"]
    for equation in text.replace("−", "-").replace("×", "*").splitlines()[:2]:
        *_, arithmetic, result = equation.split(" = ")
        assert eval(arithmetic) == pytest.approx(float(result), abs=0.004)


def test_what_chapter_05_says_of_the_rings():
    square = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    panel = widgets.nearest_prototype(square, ["a"] * 4, axes=AXES, test=(0.6, 0.8))
    for metric, size in [
        ("euclidean", lambda x, y: np.hypot(x, y)),
        ("cityblock", lambda x, y: (abs(x) + abs(y)) / 1.4),
    ]:
        layers = block(shown(panel, metric=metric), "charts")["charts"][0]["layers"]
        (ring,) = [layer for layer in layers if layer["kind"] == "line"]
        assert size(np.array(ring["x"]), np.array(ring["y"])) == pytest.approx(1, abs=1e-3)


def test_the_delta_widget_opens_where_one_sound_turns_into_the_next():
    vowels = [features.synthesize(formants).speech for formants in ([270, 2290], [730, 1090])]
    panel = widgets.delta_explorer(join(vowels))
    assert shown(panel)["settings"]["position"] == pytest.approx(50, abs=3)
    with pytest.raises(AsrlabError, match="from 0 to 12"):
        widgets.delta_explorer("john/six_0", coefficient=13)
