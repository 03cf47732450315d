import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

from asrlab import audio, corpora
from asrlab.audio.sound import wav_bytes
from tests.browser.actions import COUNT_PLAYS, WATCH_MICROPHONE, group, press, speak, upload, widget
from tests.encoders import FORMS

# What the first version of the format stored, written without any of the product's code.
STORE_VERSION_1 = """bytes => new Promise((done) => {
  const request = indexedDB.open("asrlab", 1);
  request.onupgradeneeded = () => request.result.createObjectStore("recordings", { keyPath: "id" })
    .put({ id: "a", name: "nine 1", word: "nine", created: 1, wav: new Uint8Array(bytes).buffer });
  request.onsuccess = () => done(request.result.close());
})"""


def own_words(panel):
    templates = group(panel, "Templates")
    templates.get_by_label("Source").select_option("own")
    return templates


def test_real_words_spoken_into_the_microphone_are_enrolled_and_recognized(
    chapter, voila, fsdd, microphone_file, tmp_path
):
    page = chapter("08_template_recognizer")
    panel = widget(page, "A word recognizer")
    templates = own_words(panel)
    for count, digit in enumerate([3, 3, 5, 5, 8, 8]):
        templates.get_by_label("Word").fill(corpora.DIGITS[digit])
        level = speak(templates, fsdd[f"{digit}_jackson_{5 + count}"].read(), microphone_file)
        assert level > 0.4
        expect(templates.locator(".asr-chip")).to_have_count(count + 1)
    for digit in (3, 8, 5):
        speak(group(panel, "Test"), fsdd[f"{digit}_jackson_0"].read(), microphone_file)
        expect(panel.locator(".asr-headline")).to_have_text(f"Heard {corpora.DIGITS[digit]}")

    with page.expect_download() as saved:
        press(templates, "Save three 1 as a WAV file")
    assert saved.value.suggested_filename == "three 1.wav"
    saved.value.save_as(tmp_path / "saved.wav")
    original = fsdd["3_jackson_5"].read().samples
    match = np.correlate(audio.read(tmp_path / "saved.wav", 8000).samples, original).max()
    assert match / (original @ original) == pytest.approx(1, abs=0.15)

    stranger = widget(chapter("08_template_recognizer"), "A word recognizer")
    expect(own_words(stranger).locator(".asr-chip")).to_have_count(0)
    expect(stranger).to_contain_text("There are no templates yet.")

    page.goto(f"{voila}/voila/render/09_connected_templates.ipynb")
    panel = widget(page, "A connected-word recognizer")
    expect(own_words(panel).locator(".asr-chip")).to_have_count(6)
    string = audio.join([fsdd[f"{digit}_jackson_1"].read() for digit in (8, 3, 5, 3)])
    speak(group(panel, "Test"), string, microphone_file)
    expect(panel.locator(".asr-headline")).to_have_text("Heard eight three five three")
    press(panel, "Delete three 1")
    expect(panel.locator(".asr-chip")).to_have_count(5)
    page.reload()
    expect(own_words(panel).locator(".asr-chip")).to_have_count(5)


def test_uploads_of_any_size_are_used_or_refused_in_words(chapter, tmp_path):
    panel = widget(chapter("08_template_recognizer"), "A word recognizer")
    row, six = group(panel, "Test"), corpora.synthetic_audio("john/six_0").resample(48000)
    FORMS["m4a"](tmp_path / "<b>été.wav", six.samples, six.rate)
    upload(row, tmp_path / "<b>été.wav")
    expect(panel.locator(".asr-headline")).to_have_text("Heard six")
    expect(row.get_by_label("Recording")).to_have_text("<b>été")

    two = np.pad(corpora.synthetic_audio("john/two_0").resample(96000).samples, 96000 * 10)
    soundfile.write(tmp_path / "large.wav", np.c_[two, two], 96000, "FLOAT")
    assert (tmp_path / "large.wav").stat().st_size > 15e6
    upload(row, tmp_path / "large.wav")
    expect(panel.locator(".asr-headline")).to_have_text("Heard two")

    soundfile.write(tmp_path / "long.wav", np.zeros(8000 * 61), 8000)
    (tmp_path / "notes.wav").write_text("Dear diary")
    (tmp_path / "empty.wav").touch()
    for name, cause in [
        ("long", "is longer than"),
        ("notes", "is not audio"),
        ("empty", "is empty"),
    ]:
        upload(row, tmp_path / f"{name}.wav")
        expect(panel.get_by_role("alert")).to_contain_text(f"{name}.wav {cause}")
    expect(row.get_by_label("Recording").locator("option")).to_have_count(2)


