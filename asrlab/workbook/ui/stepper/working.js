// The arithmetic of one cell, in words and numbers.

import { html } from "../panel/dom.js";

function verdict(candidate, index, cell) {
  if (cell.candidates.length === 1) return "only way";
  if (cell.winner < 0) return "added";
  if (index === cell.winner) return "winner";
  return candidate.tied ? "tie" : "";
}

/** `hidden` keeps the answer back. The numbers then stay only if the grid is too fine for them. */
export function working(cell, { hidden, numbersInGrid }) {
  const rows = cell.candidates.map((candidate, index) =>
    html(
      "li",
      { class: !hidden && index === cell.winner ? "asr-won" : null },
      html("span", { class: "asr-way" }, candidate.label),
      html("em", {}, !hidden && verdict(candidate, index, cell)),
      candidate.rule && html("span", { class: "asr-rule" }, candidate.rule),
      html(
        "span",
        { class: "asr-sum" },
        !(hidden && numbersInGrid) && candidate.numbers,
        !hidden && [" = ", html("strong", {}, candidate.total)],
      ),
    ),
  );
  return [
    html("p", { class: "asr-title" }, `${cell.name} = ${hidden ? "?" : cell.value}`),
    html("p", {}, cell.note),
    html("ul", { class: "asr-candidates" }, rows),
    !hidden && cell.outcome && html("p", {}, cell.outcome),
  ];
}

export function remark(title, ...lines) {
  const paragraphs = lines.filter(Boolean).map((text) => html("p", {}, text));
  return [html("p", { class: "asr-title" }, title), paragraphs];
}
