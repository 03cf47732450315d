// All the recordings as one file, and back. docs/formats.md describes the format.

import { button, download, fromBase64, html } from "../panel/dom.js";
import { keep, recordings } from "./recordings.js";

const [FORMAT, VERSION] = ["asrlab recordings", 1];
const count = (number) => `${number} recording${number === 1 ? "" : "s"}`;

function toBase64(buffer) {
  const bytes = new Uint8Array(buffer);
  const pieces = [];
  for (let start = 0; start < bytes.length; start += 8192) {
    pieces.push(String.fromCharCode(...bytes.subarray(start, start + 8192)));
  }
  return btoa(pieces.join(""));
}

function saveAll() {
  const all = recordings().map((one) => ({ ...one, wav: toBase64(one.wav) }));
  if (!all.length) throw new Error("There is no recording to save yet.");
  const text = JSON.stringify({ format: FORMAT, version: VERSION, recordings: all });
  download("asrlab-recordings.json", new Blob([text], { type: "application/json" }));
}

function checked({ id, name, word, created, wav }) {
  const bytes = fromBase64(wav);
  const texts = [id, name, word ?? ""].every((text) => typeof text === "string");
  const isWav = String.fromCharCode(...bytes.subarray(0, 4)) === "RIFF";
  if (!texts || !isWav || !Number.isFinite(created)) throw new TypeError();
  return { id, name, word: word ?? null, created, wav: bytes.buffer };
}

/** A damaged file gives nothing, so that a restore is never half done. */
async function read(file) {
  try {
    const saved = JSON.parse(await file.text());
    if (saved.format !== FORMAT) throw new TypeError();
    if (saved.version <= VERSION) return saved.recordings.map(checked);
  } catch {
    throw new Error(`${file.name} is damaged, or is not a file from “Save all”. Choose another.`);
  }
  throw new Error(`${file.name} is from a newer asrlab. Update asrlab, and try again.`);
}

async function restore(file) {
  const saved = await read(file);
  const missing = saved.filter(({ id }) => !recordings().some((one) => one.id === id));
  const warning = await keep(...missing);
  const known = saved.length - missing.length;
  return (
    warning || `Restored ${count(missing.length)}.${known ? ` You had ${known} already.` : ""}`
  );
}

export function backupButtons({ guarded }) {
  const chooser = html("input", { type: "file" });
  const outcome = html("span", { role: "status" });
  async function onChosen() {
    const [file] = chooser.files;
    chooser.value = outcome.textContent = "";
    if (file) outcome.textContent = await restore(file);
  }
  chooser.addEventListener("change", guarded(onChosen));
  const save = button("Save all", guarded(saveAll), "save");
  const load = button("Restore", () => chooser.click(), "upload");
  return html("span", { class: "asr-row" }, save, load, outcome);
}
