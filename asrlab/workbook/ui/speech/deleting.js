// Deletes recordings, and offers to bring them back for as long as the page stays open.

import { button, fill, html } from "../panel/dom.js";
import { discard, keep } from "./recordings.js";

/** Undo brings back the last that was deleted, and then the one before it. */
export function deletions({ guarded, say }, onRestored) {
  const deleted = [];
  const sentence = html("span", { role: "status" });
  const undoButton = button("Undo", guarded(undo));
  const element = html("div", { class: "asr-row asr-wide", hidden: true }, sentence, undoButton);

  function show() {
    element.hidden = deleted.length === 0;
    fill(sentence, deleted.length > 0 && `Deleted “${deleted.at(-1).name}”.`);
  }

  async function remove(recording) {
    await discard(recording.id);
    if (!deleted.some(({ id }) => id === recording.id)) deleted.push(recording);
    show();
    undoButton.focus({ preventScroll: true }); // The button that had the focus is gone.
  }

  async function undo() {
    const recording = deleted.pop();
    show();
    say(await keep(recording));
    onRestored(recording.id);
  }

  return { element, remove };
}
