// Chooses whose takes become templates, and enrols the learner's own words.

import { backupButtons } from "./backup.js";
import { captureButtons, recordingButtons } from "./capture.js";
import { deletions } from "./deleting.js";
import { fill, html, setOptions } from "../panel/dom.js";
import { recordings, watchRecordings } from "./recordings.js";
import { fetchCatalogue, sourceMenu } from "./sources.js";
import { transferFor } from "./transfer.js";

const SOURCES = [
  ["synthetic", "Synthetic digits"],
  ["fsdd", "FSDD: real digits"],
  ["own", "My own words"],
];

export function vocabularyControl({ name, label, voices, longest }, context) {
  const speakers = { synthetic: voices, own: [] };
  const chosen = () => context.settings[name];
  const enrolled = () => recordings().filter((recording) => recording.word);
  const source = setOptions(html("select", { "aria-label": "Source" }), SOURCES, chosen().source);
  source.hidden = voices.length === 0;
  const speaker = html("select", { "aria-label": "Speaker" });
  const word = html("input", { type: "text", size: 12, maxlength: 30, autocapitalize: "off" });
  const takes = html("div", { class: "asr-row asr-wide" });
  const { element: undo, remove } = deletions(context, () => choose("own"));
  const enrol = html(
    "div",
    { class: "asr-row" },
    html("label", { class: "asr-field" }, html("span", {}, "Word"), word),
    captureButtons(context, { longest, wordToEnrol }),
    backupButtons(context),
  );

  function wordToEnrol() {
    if (word.value.trim()) return word.value.trim().toLowerCase();
    word.focus();
    throw new Error("Type the word first, so that the recording has a name.");
  }

  function show(key, wantedSpeaker) {
    showSource(key);
    const names = speakers[key] ?? [wantedSpeaker];
    setOptions(
      speaker,
      names.map((one) => [one, one]),
      wantedSpeaker,
    );
    speaker.hidden = key === "own";
    enrol.hidden = takes.hidden = key !== "own";
    const chip = (take) => [take.name, recordingButtons(context, take, { withPlay: true, remove })];
    fill(
      takes,
      enrolled().map((take) => html("span", { class: "asr-chip" }, chip(take))),
    );
  }

  function choose(key) {
    show(key, speaker.value);
    const own = key === "own" ? enrolled().map(({ id, word, name }) => ({ id, word, name })) : [];
    const value = { source: key, speaker: speaker.value, takes: own };
    if (JSON.stringify(value) !== JSON.stringify(chosen())) context.change(name, value);
  }

  const isLoaded = (key) => key in speakers;
  const load = async (key) => (speakers[key] = Object.keys(await fetchCatalogue(context, key)));
  const { offer, showSource } = sourceMenu(source, context, { chosen, isLoaded, load, choose });
  speaker.addEventListener("change", () => choose(chosen().source));
  show(chosen().source, chosen().speaker);
  watchRecordings(() => chosen().source === "own" && choose("own"), context.signal);

  const element = html(
    "div",
    { class: "asr-row asr-wide asr-speech asr-reference", role: "group", "aria-label": label },
    [html("strong", {}, label), source, speaker, enrol, takes, offer, undo],
  );
  const prepare = () => transferFor(context).ensureSent(chosen().takes.map((take) => take.id));
  return { element, prepare };
}
