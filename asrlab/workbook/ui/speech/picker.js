// The speech picker: synthetic speech, a real corpus, the microphone or a file.

import { backupButtons } from "./backup.js";
import { captureButtons, recordingButtons } from "./capture.js";
import { deletions } from "./deleting.js";
import { button, fill, html, setOptions } from "../panel/dom.js";
import { play } from "../panel/player.js";
import { recordings, watchRecordings } from "./recordings.js";
import { fetchCatalogue, sourceMenu } from "./sources.js";
import { transferFor } from "./transfer.js";

const SOURCES = [
  ["synthetic", "Synthetic speech"],
  ["fsdd", "FSDD: real digits"],
  ["an4", "AN4: real phrases"],
  ["own", "My recordings"],
];

export function speechPicker({ name, label, synthetic, given, longest, live }, context) {
  const catalogues = { synthetic, given: { "": [[name, "from the notebook"]] } };
  const [source, speaker, item] = ["Source", "Speaker", "Recording"].map((part) =>
    html("select", { "aria-label": part }),
  );
  const ownButtons = html("span", { class: "asr-row" });
  const backup = backupButtons(context);
  const { element: undo, remove } = deletions(context, (id) => choose("own", id));
  const lastOf = {}; // Coming back to a source brings back its example.
  const chosen = () => context.settings[name];

  function catalogueOf(key) {
    return key === "own" ? { "": recordings().map((one) => [one.id, one.name]) } : catalogues[key];
  }

  /** Show a choice in the menus. Without `id`, stay with the same words if the speaker has them. */
  function show(key, id, wantedSpeaker) {
    const catalogue = catalogueOf(key);
    const speakers = Object.keys(catalogue);
    const words = item.selectedOptions[0]?.text.split(",")[0];
    const holder = speakers.find((one) => catalogue[one].some(([other]) => other === id));
    showSource(key);
    setOptions(
      speaker,
      speakers.map((one) => [one, one]),
      wantedSpeaker ?? holder,
    );
    const items = catalogue[speaker.value];
    setOptions(item, items, id ?? items.find(([, text]) => text.split(",")[0] === words)?.[0]);
    lastOf[key] = item.value;
    speaker.hidden = speaker.value === "";
    item.hidden = items.length === 0;
    backup.hidden = key !== "own";
    const own = recordings().find((one) => key === "own" && one.id === item.value);
    fill(ownButtons, own && recordingButtons(context, own, { withPlay: false, remove }));
  }

  function choose(key, id, wantedSpeaker) {
    show(key, id, wantedSpeaker);
    if (key !== chosen().source || item.value !== chosen().id) {
      context.change(name, { source: key, id: item.value });
    }
  }

  const isLoaded = (key) => Boolean(catalogueOf(key));
  const load = async (key) => (catalogues[key] = await fetchCatalogue(context, key));
  const chooseSource = (key) => choose(key, key === "own" ? recordings().at(-1)?.id : lastOf[key]);

  const prepare = () => transferFor(context).ensureSent([chosen().id]);

  async function playChosen() {
    await prepare();
    await play((await context.call("sound", chosen())).buffers[0], 0);
  }

  setOptions(source, given ? [["given", "Given sound"], ...SOURCES] : SOURCES);
  const actions = { chosen, isLoaded, load, choose: chooseSource };
  const { offer, showSource } = sourceMenu(source, context, actions);
  speaker.addEventListener("change", () => choose(chosen().source, undefined, speaker.value));
  item.addEventListener("change", () => choose(chosen().source, item.value));
  if (catalogueOf(chosen().source)) show(chosen().source, chosen().id);
  watchRecordings(() => chosen().source === "own" && choose("own", chosen().id), context.signal);

  const element = html(
    "div",
    { class: `asr-row asr-wide asr-speech asr-${name}`, role: "group", "aria-label": label },
    html("strong", {}, label),
    [source, speaker, item, button("Play", context.guarded(playChosen), "play"), ownButtons],
    captureButtons(context, { longest, live, onKept: (id) => choose("own", id) }),
    [backup, offer, undo],
  );
  element.classList.toggle("asr-listens", Boolean(live));
  return { element, prepare };
}
