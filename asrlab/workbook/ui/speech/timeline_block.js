// The words and phones of a recording, over the chart that follows, and a playhead across both.

import { fill, html } from "../panel/dom.js";
import { play } from "../panel/player.js";
import { playhead } from "./playhead.js";
import { plotOf, tier } from "./tier.js";

export default function timeline(context) {
  const element = html("div", { class: "asr-timeline" });
  let [data, labelled, tiers] = [null, null, []];
  const plot = () => plotOf(element.nextElementSibling?.querySelectorAll(".asr-chart")[data.chart]);
  const line = playhead(context, () => data.span, plot);

  function align() {
    const box = plot();
    if (box) tiers.forEach((one) => one.alignWith(box));
  }

  function labelRow([name, labels]) {
    const hear = context.guarded(async (index) => {
      const span = labels[index].slice(1);
      const reply = await context.call("sound", { ...context.settings.speech, span });
      await play(reply.buffers[0], span[0]);
    });
    const row = tier(`The ${name}`, labels, data.span, hear);
    row.element.inert = context.frozen; // Cutting the sound needs Python.
    return row;
  }

  // A chart takes one animation frame to follow a new width.
  new ResizeObserver(() => requestAnimationFrame(() => requestAnimationFrame(align))).observe(
    element,
  );

  function update(next) {
    data = next;
    const key = JSON.stringify([data.span, data.tiers]);
    if (key !== labelled) {
      [labelled, tiers] = [key, Object.entries(data.tiers).map(labelRow)];
      fill(element, line, ...tiers.map((one) => one.element));
    }
    Object.values(data.tiers).forEach((labels, row) =>
      labels.forEach(([, start, end], index) => {
        const holdsFrame = data.frame !== null && start <= data.frame && data.frame < end;
        tiers[row].buttons[index].classList.toggle("asr-framed", holdsFrame);
      }),
    );
    requestAnimationFrame(align);
  }
  return { element, update };
}
