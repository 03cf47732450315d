// Predict mode: the learner gives the next cell before it is shown.

import { button, html } from "./dom.js";

const DECIMAL = String.raw`[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,2})?`;
const NUMBER = new RegExp(String.raw`^(${DECIMAL})(?:\s*/\s*(${DECIMAL}))?$`);

/** Reads "1,5", " 7 " and "7/7" as typed.py does, and anything else as NaN. */
function readNumber(typed) {
  const [, above = "?", below = "1"] = NUMBER.exec(typed.trim().replaceAll("−", "-")) ?? [];
  return Number(above.replace(",", ".")) / Number(below.replace(",", "."));
}

const REPLIES = {
  least: ["That is the cost of “%”, but another way is cheaper.", "take the least"],
  most: ["That is the score of “%”, but another way scores more.", "take the greatest"],
  sum: ["That is “%” alone. Add up all the ways.", "add them up"],
};
const RELATIVE_TOLERANCE = 0.02; // for probabilities, which may be tiny

function judge(typed, cell, { tolerance, keeps }) {
  const guess = readNumber(typed);
  function near(shown) {
    const value = Number(shown.replaceAll("−", "-"));
    return Math.abs(guess - value) <= (tolerance ?? RELATIVE_TOLERANCE * value);
  }
  if (!Number.isFinite(guess)) return [false, "Type a number, such as 7, 1.5 or 3/4."];
  if (near(cell.value)) return [true, `Right: ${cell.name} = ${cell.value}.`];
  const loser = cell.candidates.find((candidate) => near(candidate.total));
  if (loser) return [false, REPLIES[keeps][0].split("%").join(loser.label)];
  return [
    false,
    `Not yet. Work out each way, and ${REPLIES[keeps][1]}. A step forward shows the answer.`,
  ];
}

export function predictor(onRight) {
  const input = html("input", { type: "text", size: 6, "aria-label": "Your prediction" });
  const feedback = html("p", { role: "status" });
  const entry = html("div", { class: "asr-row" }, input, button("Check", check));
  const element = html("div", { class: "asr-predict", hidden: true }, entry, feedback);
  let asked = null;

  function check() {
    const [right, text] = judge(input.value, asked.cell, asked.trace);
    if (right) onRight();
    feedback.className = `asr-note ${right ? "asr-right" : "asr-wrong"}`;
    feedback.textContent = text;
    input.focus({ preventScroll: true });
    input.select();
  }

  function ask(cell, trace) {
    if (cell !== asked?.cell) input.value = feedback.textContent = "";
    asked = { cell, trace };
    element.hidden = !cell;
  }

  input.addEventListener("keydown", (event) => event.key === "Enter" && check());
  return { element, ask };
}
