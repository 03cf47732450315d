// The inputs on which a learner's function fails, side by side.

import { fill, html } from "../ui/panel/dom.js";

export default function example() {
  const row = html("div", { class: "asr-row" });
  const title = html("p", {}, "The smallest example that fails:");
  const update = ({ inputs }) =>
    fill(
      row,
      inputs.map((text) => html("pre", {}, text)),
    );
  return { element: html("div", { class: "asr-example" }, title, row), update };
}
