// Each block is made once, and then updated from its description in blocks.py.

import { charts } from "../charts/chart.js";
import { CONTROLS } from "./controls.js";
import { button, fill, html } from "./dom.js";
import { play } from "./player.js";
import { stepper } from "../stepper/stepper.js";

const EDIT_MARKS = { keep: "", substitute: "sub", delete: "del", insert: "ins" };

function note() {
  const element = html("p", { role: "status" });
  function update({ text, tone }) {
    element.className = `asr-note asr-${tone}`;
    element.textContent = text;
  }
  return { element, update };
}

function headline() {
  const element = html("p", { class: "asr-headline", role: "status" });
  const update = ({ label, text }) =>
    fill(element, html("span", {}, label), " ", html("strong", {}, text));
  return { element, update };
}

function folded() {
  const element = html("details", { class: "asr-folded" });
  function update({ title, text, code }) {
    if (element.firstChild?.textContent !== title) element.open = false;
    fill(element, html("summary", {}, title), html("p", {}, text), code && html("pre", {}, code));
  }
  return { element, update };
}

function asking(context) {
  const element = html("div", { class: "asr-input" });
  let name = null;
  function update({ control }) {
    if (control.name === name) return;
    name = control.name;
    context.settings[name] ??= control.value;
    fill(element, CONTROLS[control.kind](control, context).element);
    // The solution of the last problem may be open.
    element.parentNode.querySelectorAll("details").forEach((one) => (one.open = false));
  }
  return { element, update };
}

/** Python makes a sound only when it is asked for. */
function sounds({ guarded, call }) {
  const element = html("div", { class: "asr-row", role: "group", "aria-label": "Sounds" });
  const player = (index) => guarded(async () => play((await call("play", { index })).buffers[0]));
  const update = ({ labels }) =>
    fill(
      element,
      labels.map((label, index) => button(label, player(index), "play")),
    );
  return { element, update };
}

function alignments() {
  const element = html("div", { class: "asr-alignments" });
  const edit = ([kind, source, target]) =>
    html(
      "span",
      { class: `asr-edit asr-${kind}` },
      html("span", { class: "asr-test" }, source || "–"),
      html("span", { class: "asr-reference" }, target || "–"),
      html("small", {}, EDIT_MARKS[kind]),
    );
  const update = ({ ways }) =>
    fill(
      element,
      ways.map((way) => html("div", {}, way.map(edit))),
    );
  return { element, update };
}

/** A row's `shades`, from 0 to 1, colour its numbers. */
function table() {
  const element = html("div", { class: "asr-numbers", tabindex: 0, role: "group" });
  function update({ label, columns, rows }) {
    const heads = columns.map((text) => html("th", { scope: "col" }, text));
    const lines = rows.map(({ name, texts, shades, marked }) => [
      html("th", { scope: "row" }, name),
      texts.map((text, index) => {
        const style = `--asr-amount: ${Math.round(45 * (shades?.[index] ?? 0))}%`;
        return html("td", { style, class: index === marked ? "asr-won" : null }, text);
      }),
    ]);
    const all = [heads, ...lines].map((line) => html("tr", {}, line));
    element.setAttribute("aria-label", label);
    fill(element, html("table", {}, html("caption", {}, label), all));
  }
  return { element, update };
}

export const BLOCKS = {
  table,
  note,
  headline,
  folded,
  asking,
  sounds,
  alignments,
  stepper,
  charts,
};
