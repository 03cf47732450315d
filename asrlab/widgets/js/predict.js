// Predict mode: the learner gives the next cell before it is shown.

import { button, html } from "./dom.js";

const DECIMAL = String.raw`[+-]?(?:\d+[.,]?\d*|[.,]\d+)`;
const NUMBER = new RegExp(String.raw`^(${DECIMAL})(?:\s*/\s*(${DECIMAL}))?$`);

/** Reads "1,5", " 7 " and "7/7" as typed.py does, and anything else as NaN. */
function readNumber(typed) {
  const [, above = "?", below = "1"] = NUMBER.exec(typed.trim().replace("−", "-")) ?? [];
  return Number(above.replace(",", ".")) / Number(below.replace(",", "."));
}

function judge(typed, cell, tolerance) {
  const guess = readNumber(typed);
  const near = (shown) => Math.abs(guess - readNumber(shown)) <= tolerance;
  if (!Number.isFinite(guess)) return [false, "Type a number, such as 7, 1.5 or 3/4."];
  if (near(cell.value)) return [true, `Right: ${cell.name} = ${cell.value}.`];
  const loser = cell.candidates.find((candidate) => near(candidate.total));
  if (loser) return [false, `That is the cost of “${loser.label}”, but another way is cheaper.`];
  return [false, "Not yet. Work out each way in, and take the least. Next shows the answer."];
}

export function predictor(onRight) {
  const input = html("input", { type: "text", size: 6, "aria-label": "Your prediction" });
  const feedback = html("p", { role: "status" });
  const entry = html("div", { class: "asr-row" }, input, button("Check", check));
  const element = html("div", { class: "asr-predict", hidden: true }, entry, feedback);
  let asked = null;

  function check() {
    const [right, text] = judge(input.value, asked.cell, asked.tolerance);
    if (right) onRight();
    feedback.className = `asr-note ${right ? "asr-right" : "asr-wrong"}`;
    feedback.textContent = text;
    input.focus({ preventScroll: true });
    input.select();
  }

  function ask(cell, tolerance) {
    if (cell !== asked?.cell) input.value = feedback.textContent = "";
    asked = { cell, tolerance };
    element.hidden = !cell;
  }

  input.addEventListener("keydown", (event) => event.key === "Enter" && check());
  return { element, ask };
}