def test_corpora_playback_and_the_threshold(chapter, fsdd, an4):
    page = chapter("08_template_recognizer", script=COUNT_PLAYS)
    panel = widget(page, "A word recognizer")
    for name in ("Templates", "Test"):
        group(panel, name).get_by_label("Source").select_option("fsdd")
        group(panel, name).get_by_label("Speaker").select_option("lucas")
    group(panel, "Test").get_by_label("Recording").select_option("4_lucas_40")
    expect(panel.locator(".asr-headline")).to_have_text("Heard four")
    assert page.evaluate("played") == []
    press(group(panel, "Test"), "Play")
    page.wait_for_function("played.length")
    assert page.evaluate("played") == [pytest.approx(fsdd["4_lucas_40"].read().duration, abs=0.01)]

    finder = widget(page, "Where is the word?")
    finder.locator(".asr-threshold circle").hover()
    page.mouse.down()
    chart = finder.locator(".asr-handled > rect").bounding_box()
    page.mouse.move(chart["x"] + 300, chart["y"] + 0.6 * chart["height"], steps=20)
    page.mouse.up()
    expect(finder.get_by_label("Threshold (dB)")).to_have_value("-36")
    expect(finder).to_contain_text("from 0.52 s to 1.0")
    finder.get_by_label("Source").select_option("an4")
    expect(finder.get_by_label("Speaker").locator("option")).to_have_count(84)
    expect(finder).not_to_contain_text("from 0.52 s to 1.0")


def test_a_microphone_that_is_missing_gets_a_sentence(chapter):
    page = chapter("08_template_recognizer")
    panel = widget(page, "Where is the word?")
    refuse = (
        "navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException('', '%s'))"
    )
    for script, cause in [
        (refuse % "NotAllowedError", "microphone is blocked"),
        (refuse % "NotFoundError", "No microphone was found"),
        ("Object.defineProperty(window, 'isSecureContext', { value: false })", "secure page"),
    ]:
        page.evaluate(f"() => {{ {script} }}")
        press(panel, "Record")
        expect(panel.get_by_role("alert")).to_contain_text(cause)
        expect(panel.get_by_role("alert")).to_contain_text("upload a file")
        expect(panel.get_by_role("button", name="Upload")).to_be_enabled()


def test_recordings_stored_in_version_1_open(visit, voila):
    page = visit(voila)
    page.evaluate(STORE_VERSION_1, list(wav_bytes(corpora.synthetic_audio("john/nine_0"))))
    page.goto(f"{voila}/voila/render/08_template_recognizer.ipynb")
    panel = widget(page, "A word recognizer")
    expect(own_words(panel).locator(".asr-chip")).to_have_text(["nine 1"])
    expect(panel.locator(".asr-chart .asr-pinned")).to_have_count(1)


def test_a_browser_without_storage_still_records_and_says_so(chapter, microphone_file):
    page = chapter("08_template_recognizer", script="indexedDB.open = () => { throw new Error(); }")
    panel = widget(page, "A word recognizer")
    speak(group(panel, "Test"), corpora.synthetic_audio("john/two_0"), microphone_file)
    expect(panel.locator(".asr-headline")).to_have_text("Heard two")
    expect(panel.get_by_role("alert")).to_contain_text("Save it as a WAV file")


def restore(row, path):
    with row.page.expect_file_chooser() as chooser:
        press(row, "Restore")
    chooser.value.set_files(path)


