// The stages of a recognizer, one under the other on one time axis, and last the words to play.

import { chart } from "../../ui/charts/chart.js";
import { fill, html } from "../../ui/panel/dom.js";
import { play } from "../../ui/panel/player.js";

function heading({ name, page }) {
  const link = html("a", { href: page }, `chapter ${page.slice(0, 2)}`);
  return html("div", { class: "asr-stage-name" }, html("strong", {}, name), link);
}

export default function stages(context) {
  const element = html("div", { class: "asr-stages" });

  function wordButton({ word, start, end }, index, { toX, size }) {
    const percent = (pixels) => `${(100 * pixels) / size[0]}%`;
    const style = `left: ${percent(toX(start))}; width: ${percent(toX(end) - toX(start))}`;
    const onclick = context.guarded(async () =>
      play((await context.call("play", { index })).buffers[0]),
    );
    const about = `Play “${word}”`;
    return html(
      "button",
      { type: "button", style, onclick, title: about, "aria-label": about },
      word,
    );
  }

  function update({ stages, words, last }) {
    let place = null;
    const rows = stages.map((stage) => {
      const drawn = chart(context);
      place = drawn.update(stage.chart);
      return [heading(stage), drawn.element];
    });
    const buttons = words.map((word, index) => wordButton(word, index, place));
    fill(element, rows, heading(last), html("div", { class: "asr-spoken" }, buttons));
  }

  return { element, update };
}
