// The parts of the learner's recognizer, a lane for each project, marked by whose they are.

import { fill, html } from "../ui/panel/dom.js";

const STATES = {
  right: ["✓", "yours"],
  wrong: ["✗", "not right yet, so the library's"],
  plain: ["○", "not written, so the library's"],
};

function chip({ name, state }) {
  const [sign, meaning] = STATES[state] ?? [];
  const mark = sign && html("span", { role: "img", "aria-label": meaning }, `${sign} `);
  return html("span", { class: "asr-part", "data-state": state }, mark, name);
}

function lane({ title, stages }) {
  const steps = stages.map((parts) => html("li", {}, html("div", {}, parts.map(chip))));
  return html("div", { class: "asr-lane" }, html("strong", {}, title), html("ol", {}, steps));
}

export default function parts() {
  const element = html("div", { class: "asr-parts" });
  const key = Object.entries(STATES).map(([state, [, name]]) => chip({ name, state }));
  const update = ({ lanes, tally }) =>
    fill(
      element,
      lanes.map(lane),
      html("div", { class: "asr-row" }, html("strong", { role: "status" }, tally), key),
    );
  return { element, update };
}