def test_all_recordings_go_to_another_browser_as_one_file(chapter, tmp_path):
    stored = Path(__file__).parents[1] / "stored" / "version_1_recordings.json"
    asking = "if (navigator.storage) navigator.storage.persist = async () => (window.asked = true)"
    page = chapter("08_template_recognizer", script=asking)
    templates = own_words(panel := widget(page, "A word recognizer"))
    press(templates, "Save all")
    expect(panel.get_by_role("alert").first).to_contain_text("no recording to save")

    whole = json.loads(stored.read_bytes())
    damaged = whole | {"recordings": [whole["recordings"][0], {"id": "x", "wav": "AAAA"}]}
    for content, cause in [(damaged, "is damaged"), (whole | {"version": 2}, "newer asrlab")]:
        (tmp_path / "bad.json").write_text(json.dumps(content))
        restore(templates, tmp_path / "bad.json")
        expect(panel.get_by_role("alert").first).to_contain_text(cause)
    expect(templates.locator(".asr-chip")).to_have_count(0)

    restore(templates, stored)
    expect(templates).to_contain_text("Restored 2 recordings.")
    assert page.evaluate("window.asked")
    restore(templates, stored)
    expect(templates).to_contain_text("Restored 0 recordings. You had 2 already.")
    page.reload()
    own_words(panel)
    group(panel, "Test").get_by_label("Source").select_option("own")
    expect(group(panel, "Test").get_by_label("Recording", exact=True)).to_have_value("saved1")
    expect(panel.locator(".asr-headline")).to_have_text("Heard four")
    with page.expect_download() as saved:
        press(group(panel, "Test"), "Save all")
    assert json.loads(saved.value.path().read_bytes()) == whole


def test_a_double_click_deletes_one_recording_and_undo_brings_it_back(chapter, tmp_path):
    page = chapter("08_template_recognizer", script=WATCH_MICROPHONE)
    panel = widget(page, "A word recognizer")
    templates, test = own_words(panel), group(panel, "Test")
    chips = templates.locator(".asr-chip")
    templates.get_by_label("Word").fill("six")
    silence = audio.Audio(np.zeros(8000), 8000)
    sounds = [corpora.synthetic_audio("john/six_0"), silence, corpora.synthetic_audio("john/six_1")]
    for count, sound in enumerate(sounds, 1):
        audio.write(tmp_path / "take.wav", sound)
        upload(templates, tmp_path / "take.wav")
        expect(chips).to_have_count(count)
    expect(panel.locator(".asr-problem:visible")).to_contain_text("“six 2” holds no speech")

    # Slowly enough for the next recording to slide under the pointer.
    templates.get_by_role("button", name="Delete six 2").click()
    expect(chips).to_have_text(["six 1", "six 3"])
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)
    expect(panel.locator(".asr-headline")).to_have_text("Heard six")
    expect(chips).to_have_text(["six 1", "six 3"])
    press(templates, "Delete six 1")
    expect(templates).to_contain_text("Deleted “six 1”.")
    expect(templates.get_by_role("button", name="Undo")).to_be_focused()
    templates.get_by_role("button", name="Undo").dblclick()
    expect(templates).to_contain_text("Deleted “six 2”.")
    expect(chips).to_have_text(["six 1", "six 3"])

    menu = test.get_by_label("Recording", exact=True)
    for name, word in [("take", "two"), ("take (2)", "nine")]:
        audio.write(tmp_path / "take.wav", corpora.synthetic_audio(f"john/{word}_0"))
        upload(test, tmp_path / "take.wav")
        expect(menu.locator(":checked")).to_have_text(name)
    test.get_by_role("button", name="Delete take (2)").dblclick(delay=100)
    expect(menu.locator("option")).to_have_text(["six 1", "six 3", "take"])
    press(test, "Undo")
    expect(menu.locator(":checked")).to_have_text("take (2)")

    page.reload()
    test.get_by_label("Source").select_option("own")
    expect(menu.locator("option")).to_have_text(["six 1", "six 3", "take", "take (2)"])
    with page.expect_download() as saved:
        press(test, "Save take (2) as a WAV file")
    assert saved.value.path().read_bytes() == (tmp_path / "take.wav").read_bytes()

    press(test, "Record")
    expect(test.get_by_role("button", name="Stop")).to_be_visible()
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)
    assert page.evaluate("tracks.map(track => track.readyState)") == ["live"]
