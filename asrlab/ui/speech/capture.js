// The Record and Upload buttons with their level meter, and the buttons of a stored recording.

import { button, fill, html, icon, iconButton, uniqueId } from "../panel/dom.js";
import { startRecording } from "./microphone.js";
import { play, stopPlaying } from "../panel/player.js";
import { discard, freeName, keep, saveAsFile } from "./recordings.js";
import { transferFor } from "./transfer.js";

const LARGEST_FILE_BYTES = 100_000_000;
const METER_RANGE_DB = 60;
const METER_DECAY = 0.98;

/** `wordToEnrol` gives the word of a template, and throws if one is needed but missing. */
export function captureButtons(context, { longest, wordToEnrol = () => null, onKept }) {
  const meter = html("meter", { "aria-label": "Microphone level", max: 1, high: 0.98, optimum: 0 });
  const clock = html("span", { class: "asr-reading" });
  const gauge = html("span", { class: "asr-field", hidden: true }, meter, clock);
  const chooser = html("input", { type: "file", hidden: true, "aria-label": "Audio file" });
  const record = button("Record", context.guarded(toggle), "record");
  let finish = null;
  let starting = false;
  let peak = 0;

  async function store(name, word, bytes, file) {
    const [id, transfer] = [uniqueId(), transferFor(context)];
    const keepAs = (wav) => keep({ id, name, word, wav, created: Date.now() });
    let warning;
    if (file) {
      const reply = await transfer.send(id, file.name, bytes, true);
      const { buffer, byteOffset, byteLength } = reply.buffers[0];
      warning = (await keepAs(buffer.slice(byteOffset, byteOffset + byteLength))) || reply.warning;
    } else {
      // A take cannot be made again, so it is kept before anything else can fail.
      warning = await keepAs(bytes);
    }
    if (warning) context.say(warning);
    onKept?.(id);
  }

  function showLevel(blockPeak, seconds) {
    peak = Math.max(blockPeak, peak * METER_DECAY);
    meter.value = Math.max(0, 1 + (20 * Math.log10(peak)) / METER_RANGE_DB);
    clock.textContent = `${seconds.toFixed(1)} s`;
  }

  function showRecording(recording) {
    fill(record, icon(recording ? "stop" : "record"), recording ? "Stop" : "Record");
    record.classList.toggle("asr-live", recording);
    gauge.hidden = !recording;
  }

  async function onFull() {
    await context.guarded(finish)();
    context.say(`Recording stopped at the limit of ${longest} seconds.`);
  }

  async function toggle() {
    if (finish) return finish();
    if (starting) return;
    const word = wordToEnrol();
    stopPlaying();
    starting = true;
    const stop = await startRecording({ longest, onLevel: showLevel, onFull }).finally(
      () => (starting = false),
    );
    showLevel((peak = 0), 0);
    showRecording(true);
    finish = () => {
      finish = null;
      showRecording(false);
      return store(freeName(word ?? "Recording"), word, stop(), null);
    };
  }

  async function upload() {
    const [file] = chooser.files;
    chooser.value = "";
    if (!file) return;
    if (file.size > LARGEST_FILE_BYTES) {
      throw new Error(`${file.name} is too large for ${longest} seconds of sound. Cut it shorter.`);
    }
    const word = wordToEnrol();
    const name = word ? freeName(word) : file.name.replace(/(.)\.[^.]*$/, "$1");
    await store(name, word, await file.arrayBuffer(), file);
  }

  function chooseFile() {
    wordToEnrol();
    chooser.click();
  }

  chooser.addEventListener("change", context.guarded(upload));
  context.signal.addEventListener("abort", () => finish?.());
  return [record, gauge, button("Upload", context.guarded(chooseFile), "upload"), chooser];
}

export function recordingButtons(context, recording, { withPlay }) {
  const act = (name, label, action) => iconButton(name, label, context.guarded(action));
  return [
    withPlay && act("play", `Play ${recording.name}`, () => play(recording.wav)),
    act("save", `Save ${recording.name} as a WAV file`, () => saveAsFile(recording)),
    act("remove", `Delete ${recording.name}`, () => discard(recording.id)),
  ];
}
