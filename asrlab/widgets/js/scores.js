// A row for each word: a bar for its score, and a dot for each of its templates.

import { fill, shorten, svg, ticks } from "./dom.js";
import { label } from "./grid.js";

const [WIDTH, LEFT, RIGHT, ROW] = [1000, 190, 980, 25];

export function scores() {
  const element = svg("svg", { class: "asr-chart", role: "img" });

  function update({ rows }) {
    const largest = Math.max(1, ...rows.flatMap((row) => row.takes));
    const x = (distance) => LEFT + (distance / largest) * (RIGHT - LEFT);
    const bottom = rows.length * ROW;
    const spoken = rows.map(({ word, score }) => `${word} ${score.toFixed(1)}`);
    element.setAttribute("viewBox", `0 0 ${WIDTH} ${bottom + 50}`);
    element.setAttribute("aria-label", `Scores, nearest first: ${spoken.join(", ")}`);
    fill(
      element,
      ticks(0, largest, 8).map((distance) => [
        svg("path", { class: "asr-rules", d: `M${x(distance)} 0V${bottom}` }),
        label("asr-tick", [x(distance), bottom + 15], String(distance)),
      ]),
      rows.map(({ word, score, takes }, index) => {
        const y = (index + 0.5) * ROW;
        return svg(
          "g",
          { class: index === 0 ? "asr-score asr-won" : "asr-score" },
          svg("rect", { x: LEFT, y: y - 9, width: x(score) - LEFT, height: 18, rx: 3 }),
          takes.map((distance) => svg("circle", { cx: x(distance), cy: y, r: 5 })),
          label("asr-end", [LEFT - 60, y], shorten(word, 14)),
          label("asr-end", [LEFT - 10, y], score.toFixed(1)),
        );
      }),
      label(
        "asr-axis",
        [(LEFT + RIGHT) / 2, bottom + 38],
        "DTW distance (a dot for each template)",
      ),
    );
  }

  return { element, update };
}
